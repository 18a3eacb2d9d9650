"""The story of one account's baseline, told from the same walk that makes it."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from functools import lru_cache

from vpp_desk.core.clock import hours_text
from vpp_desk.core.curves import LOAD_SCALE
from vpp_desk.core.i18n import Words, msg
from vpp_desk.markets.mengxi.baseline import History, HourlyBaselines
from vpp_desk.markets.mengxi.day_types import FESTIVAL_NAMES, nearest_festival


@dataclass(frozen=True)
class SampleNote:
    day: date
    use: Words
    used: bool
    load_kw: Sequence[Fraction | None]  # for the hours asked about; None where the day gave nothing
    weights: Sequence[int]


def sample_notes(
    history: History, found: HourlyBaselines, row: int, account: str, hours: Sequence[int]
) -> list[SampleNote]:
    """Newest first, down to the last day that these hours' baselines needed. `row` is the account's in `found`."""
    notes = []
    columns = [found.hours.index(hour) for hour in hours]
    for visit in found.visits:
        at = int(visit.rows.searchsorted(row))
        if at == len(visit.rows) or visit.rows[at] != row:
            if reason := history.barred.reason(account, visit.day):
                notes.append(SampleNote(visit.day, reason, False, [None] * len(hours), [0] * len(hours)))
            continue
        weights = visit.weights[at, columns].tolist()
        sampled = bool(visit.sampled[at])
        if sampled or any(weights):
            given = zip(visit.sums[at, columns].tolist(), weights, strict=True)
            load_kw = [Fraction(summed, 4 * LOAD_SCALE) if weight else None for summed, weight in given]
            use = _use(sampled, tuple(zip(hours, weights, strict=True)))
            notes.append(SampleNote(visit.day, use, True, load_kw, weights))
    while notes and not notes[-1].used and any(note.used for note in notes):
        notes.pop()
    return notes


@lru_cache(maxsize=256)
def _use(sampled: bool, weights: tuple[tuple[int, int], ...]) -> Words:
    lacking = hours_text(hour for hour, weight in weights if not weight)
    filling = hours_text(hour for hour, weight in weights if weight > sampled)
    if not sampled:
        return msg("Fills the gap in {hours}", hours=filling)
    if lacking:
        return msg("Sample day, lacking {hours}", hours=lacking)
    return msg("Sample day; also fills the gap in {hours}", hours=filling) if filling else msg("Sample day")


def method(history: History, day: date, stage: str) -> Words:
    """Which days this baseline takes, in a sentence."""
    calendar = history.source.calendar
    newest = next(iter(history.candidates(day, stage)), None)
    if festival := nearest_festival(calendar, day):
        return msg(
            "A holiday, {offset:+d} days from {festival}: the baseline is last year's load on {day}.",
            offset=(day - festival.day).days,
            festival=FESTIVAL_NAMES[festival.name],
            day=newest,
        )
    kind = msg("workdays") if calendar.is_workday(day) else msg("weekend days")
    return msg(
        "The mean of the {count} latest {kind} before the invitation day. A missing hour is taken from an earlier one.",
        count=history.samples(day),
        kind=kind,
    )
