"""How a combination behaved lately, each day against the baseline that its own month had."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from fractions import Fraction
from typing import NamedTuple

from vpp_desk.core.clock import days_between, month_of
from vpp_desk.core.money import exact_sum
from vpp_desk.core.source import Source
from vpp_desk.markets.common.combinations import Combination, Combinations
from vpp_desk.markets.shanxi_response.baseline import BaselineBook
from vpp_desk.markets.shanxi_response.month import pool_mw
from vpp_desk.markets.shanxi_response.terms import MARKET_ID, WindowRules, commitments
from vpp_desk.markets.shanxi_response.trades import awards_between, calls_between

LOOK_BACK = timedelta(90)


class Delivery(NamedTuple):
    """How one call was answered."""

    asked: Fraction  # as a share of the committed capacity
    given: Fraction  # beyond the usual drift, as a share of what was asked


@dataclass(frozen=True)
class PastWindow:
    workday: bool
    responses_mw: Sequence[Fraction]  # on a day without a call, this is drift
    factors: Sequence[Fraction]  # of the clawback that each slot would have drawn


class History:
    def __init__(self, source: Source, combination: Combination, declared: Combinations, before: date) -> None:
        """The accounts need not have been in any combination then: their load is enough to show drift."""
        self.source = source
        self.combination = combination
        self.declared = declared
        span = before - LOOK_BACK, before - timedelta(1)
        self._book = BaselineBook(source, combination.accounts, declared)
        self._calls = calls_between(source, *span)
        self._quiet: dict[tuple[str, str], list[PastWindow]] = {}
        self._loads = {}
        for day in days_between(*span):
            loads = pool_mw(source.fitted_load(MARKET_ID, combination.accounts, [day])[0][:, 0])
            if any(load is not None for load in loads):
                self._loads[day] = loads
        past = max(self._loads, default=before)  # whether a later award is called is not known yet
        self._awarded = [key for key in awards_between(source, *span) if key[0] <= past]

    def _window(self, rules: WindowRules, day: date) -> PastWindow | None:
        baselines = self._book.in_force(month_of(day)).sums_mw
        responses = []
        factors = []
        for slot in rules.slots:
            baseline = baselines[slot]
            load = self._loads[day][slot]
            if baseline is None or load is None:
                return None
            responses.append(rules.sign * (load - baseline))
            factors.append(rules.factors[rules.band(baseline, load)])
        return PastWindow(self.source.calendar.is_workday(day), responses, factors)

    def quiet_days(self, rules: WindowRules) -> list[PastWindow]:
        """These rules' window on each measured day that had no call in its direction."""
        if (key := (rules.direction, rules.hours)) not in self._quiet:
            windows = (self._window(rules, day) for day in self._loads if (day, rules.direction) not in self._calls)
            self._quiet[key] = [each for each in windows if each]
        return self._quiet[key]

    def calls_in_awards(self, direction: str) -> tuple[int, int]:
        """The windows won, and those of them that were called."""
        won = [key for key in self._awarded if key[1] == direction]
        return len(won), sum(key in self._calls for key in won)

    def deliveries(self, direction: str) -> list[Delivery]:
        found = []
        rules = self.source.rules(MARKET_ID)
        for (day, called), calls in self._calls.items():
            if called != direction or day not in self._loads:
                continue
            window = WindowRules.of(rules, day, direction)
            then = self.declared.on(day)
            committed = commitments(then, direction)
            ours = exact_sum(
                committed.share(then.row_of[each]) for each in self.combination.accounts if each in then.row_of
            )
            asked = exact_sum(min(mw, committed.total_mw) for mw in calls.values())
            if ours and (past := self._window(window, day)):
                columns = [column for column, slot in enumerate(window.slots) if slot in calls]
                usual = [each for each in self.quiet_days(window) if each.workday == past.workday]
                drift = exact_sum(each.responses_mw[column] for each in usual for column in columns) / (len(usual) or 1)
                given = exact_sum(past.responses_mw[column] for column in columns) - drift
                found.append(Delivery(asked / len(calls) / committed.total_mw, given / (ours * asked)))
        return found
