"""Hourly baselines (Annex 2), from measured points only."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta

import numpy as np

from vpp_desk.core.clock import days_between
from vpp_desk.core.curves import MISSING
from vpp_desk.core.findings import Finding
from vpp_desk.core.source import Source
from vpp_desk.markets.common.sampling import RESPONDED, BarredDays, calendar_warnings
from vpp_desk.markets.interface.market import Baselines
from vpp_desk.markets.mengxi.awards import Award, awards_in_force
from vpp_desk.markets.mengxi.day_types import corresponding_day, day_type, nearest_festival
from vpp_desk.markets.mengxi.terms import DAY_AHEAD, MARKET_ID

HOURS = 24


def hour_sums(points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each hour's four points added up (0 if one is missing), and whether it has all four."""
    quarters = points.reshape(*points.shape[:-1], HOURS, 4)
    whole = np.asarray((quarters != MISSING).all(axis=-1))
    return np.where(whole[..., None], quarters, 0).sum(axis=-1), whole


@dataclass(frozen=True)
class Visit:
    """One day on the way back through history. Its arrays are for `rows` of the accounts, those that needed it."""

    day: date
    rows: np.ndarray
    sampled: np.ndarray  # whether it is one of the account's sample days, and not only read to fill a gap
    sums: np.ndarray  # (rows, hours)
    weights: np.ndarray  # how many samples each hour stands for: its own, and later ones that lacked the hour


@dataclass(frozen=True)
class HourlyBaselines:
    sums: np.ndarray  # (accounts, 24): over `4 × samples` points
    known: np.ndarray
    samples: int  # days that a baseline takes
    found: np.ndarray  # days that each account has
    read: dict[date, np.ndarray]  # the rows of the accounts that each day was read for
    hours: Sequence[int]  # those that `visits` keep, for telling how they came about
    visits: Sequence[Visit]


class History:
    """Baselines for days from `first` to `last`, and the awards that bear on them."""

    def __init__(self, source: Source, first: date, last: date) -> None:
        self.source = source
        self.rules = source.rules(MARKET_ID)
        self._candidates: dict[tuple[date, str], list[date]] = {}
        oldest = min(self.oldest(day) for day in days_between(first, last))
        self.awards: dict[date, list[Award]] = awards_in_force(source, oldest, last)
        responded = {day: {each.account for each in held} for day, held in self.awards.items()}
        self.barred = BarredDays(source, lambda day: {RESPONDED: responded.get(day, frozenset())})

    def oldest(self, day: date) -> date:
        return day - timedelta(self.rules.whole("baseline_lookback_days", day))

    def is_holiday(self, day: date) -> bool:
        return nearest_festival(self.source.calendar, day) is not None

    def samples(self, day: date) -> int:
        return 1 if self.is_holiday(day) else self.rules.whole("baseline_days", day)

    def candidates(self, day: date, stage: str) -> list[date]:
        """Newest first: the days of the same type before the invitation day, or a holiday's one day of last year."""
        if (day, stage) not in self._candidates:
            self._candidates[day, stage] = self._find_candidates(day, stage)
        return self._candidates[day, stage]

    def _find_candidates(self, day: date, stage: str) -> list[date]:
        calendar = self.source.calendar
        if festival := nearest_festival(calendar, day):
            return [corresponding_day(calendar, day, festival)]
        newest = day - timedelta(2 if stage == DAY_AHEAD else 1)
        wanted = day_type(calendar, day)
        return [each for each in days_between(self.oldest(day), newest)[::-1] if day_type(calendar, each) is wanted]

    def walk(self, day: date, stage: str, accounts: Sequence[str]) -> Iterator[Visit]:
        """Goes back until every account has its samples and every hour that they lack is filled."""
        wanted = self.samples(day)
        is_holiday = self.is_holiday(day)
        found = np.zeros(len(accounts), dtype=np.int64)
        owed = np.zeros((len(accounts), HOURS), dtype=np.int64)
        for candidate in self.candidates(day, stage):
            rows = np.flatnonzero((found < wanted) | owed.any(axis=1))
            if not len(rows):
                return
            if not is_holiday:
                rows = rows[self.barred.open_to([accounts[row] for row in rows.tolist()], candidate)]
            sums, whole = hour_sums(
                self.source.load_for(MARKET_ID, [accounts[row] for row in rows.tolist()], [candidate])[:, 0]
            )
            sampled = found[rows] < wanted
            found[rows] += sampled
            due = owed[rows] + sampled[:, None]
            owed[rows] = due * ~whole
            yield Visit(candidate, rows, sampled, sums, due * whole)

    def baselines(self, day: date, stage: str, accounts: Sequence[str], told: Sequence[int] = ()) -> HourlyBaselines:
        """`told` are the hours whose samples are kept, to be explained."""
        sums, filled = np.zeros((2, len(accounts), HOURS), dtype=np.int64)
        found = np.zeros(len(accounts), dtype=np.int64)
        read = {}
        visits = []
        kept = list(told)
        for visit in self.walk(day, stage, accounts):
            sums[visit.rows] += visit.sums * visit.weights
            filled[visit.rows] += visit.weights
            found[visit.rows] += visit.sampled
            read[visit.day] = visit.rows[visit.sampled | visit.weights.any(axis=1)]
            visits.append(replace(visit, sums=visit.sums[:, kept], weights=visit.weights[:, kept]))
        known = filled == self.samples(day)
        return HourlyBaselines(sums * known, known, self.samples(day), found, read, kept, visits)

    def warnings(self, day: date) -> list[Finding]:
        return calendar_warnings(self.source.calendar, [day, *self.candidates(day, DAY_AHEAD)])


def baselines(source: Source, day: date, accounts: Sequence[str], stage: str) -> Baselines:
    history = History(source, day, day)
    hourly = history.baselines(day, stage, accounts)
    counts = hourly.known * 4 * hourly.samples
    return Baselines(accounts, hourly.sums.repeat(4, axis=1), counts.repeat(4, axis=1), 4, history.warnings(day))
