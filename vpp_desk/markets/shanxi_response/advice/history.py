"""How a combination has behaved lately. Each day is measured against the baseline that its own month had."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from fractions import Fraction
from typing import NamedTuple

from vpp_desk.core.clock import days_between, month_of
from vpp_desk.core.money import exact_sum
from vpp_desk.core.source import Source
from vpp_desk.markets.common.combinations import Combination, Combinations
from vpp_desk.markets.shanxi_response.baseline import BaselineBook, day_load, pool_load_mw
from vpp_desk.markets.shanxi_response.pay import WindowRules
from vpp_desk.markets.shanxi_response.tables import awards_between, calls_between
from vpp_desk.markets.shanxi_response.words import MARKET_ID, commitments

LOOK_BACK = timedelta(90)


class Delivery(NamedTuple):
    """How one call was answered."""

    asked: Fraction  # as a share of the committed capacity
    given: Fraction  # beyond the usual drift, as a share of what was asked


class CallRecord(NamedTuple):
    """How many windows were won, and how many of those were called."""

    won: int
    called: int


@dataclass(frozen=True, kw_only=True)
class PastWindow:
    workday: bool
    responses_mw: Sequence[Fraction]  # on a day without a call, this is drift
    clawback_factors: Sequence[Fraction]  # what each slot would have drawn on standby


class History:
    def __init__(self, source: Source, combination: Combination, declared: Combinations, before: date) -> None:
        """The accounts need not have been in any combination then, since their load is enough to show drift."""
        self.source = source
        self.combination = combination
        self.declared = declared
        first = before - LOOK_BACK
        last = before - timedelta(1)
        self._book = BaselineBook(source, combination.accounts, declared)
        self._calls = calls_between(source, first, last)
        self._uncalled: dict[tuple[str, str], list[PastWindow]] = {}
        self._loads_mw: dict[date, list[Fraction | None]] = {}
        for day in days_between(first, last):
            loads_mw = pool_load_mw(day_load(source, combination.accounts, day).points)
            if any(load_mw is not None for load_mw in loads_mw):
                self._loads_mw[day] = loads_mw
        # Whether an award after the last day with load gets called is not known yet.
        known_until = max(self._loads_mw, default=before)
        self._won = [(day, direction) for day, direction in awards_between(source, first, last) if day <= known_until]

    def _window(self, rules: WindowRules, day: date) -> PastWindow | None:
        """These rules' window on a past day, or None if any of its slots lacks load or a baseline."""
        baselines_mw = self._book.in_force(month_of(day)).sums_mw
        responses_mw = []
        factors = []
        for slot in rules.slots:
            baseline_mw = baselines_mw[slot]
            load_mw = self._loads_mw[day][slot]
            if baseline_mw is None or load_mw is None:
                return None
            responses_mw.append(rules.response_mw(baseline_mw, load_mw))
            factors.append(rules.clawback_factors[rules.band(baseline_mw, load_mw)])
        workday = self.source.calendar.is_workday(day)
        return PastWindow(workday=workday, responses_mw=responses_mw, clawback_factors=factors)

    def uncalled_windows(self, rules: WindowRules) -> list[PastWindow]:
        """These rules' window on each measured day that had no call in its direction."""
        key = (rules.direction, rules.hours)
        if key not in self._uncalled:
            days = [day for day in self._loads_mw if (day, rules.direction) not in self._calls]
            self._uncalled[key] = [window for day in days if (window := self._window(rules, day))]
        return self._uncalled[key]

    def call_record(self, direction: str) -> CallRecord:
        won_days = [day for day, won_direction in self._won if won_direction == direction]
        return CallRecord(won=len(won_days), called=sum((day, direction) in self._calls for day in won_days))

    def deliveries(self, direction: str) -> list[Delivery]:
        found = []
        for (day, called_direction), calls_mw in self._calls.items():
            if called_direction != direction or day not in self._loads_mw:
                continue
            if delivery := self._delivery(day, direction, calls_mw):
                found.append(delivery)
        return found

    def _delivery(self, day: date, direction: str, calls_mw: Mapping[int, Fraction]) -> Delivery | None:
        """Today's accounts are measured against their part of the call, which went to that day's combination."""
        then = self.declared.on(day)
        committed = commitments(then, direction)
        rows_then = [then.row_of[account] for account in self.combination.accounts if account in then.row_of]
        our_share = exact_sum(committed.share(row) for row in rows_then)
        if not our_share:
            return None
        rules = WindowRules.of(self.source.rules(MARKET_ID), day, direction)
        window = self._window(rules, day)
        if window is None:
            return None

        # Each of these figures is a sum over the called slots.
        columns = [column for column, slot in enumerate(rules.slots) if slot in calls_mw]
        asked_mw = exact_sum(min(called_mw, committed.total_mw) for called_mw in calls_mw.values())
        response_mw = exact_sum(window.responses_mw[column] for column in columns)
        like_days = [each for each in self.uncalled_windows(rules) if each.workday == window.workday]
        all_drift_mw = exact_sum(each.responses_mw[column] for each in like_days for column in columns)
        usual_drift_mw = all_drift_mw / (len(like_days) or 1)
        return Delivery(
            asked=asked_mw / len(calls_mw) / committed.total_mw,
            given=(response_mw - usual_drift_mw) / (our_share * asked_mw),
        )
