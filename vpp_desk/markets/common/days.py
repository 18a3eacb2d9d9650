"""From a month's event days to its ledger. A day settles whole or not at all."""

from collections.abc import Iterable, Sequence
from datetime import date
from operator import attrgetter
from typing import Generic, Protocol, TypeVar

from vpp_desk.core.ledger import Line, Unsettled, summed
from vpp_desk.core.source import Source
from vpp_desk.markets.interface.settlement import Settlement


class WorkedDay(Protocol):
    """One event day with its money worked out, as far as its data allows."""

    @property
    def day(self) -> date: ...

    def lines(self) -> list[Line]:
        """At most one line for each party and item."""

    def causes(self) -> Iterable[Unsettled]:
        """Everything that keeps the day from being settled."""


Day = TypeVar("Day", bound=WorkedDay)


class DayByDay(Settlement, Generic[Day]):
    """A settlement made of event days that are each settled by themselves."""

    def __init__(self, source: Source, month: str, days: Iterable[Day]) -> None:
        """`days` are in order."""
        self.source = source
        self.month = month
        self.days = {each.day: each for each in days}
        self.event_days = list(self.days)
        self.settled_days: list[Day] = []
        held_up: list[Day] = []
        unsettled: list[Unsettled] = []
        for each in self.days.values():
            if causes := list(each.causes()):
                unsettled += causes
                held_up.append(each)
            else:
                self.settled_days.append(each)
        self.unsettled = unsettled
        self.lines = _ledger(self.settled_days)
        self.provisional = _ledger(held_up)

    def add_lines(self, *, settled: Sequence[Line], provisional: Sequence[Line]) -> None:
        """Adds the lines of items that the days do not give, such as a monthly one."""
        if settled:
            self.lines = sorted([*self.lines, *summed(settled)])
        if provisional:
            self.provisional = sorted([*self.provisional, *summed(provisional)])

    def day_of(self, day: str) -> Day:
        """The day that a ledger line names."""
        return self.days[date.fromisoformat(day)]


def _ledger(days: Sequence[WorkedDay]) -> list[Line]:
    """The same as `summed` gives, but sooner: the days are in order and their lines need no adding up."""
    lines = [line for each in days for line in sorted(each.lines(), key=attrgetter("item")) if line.amount_fen]
    return sorted(lines, key=attrgetter("party"))
