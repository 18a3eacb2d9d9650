"""A month made of event days that are each settled by themselves."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Generic

from vpp_desk.core.explanations import Explanation
from vpp_desk.core.ledger import OPERATOR_PARTY
from vpp_desk.markets.event_days import Day, ledger_of
from vpp_desk.markets.settlement import Interval, Performance, Settlement


@dataclass(frozen=True)
class DayViews(Generic[Day]):
    """How a market shows one of its days. A `str` is an account."""

    explain_member: Callable[[Day, str], Explanation]
    explain_operator: Callable[[Day], Explanation]
    performance: Callable[[Day], Iterable[Performance]]
    account_intervals: Callable[[Day, str], Sequence[Interval]]
    pool_intervals: Callable[[Day], Sequence[Interval]]


class DayByDay(Settlement, Generic[Day]):
    def __init__(self, days: Mapping[date, Day], views: DayViews[Day]) -> None:
        """`days` are in order."""
        self.days, self.event_days, self._views = days, list(days), views
        self.settled_days, self.lines, self.provisional, self.unsettled = ledger_of(days.values())

    def explain(self, party: str, day: str, item: str) -> Explanation:
        event, views = self.days[date.fromisoformat(day)], self._views
        return views.explain_operator(event) if party == OPERATOR_PARTY else views.explain_member(event, party)

    def performance(self) -> Sequence[Performance]:
        return [each for event in self.days.values() for each in self._views.performance(event)]

    def intervals(self, day: date, account: str | None) -> Sequence[Interval]:
        if day not in self.days:
            return []
        event, views = self.days[day], self._views
        return views.pool_intervals(event) if account is None else views.account_intervals(event, account)
