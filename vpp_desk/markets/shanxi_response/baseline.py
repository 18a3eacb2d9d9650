"""The monthly baseline (Art. 27). Called windows borrow earlier baselines, so a value is an exact mean of means."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from functools import cached_property
from math import lcm

import numpy as np

from vpp_desk.core.clock import SLOTS, add_months, days_between, first_day, month_of
from vpp_desk.core.curves import LOAD_PLACES, LOAD_SCALE, MISSING
from vpp_desk.core.findings import Finding, Place, Severity, warning
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.money import round_div_array
from vpp_desk.core.rules import Rules
from vpp_desk.core.source import Source
from vpp_desk.markets.common.combinations import Combinations
from vpp_desk.markets.shanxi_response.tables import BASELINES
from vpp_desk.markets.shanxi_response.terms import DIRECTIONS, MARKET_ID, slots_of, window_hours
from vpp_desk.markets.shanxi_response.trades import calls_between

POINTS_PER_MW = LOAD_SCALE * 1000


@dataclass(frozen=True, eq=False)
class Curves:
    """A value is `numerators ÷ denominator`, in the unit of load."""

    numerators: np.ndarray  # Python integers, by account and slot; 0 where not known
    denominator: int
    known: np.ndarray

    def kw(self, row: int, column: int) -> Fraction | None:
        if not self.known[row, column]:
            return None
        return Fraction(self.numerators[row, column], self.denominator * LOAD_SCALE)

    def part(self, rows: Sequence[int], slots: Sequence[int]) -> "Curves":
        cells = np.ix_(np.array(rows, dtype=np.intp), np.array(slots))
        return Curves(self.numerators[cells], self.denominator, self.known[cells])

    @cached_property
    def sums_mw(self) -> list[Fraction | None]:
        """Over the accounts; None where one of them has no value."""
        whole = np.asarray(self.known.all(axis=0)) & (len(self.known) > 0)
        sums = zip(self.numerators.sum(axis=0), whole, strict=True)
        return [Fraction(each, self.denominator * POINTS_PER_MW) if ok else None for each, ok in sums]

    @cached_property
    def points(self) -> np.ndarray:
        """Rounded like load: for printing, charts and statistics."""
        points = np.full(self.known.shape, MISSING)
        points[self.known] = round_div_array(self.numerators[self.known], self.denominator)
        return points


@dataclass(frozen=True, eq=False)
class OwnCurves(Curves):
    samples: np.ndarray  # the days in each mean
    borrowed: np.ndarray  # of those, the days that gave their baseline in place of their load


def sample_days(rules: Rules, month: str) -> list[date]:
    edge = rules.whole("sample_day_of_month", first_day(month))
    first, last = (first_day(add_months(month, back)).replace(day=edge) for back in (-2, -1))
    return days_between(first, last)


class BaselineBook:
    """Some accounts' baselines, month by month, each worked out when it is first needed."""

    def __init__(self, source: Source, accounts: Sequence[str], combinations: Combinations | None = None) -> None:
        self.source = source
        self.accounts = accounts
        self.rules = source.rules(MARKET_ID)
        self.row_of = {account: row for row, account in enumerate(accounts)}
        self.combinations = combinations or Combinations(source, MARKET_ID)
        self._shape = (len(accounts), SLOTS)
        self._called: dict[str, dict[date, list[int]]] = {}
        self._own: dict[str, OwnCurves] = {}
        self._published: dict[str, Curves] = {}
        self._in_force: dict[str, Curves] = {}

    def slots(self, month: str) -> list[int]:
        return list(slots_of(self.rules.text("baseline_hours", first_day(month))))

    def called_slots(self, month: str) -> dict[date, list[int]]:
        """By sample day, every slot of each window in which the operator was called."""
        if month not in self._called:
            self._called[month] = self._find_called_slots(month)
        return self._called[month]

    def _find_called_slots(self, month: str) -> dict[date, list[int]]:
        days = sample_days(self.rules, month)
        calls = calls_between(self.source, days[0], days[-1])
        called: dict[date, list[int]] = defaultdict(list)
        for day, direction in ((day, direction) for day in days for direction in DIRECTIONS):
            if (day, direction) in calls:
                called[day] += slots_of(window_hours(self.rules, day, direction))
        return dict(called)

    def own(self, month: str) -> OwnCurves:
        if month not in self._own:
            self._own[month] = self._average(month)
        return self._own[month]

    def published(self, month: str) -> Curves:
        if month not in self._published:
            held = self.source.read(BASELINES, first_day(month), first_day(month))
            numerators = np.zeros(self._shape, dtype=object)
            known = np.zeros(self._shape, dtype=bool)
            for account, slot, value in zip(held["account"], held["time"], held["baseline_kw"], strict=True):
                if (row := self.row_of.get(account)) is not None:
                    numerators[row, slot] = value
                    known[row, slot] = True
            finer = 10 ** (BASELINES.by_id["baseline_kw"].places - LOAD_PLACES)
            self._published[month] = Curves(numerators, finer, known)
        return self._published[month]

    def in_force(self, month: str) -> Curves:
        """The published value where there is one, else ours."""
        if month not in self._in_force:
            published = self.published(month)
            if published.known[:, self.slots(month)].all():
                self._in_force[month] = published
            else:
                self._in_force[month] = _laid_over(published, self.own(month))
        return self._in_force[month]

    def _average(self, month: str) -> OwnCurves:
        slots = self.slots(month)
        called = self.called_slots(month)
        sums = np.zeros(self._shape, dtype=np.int64)
        samples = np.zeros(self._shape, dtype=np.int64)
        loans: dict[str, np.ndarray] = defaultdict(lambda: np.zeros(self._shape, dtype=np.int64))
        for day in sample_days(self.rules, month):
            points = self.source.fitted_load(MARKET_ID, self.accounts, [day])[0][:, 0]
            measured = points != MISSING
            if day in called:
                inside = self.combinations.on(day).row_of
                cells = np.ix_(np.flatnonzero([account in inside for account in self.accounts]), np.array(called[day]))
                measured[cells] = False
                loans[month_of(day)][cells] += 1
            sums += np.where(measured, points, 0)
            samples += measured
        wanted = np.isin(np.arange(SLOTS), slots)
        borrowed = sum(loans.values(), np.zeros(self._shape, dtype=np.int64))
        samples += borrowed
        known = (samples > 0) & wanted
        lenders = [(self._lender(earlier, times > 0), times) for earlier, times in loans.items() if times.any()]
        common = lcm(*(curves.denominator for curves, _ in lenders))
        for curves, times in lenders:
            known &= curves.known | (times == 0)
        totals = sums[known].astype(object) * common
        for curves, times in lenders:
            totals += curves.numerators[known] * times[known].astype(object) * (common // curves.denominator)
        counts = lcm(*np.unique(samples[known]).tolist())
        numerators = np.zeros(self._shape, dtype=object)
        numerators[known] = totals * (counts // samples[known].astype(object))
        return OwnCurves(numerators, common * counts, known, samples, borrowed)

    def _lender(self, month: str, needed: np.ndarray) -> Curves:
        """Published values end the chain: the load behind them is never read."""
        published = self.published(month)
        return published if published.known[needed].all() else self.in_force(month)

    def why_none(self, month: str, row: int, slot: int) -> Words:
        days = sample_days(self.rules, month)
        if slot not in self.slots(month):
            return msg("the rule parameters give these hours no baseline")
        if self.own(month).samples[row, slot]:
            return msg("a called sample day needs an earlier month's baseline; import older load or the published one")
        return msg("there is no load from {first} to {last}", first=days[0], last=days[-1])

    def coverage(self, month: str, accounts: Sequence[str], only_used: bool = False) -> list[Finding]:
        """A note for each account whose own baseline lacks samples; `only_used` passes over published slots."""
        slots = self.slots(month)
        days = len(sample_days(self.rules, month))
        found = []
        matters = (
            ~self.published(month).known[:, slots] if only_used else np.ones((len(self.accounts), len(slots)), bool)
        )
        if not matters.any():
            return []
        own = self.own(month)
        fewest = np.where(matters & own.known[:, slots], own.samples[:, slots], days).min(axis=1)
        lacking = matters & ~own.known[:, slots]
        for account in accounts:
            row = self.row_of[account]
            place = Place("load", account=account)
            if lacking[row].any() and not only_used:
                cause = self.why_none(month, row, slots[int(lacking[row].argmax())])
                text = msg(
                    "Account {account} lacks a baseline for {month}: {cause}", account=account, month=month, cause=cause
                )
                found.append(warning("no-baseline", text, place=place))
            elif fewest[row] < days:
                text = msg(
                    "The baseline of account {account} for {month} rests on as few as {count} of {days} sample days",
                    account=account,
                    month=month,
                    count=int(fewest[row]),
                    days=days,
                )
                found.append(Finding("baseline-coverage", Severity.NOTE, text, place=place))
        return found


def _laid_over(top: Curves, under: Curves) -> Curves:
    if not top.known.any():
        return under
    common = lcm(top.denominator, under.denominator)
    values = (curves.numerators * (common // curves.denominator) for curves in (top, under))
    return Curves(np.where(top.known, *values), common, top.known | under.known)
