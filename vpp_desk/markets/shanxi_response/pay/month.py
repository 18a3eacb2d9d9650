"""A month's award days, each with its windows judged and divided, and whatever keeps it from being settled."""

from collections.abc import Iterator, Sequence
from datetime import date

import numpy as np

from vpp_desk.core.clock import first_day, last_day
from vpp_desk.core.curves import MISSING
from vpp_desk.core.findings import Place
from vpp_desk.core.i18n import msg
from vpp_desk.core.ledger import Unsettled
from vpp_desk.core.source import Source
from vpp_desk.markets.common.combinations import Combination, Combinations
from vpp_desk.markets.common.formatting import slots_text
from vpp_desk.markets.common.payees import Payees
from vpp_desk.markets.shanxi_response.baseline import BaselineBook, Curves, day_load, pool_load_mw, why_no_baseline
from vpp_desk.markets.shanxi_response.pay.day import AwardDay
from vpp_desk.markets.shanxi_response.pay.rules import WindowRules
from vpp_desk.markets.shanxi_response.pay.shares import Shares
from vpp_desk.markets.shanxi_response.pay.window import Window
from vpp_desk.markets.shanxi_response.tables import BASELINES, awards_between, calls_between
from vpp_desk.markets.shanxi_response.words import DOWN, MARKET_ID, UP

_DIRECTIONS_BY_TIME = (DOWN, UP)


class Month:
    def __init__(self, source: Source, month: str) -> None:
        self.source = source
        self.month = month
        self.rules = source.rules(MARKET_ID)
        self.awards = awards_between(source, first_day(month), last_day(month))
        self.calls = calls_between(source, first_day(month), last_day(month))
        self.combinations = Combinations(source, MARKET_ID)
        award_days = sorted({day for day, _ in self.awards})
        declared = {self.combinations.on(day) for day in award_days}
        accounts = sorted({account for combination in declared for account in combination.accounts})
        self.book = BaselineBook(source, accounts, self.combinations)
        self._baselines: dict[tuple[Combination, tuple[int, ...]], Curves] = {}
        self.days = {day: self._work_out(day) for day in award_days}

    def _work_out(self, day: date) -> AwardDay:
        combination = self.combinations.on(day)
        payees = Payees(self.source, MARKET_ID, combination, day)
        load = day_load(self.source, combination.accounts, day)
        windows = []
        for direction in _DIRECTIONS_BY_TIME:
            if (day, direction) not in self.awards:
                continue
            rules = WindowRules.of(self.rules, day, direction)
            baseline = self._baseline(combination, rules.slots)
            points = load.points[:, rules.slots]
            window = Window(
                rules,
                awards=self.awards[day, direction],
                calls_mw=self.calls.get((day, direction), {}),
                baselines_mw=baseline.sums_mw,
                loads_mw=pool_load_mw(points),
            )
            windows.append(Shares(window, payees, baseline=baseline, load=points, fitted=load.fitted[:, rules.slots]))
        committed = [shares.committed for shares in windows]
        unsettled = [*payees.causes(*committed), *self._unmeasured(day, combination, windows)]
        return AwardDay(day=day, payees=payees, windows=windows, unsettled=unsettled)

    def _baseline(self, combination: Combination, slots: tuple[int, ...]) -> Curves:
        """The combination's baselines in a window's slots. Most days of a month share them, so they are kept."""
        if (combination, slots) not in self._baselines:
            rows = [self.book.row_of[account] for account in combination.accounts]
            self._baselines[combination, slots] = self.book.in_force(self.month).part(rows, slots)
        return self._baselines[combination, slots]

    def _unmeasured(self, day: date, combination: Combination, windows: Sequence[Shares]) -> Iterator[Unsettled]:
        """The accounts that lack load or a baseline in any slot of the day's windows."""
        slots = np.concatenate([shares.window.rules.slots for shares in windows])
        no_load = np.hstack([shares.load == MISSING for shares in windows])
        no_baseline = np.hstack([~shares.baseline.known for shares in windows])
        lacks_either = (no_load | no_baseline).any(axis=1)
        for row in np.flatnonzero(lacks_either).tolist():
            account = combination.accounts[row]
            if gaps := slots[no_load[row]].tolist():
                cause = msg("Load is missing for {times}", times=slots_text(gaps))
                yield Unsettled(day.isoformat(), account, cause, Place("load", day=day, account=account))
            if gaps := slots[no_baseline[row]].tolist():
                reason = why_no_baseline(self.book, self.month, account, gaps[0])
                cause = msg("No baseline for {times}: {cause}", times=slots_text(gaps), cause=reason)
                yield Unsettled(day.isoformat(), account, cause, Place("bids", BASELINES.name, day, account))
