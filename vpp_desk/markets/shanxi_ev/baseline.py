"""The baseline (非互动用电曲线, §2.3.3), by either method. Only complete days count, fitted points included."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import lru_cache, partial
from itertools import compress

import numpy as np

from vpp_desk.core.clock import SLOTS, days_between
from vpp_desk.core.curves import MISSING
from vpp_desk.core.findings import Finding
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.source import Source
from vpp_desk.markets.common.sampling import RESPONDED, BarredDays, calendar_warnings
from vpp_desk.markets.common.stored import records_by_day
from vpp_desk.markets.interface.market import Baselines
from vpp_desk.markets.shanxi_ev.tables import PLANS, SPECIAL, Periods
from vpp_desk.markets.shanxi_ev.terms import MARKET_ID

_MONTHS_IN = {"month": 1, "quarter": 3, "half": 6}
_CURVES_KEPT = 1024


@dataclass(frozen=True)
class Samples:
    sums: np.ndarray  # (accounts, 96), in 0.0001 kW
    counts: np.ndarray  # the days in each account's sums; 0 where it has no baseline
    found: np.ndarray  # its complete days, before any were dropped
    taken: dict[date, np.ndarray]  # each day looked at, newest first, and the rows of the accounts that took it
    lowest: np.ndarray  # (accounts, dropped at each end): the days' ordinals
    highest: np.ndarray


@dataclass(frozen=True)
class SampleNote:
    day: date
    use: Words
    used: bool


def _curve(source: Source, account: str, day: date) -> np.ndarray:
    return source.fitted_load(MARKET_ID, [account], [day])[0][0, 0]


class History:
    """Baselines for days from `first` to `last`, and the plans of those that have an increase above 0."""

    def __init__(self, source: Source, first: date, last: date) -> None:
        self.source = source
        self.rules = source.rules(MARKET_ID)
        self._special = Periods(source, SPECIAL)
        oldest = min(self._oldest(day) for day in days_between(first, last))
        plans = {d: list(r.columns.values()) for d, r in records_by_day(source.read(PLANS, oldest, last)).items()}
        responded = {day: set(compress(accounts, planned)) for day, (_, accounts, planned) in plans.items()}
        self._barred = BarredDays(source, lambda day: {RESPONDED: responded.get(day, frozenset())})
        self.plans = {day: columns for day, columns in plans.items() if day >= first and responded[day]}
        # A statement explains one station's days in a row, and their samples are mostly the same.
        self.curve = lru_cache(maxsize=_CURVES_KEPT)(partial(_curve, source))

    def is_recent(self, day: date) -> bool:
        """Method 1, as against method 2."""
        return self.rules.text("baseline_method", day) == "recent"

    def _oldest(self, day: date) -> date:
        reach = "baseline_lookback_days" if self.is_recent(day) else "history_days"
        return day - timedelta(self.rules.whole(reach, day))

    def _dropped(self, day: date) -> int:
        return min(self.rules.whole("baseline_dropped_days", day), (self.rules.whole("baseline_days", day) - 1) // 2)

    def candidates(self, day: date) -> list[date]:
        """Newest first."""
        is_workday = self.source.calendar.is_workday
        newest = day - timedelta(self.rules.whole("baseline_first_day", day))
        days = [each for each in days_between(self._oldest(day), newest)[::-1] if is_workday(each) == is_workday(day)]
        if self.is_recent(day):
            return days
        months = _MONTHS_IN[self.rules.text("history_period", day)]
        return [each for each in days if (each.month - 1) // months == (day.month - 1) // months]

    def _is_special(self, day: date, candidate: date) -> bool:
        return not self.is_recent(day) and candidate in self._special

    def _walk(
        self, day: date, accounts: Sequence[str], found: np.ndarray, wanted: int
    ) -> Iterator[tuple[date, np.ndarray, np.ndarray]]:
        """Each candidate, the rows that take it and their load, counting in `found` up to `wanted`."""
        for candidate in self.candidates(day):
            rows = np.flatnonzero(found < wanted)
            if not len(rows):
                return
            allowed = self._barred.open_to([accounts[row] for row in rows.tolist()], candidate)
            rows = rows[allowed & (not self._is_special(day, candidate))]
            points = self.source.fitted_load(MARKET_ID, [accounts[row] for row in rows.tolist()], [candidate])[0][:, 0]
            complete = (points != MISSING).all(axis=1)
            found[rows[complete]] += 1
            yield candidate, rows[complete], points[complete]

    def samples(self, day: date, accounts: Sequence[str]) -> Samples:
        return self._recent(day, accounts) if self.is_recent(day) else self._past_year(day, accounts)

    def _recent(self, day: date, accounts: Sequence[str]) -> Samples:
        wanted = self.rules.whole("baseline_days", day)
        dropped = self._dropped(day)
        found = np.zeros(len(accounts), dtype=np.int64)
        taken = {}
        loads = np.zeros((len(accounts), wanted, SLOTS), dtype=np.int64)
        ordinals = np.zeros((len(accounts), wanted), dtype=np.int64)
        for candidate, rows, points in self._walk(day, accounts, found, wanted):
            loads[rows, found[rows] - 1] = points
            ordinals[rows, found[rows] - 1] = candidate.toordinal()
            taken[candidate] = rows
        order = np.lexsort((ordinals, loads.sum(axis=2)))
        enough = (found == wanted)[:, None]
        ends = np.delete(order, np.s_[dropped : wanted - dropped], axis=1)
        sums = loads.sum(axis=1) - loads[np.arange(len(accounts))[:, None], ends].sum(axis=1)
        ranked = np.take_along_axis(ordinals, order, axis=1) * enough
        counts = enough[:, 0] * (wanted - 2 * dropped)
        return Samples(sums * enough, counts, found, taken, ranked[:, :dropped], ranked[:, wanted - dropped :])

    def _past_year(self, day: date, accounts: Sequence[str]) -> Samples:
        found = np.zeros(len(accounts), dtype=np.int64)
        taken = {}
        sums = np.zeros((len(accounts), SLOTS), dtype=np.int64)
        none = np.zeros((len(accounts), 0))
        for candidate, rows, points in self._walk(day, accounts, found, self.rules.whole("history_days", day)):
            sums[rows] += points
            taken[candidate] = rows
        return Samples(sums, found, found, taken, none, none)

    def notes(self, day: date, account: str, samples: Samples, row: int) -> list[SampleNote]:
        """What became of each candidate, down to the oldest that was taken. `row` is the account's in `samples`."""
        taken = {each for each, rows in samples.taken.items() if row in rows}
        oldest = min(taken, default=date.max)
        notes = []
        lowest = samples.lowest[row].tolist()
        highest = samples.highest[row].tolist()
        for each in (candidate for candidate in samples.taken if candidate >= oldest):
            passed_over: Words | None = None
            if self._is_special(day, each):
                passed_over = msg("Left out: a special period")
            elif each not in taken:
                passed_over = self._barred.reason(account, each) or msg("Left out: its load is incomplete")
            elif each.toordinal() in lowest:
                passed_over = msg("Dropped: the least daily energy")
            elif each.toordinal() in highest:
                passed_over = msg("Dropped: the most daily energy")
            notes.append(SampleNote(each, passed_over or msg("Used in the mean"), not passed_over))
        return notes

    def method(self, day: date) -> Words:
        kind = msg("workdays") if self.source.calendar.is_workday(day) else msg("days off")
        first = self.rules.whole("baseline_first_day", day)
        if self.is_recent(day):
            return msg(
                "Method 1: the {count} latest complete {kind} from D−{first}, less the {dropped} with the most energy "
                "and the {dropped} with the least, averaged by quarter hour.",
                count=self.rules.whole("baseline_days", day),
                kind=kind,
                first=first,
                dropped=self._dropped(day),
            )
        return msg(
            "Method 2 ({period}): the mean of the complete {kind} from {oldest} to D−{first} in that part of the year.",
            period=self.rules.parameters["history_period"].column.shown(self.rules.text("history_period", day)),
            kind=kind,
            oldest=self._oldest(day),
            first=first,
        )

    def why_none(self, day: date, found: int) -> Words:
        if self.is_recent(day):
            wanted = self.rules.whole("baseline_days", day)
            return msg("No baseline: only {found} of {wanted} complete days", found=found, wanted=wanted)
        return msg("No baseline: the past year has no complete day of this type in the same part of the year")

    def warnings(self, day: date, samples: Samples) -> list[Finding]:
        return calendar_warnings(self.source.calendar, [day, *(d for d, rows in samples.taken.items() if len(rows))])


def baselines(source: Source, day: date, accounts: Sequence[str]) -> Baselines:
    history = History(source, day, day)
    samples = history.samples(day, accounts)
    counts = samples.counts[:, None].repeat(SLOTS, axis=1)
    return Baselines(accounts, samples.sums, counts, findings=history.warnings(day, samples))
