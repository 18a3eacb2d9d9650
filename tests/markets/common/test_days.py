from dataclasses import dataclass
from datetime import date

from vpp_desk.core.findings import Place
from vpp_desk.core.ledger import Line, Unsettled, summed
from vpp_desk.core.source import MemorySource
from vpp_desk.markets.common.days import DayByDay


@dataclass
class Day:
    day: date
    lacks: str = ""

    def lines(self):
        amounts = [("operator", "fee", 5), ("B", "fee", 0), ("A", "fee", 20), ("A", "charge", -3)]
        return [Line(party, str(self.day), item, amount_fen) for party, item, amount_fen in amounts]

    def causes(self):
        return [Unsettled(str(self.day), "A", self.lacks, Place("load"))] if self.lacks else []


class Month(DayByDay):
    explain = performance = intervals = chart = details = checks = None


def test_a_day_that_lacks_anything_gives_only_provisional_lines():
    first, held_up, last = Day(date(2026, 7, 1)), Day(date(2026, 7, 2), "no load"), Day(date(2026, 7, 3))
    month = Month(MemorySource(), "2026-07", [first, held_up, last])
    assert month.lines == summed([*first.lines(), *last.lines()])
    assert month.provisional == summed(held_up.lines())
    assert [(each.day, each.cause) for each in month.unsettled] == [("2026-07-02", "no load")]
    assert month.event_days == [first.day, held_up.day, last.day]


def test_monthly_items_take_their_place_in_the_ledger():
    day = Day(date(2026, 7, 1))
    month = Month(MemorySource(), "2026-07", [day])
    reserve = [Line("A", "2026-07", "reserve", 7), Line("A", "2026-07", "reserve", 1)]
    month.add_lines(settled=reserve, provisional=[])
    assert month.lines == summed([*day.lines(), *reserve])
