"""The tested capacity: the least for entry, the limit on bids, and when to test again (Art. 10, 23)."""

from dataclasses import dataclass
from datetime import date
from fractions import Fraction

from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.money import plain
from vpp_desk.core.source import Source
from vpp_desk.markets.shanxi_response.entry_tables import TESTS
from vpp_desk.markets.shanxi_response.terms import MARKET_ID


@dataclass(frozen=True)
class CapacityTest:
    day: date
    direction: str
    mw: Fraction
    hours: Fraction


class TestedCapacity:
    def __init__(self, source: Source) -> None:
        self.rules = source.rules(MARKET_ID)
        self.history = [
            CapacityTest(row["tested_on"], row["direction"], Fraction(row["tested_mw"]), Fraction(row["tested_hours"]))
            for row in source.rows(TESTS)
        ]

    def on(self, day: date, direction: str) -> CapacityTest | None:
        held = (test for test in reversed(self.history) if test.direction == direction and test.day <= day)
        return next(held, None)

    def limit_mw(self, day: date, direction: str) -> Fraction | None:
        """For all stages of one window together."""
        test = self.on(day, direction)
        return test.mw * self.rules.number("tested_multiple", day) if test else None

    def bar(self, day: date, direction: str) -> Words | None:
        """Why the operator may not bid in this direction, if it may not."""
        if (test := self.on(day, direction)) is None:
            return msg("No capacity test is recorded in this direction; enter one under “Capacity tests” (Art. 10)")
        if test.mw < (least := self.rules.number("least_tested_mw", day)):
            return msg(
                "Tested at {tested} MW; entry needs {least} MW (Art. 10)", tested=plain(test.mw), least=plain(least)
            )
        if test.hours < (least := self.rules.number("least_hours", day)):
            return msg(
                "Tested for {tested} h; entry needs {least} h (Art. 10)", tested=plain(test.hours), least=plain(least)
            )
        return None

    def retest(self, day: date, direction: str, committed_mw: Fraction) -> Words | None:
        """The combination's committed capacity stands for the actual one."""
        if (test := self.on(day, direction)) is None:
            return None
        fall, growth = (self.rules.number(name, day) / 100 for name in ("retest_fall_pct", "retest_growth_pct"))
        if test.mw * (1 - fall) <= committed_mw <= test.mw * (1 + growth):
            return None
        return msg(
            "The combination commits {committed} MW against {tested} MW tested on {day}: test it again (Art. 23)",
            committed=plain(committed_mw, 3),
            tested=plain(test.mw),
            day=test.day,
        )
