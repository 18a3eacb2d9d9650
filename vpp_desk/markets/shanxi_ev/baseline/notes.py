"""How one station's baseline came about, or why it has none."""

from dataclasses import dataclass
from datetime import date

from vpp_desk.core.i18n import Words, msg
from vpp_desk.markets.shanxi_ev.baseline.sampling import History, Samples


@dataclass(frozen=True)
class SampleNote:
    day: date
    use: Words
    used: bool


def sample_notes(history: History, day: date, samples: Samples, *, row: int, account: str) -> list[SampleNote]:
    """What became of each candidate, down to the oldest that was taken. `row` is the account's in `samples`."""
    taken = {candidate for candidate, rows in samples.rows_by_day_taken.items() if row in rows}
    oldest_taken = min(taken, default=date.max)
    lowest = samples.dropped_lowest[row].tolist()
    highest = samples.dropped_highest[row].tolist()

    def why_not_used(candidate: date) -> Words | None:
        if history.is_special(day, candidate):
            return msg("Left out: a special period")
        if candidate not in taken:
            return history.barred.reason(account, candidate) or msg("Left out: its load is incomplete")
        if candidate.toordinal() in lowest:
            return msg("Dropped: the least daily energy")
        if candidate.toordinal() in highest:
            return msg("Dropped: the most daily energy")
        return None

    notes = []
    for candidate in samples.rows_by_day_taken:
        if candidate >= oldest_taken:
            reason = why_not_used(candidate)
            notes.append(SampleNote(candidate, reason or msg("Used in the mean"), used=not reason))
    return notes


def method(history: History, day: date) -> Words:
    """Which days this baseline takes, in a sentence."""
    rules = history.rules
    kind = msg("workdays") if history.source.calendar.is_workday(day) else msg("days off")
    first = rules.whole("baseline_first_day", day)
    if history.uses_method_1(day):
        return msg(
            "Method 1: the {count} latest complete {kind} from D−{first}, less the {dropped} with the most energy "
            "and the {dropped} with the least, averaged by quarter hour.",
            count=rules.whole("baseline_days", day),
            kind=kind,
            first=first,
            dropped=history.dropped_at_each_end(day),
        )
    return msg(
        "Method 2 ({period}): the mean of the complete {kind} from {oldest} to D−{first} in that part of the year.",
        period=rules.parameters["history_period"].column.shown(rules.text("history_period", day)),
        kind=kind,
        oldest=history.oldest(day),
        first=first,
    )


def why_no_baseline(history: History, day: date, days_found: int) -> Words:
    if history.uses_method_1(day):
        wanted = history.rules.whole("baseline_days", day)
        return msg("No baseline: only {found} of {wanted} complete days", found=days_found, wanted=wanted)
    return msg("No baseline: the past year has no complete day of this type in the same part of the year")
