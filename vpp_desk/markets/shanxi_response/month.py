"""A month's award days, each with its windows judged and divided, and whatever keeps it from being settled."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from fractions import Fraction

import numpy as np

from vpp_desk.core.clock import first_day, last_day
from vpp_desk.core.curves import MISSING
from vpp_desk.core.findings import Place
from vpp_desk.core.i18n import msg
from vpp_desk.core.ledger import Line, Unsettled
from vpp_desk.core.source import Source
from vpp_desk.markets.common.combinations import Combination, Combinations, Payees
from vpp_desk.markets.common.formatting import slots_text
from vpp_desk.markets.shanxi_response.baseline import POINTS_PER_MW, BaselineBook, Curves
from vpp_desk.markets.shanxi_response.shares import Shares
from vpp_desk.markets.shanxi_response.tables import BASELINES
from vpp_desk.markets.shanxi_response.terms import DOWN, ITEMS, MARKET_ID, UP, WindowRules
from vpp_desk.markets.shanxi_response.trades import awards_between, calls_between
from vpp_desk.markets.shanxi_response.window import Window


@dataclass(frozen=True)
class AwardDay:
    day: date
    payees: Payees
    windows: Sequence[Shares]  # in order of time
    lacking: Sequence[Unsettled]

    def causes(self) -> Sequence[Unsettled]:
        return self.lacking

    def pool_fen(self, item: str) -> int:
        return sum(each.window.pool_fen(item) for each in self.windows)

    def members_fen(self, item: str) -> np.ndarray:
        return np.sum([each.members_fen[item] for each in self.windows], axis=0)

    def member_fen(self, row: int, item: str) -> int:
        return sum(each.members_fen[item][row] for each in self.windows)

    def row_of(self, account: str) -> int | None:
        return self.payees.combination.row_of.get(account)

    def lines(self) -> list[Line]:
        if not all(each.committed.total for each in self.windows):
            return []
        return list(self.payees.lines({i: self.pool_fen(i) for i in ITEMS}, {i: self.members_fen(i) for i in ITEMS}))


def pool_mw(points: np.ndarray) -> list[Fraction | None]:
    """The sum over the accounts for each slot; None where one of them has no load."""
    whole = (points != MISSING).all(axis=0) & (len(points) > 0)
    sums = np.where(points == MISSING, 0, points).sum(axis=0)
    return [Fraction(int(each), POINTS_PER_MW) if ok else None for each, ok in zip(sums, whole, strict=True)]


class Month:
    def __init__(self, source: Source, month: str) -> None:
        self.source = source
        self.month = month
        self.rules = source.rules(MARKET_ID)
        self.awards = awards_between(source, first_day(month), last_day(month))
        self.calls = calls_between(source, first_day(month), last_day(month))
        self.combinations = Combinations(source, MARKET_ID)
        days = sorted({day for day, _ in self.awards})
        taking_part = {self.combinations.on(day) for day in days}
        accounts = sorted({account for each in taking_part for account in each.accounts})
        self.book = BaselineBook(source, accounts, self.combinations)
        self._baselines: dict[tuple[Combination, tuple[int, ...]], Curves] = {}
        self.days = {day: self._settle(day) for day in days}

    def _baseline(self, combination: Combination, slots: tuple[int, ...]) -> Curves:
        if (combination, slots) not in self._baselines:
            rows = [self.book.row_of[account] for account in combination.accounts]
            self._baselines[combination, slots] = self.book.in_force(self.month).part(rows, slots)
        return self._baselines[combination, slots]

    def _settle(self, day: date) -> AwardDay:
        combination = self.combinations.on(day)
        payees = Payees(self.source, MARKET_ID, combination, day)
        points, fitted = (each[:, 0] for each in self.source.fitted_load(MARKET_ID, combination.accounts, [day]))
        windows = []
        for key in (key for key in ((day, DOWN), (day, UP)) if key in self.awards):
            rules = WindowRules.of(self.rules, *key)
            baseline = self._baseline(combination, rules.slots)
            load = points[:, rules.slots]
            window = Window(rules, self.awards[key], self.calls.get(key, {}), baseline.sums_mw, pool_mw(load))
            windows.append(Shares(window, payees, baseline, load, fitted[:, rules.slots]))
        causes = [*payees.causes(*(each.committed for each in windows)), *self._unmeasured(day, windows)]
        return AwardDay(day, payees, windows, causes)

    def _unmeasured(self, day: date, windows: Sequence[Shares]) -> Iterator[Unsettled]:
        slots = np.concatenate([each.window.rules.slots for each in windows])
        no_load = np.hstack([each.load == MISSING for each in windows])
        no_baseline = np.hstack([~each.baseline.known for each in windows])
        for row in np.flatnonzero((no_load | no_baseline).any(axis=1)).tolist():
            account = windows[0].payees.combination.accounts[row]
            if gaps := slots[no_load[row]].tolist():
                cause = msg("Load is missing for {times}", times=slots_text(gaps))
                yield Unsettled(day.isoformat(), account, cause, Place("load", day=day, account=account))
            if gaps := slots[no_baseline[row]].tolist():
                why = self.book.why_none(self.month, self.book.row_of[account], gaps[0])
                cause = msg("No baseline for {times}: {cause}", times=slots_text(gaps), cause=why)
                yield Unsettled(day.isoformat(), account, cause, Place("bids", BASELINES.name, day, account))
