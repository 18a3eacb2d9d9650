"""The capacity tests: which one holds on a day, and the limit that it sets on bids (Art. 23)."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction

from vpp_desk.core.source import Source
from vpp_desk.core.typed_rows import as_records
from vpp_desk.markets.shanxi_response.tables.declared import TESTS
from vpp_desk.markets.shanxi_response.words import MARKET_ID


@dataclass(frozen=True, kw_only=True)
class CapacityTest:
    tested_on: date
    direction: str
    tested_mw: Decimal
    tested_hours: Decimal

    @property
    def mw(self) -> Fraction:
        return Fraction(self.tested_mw)

    @property
    def hours(self) -> Fraction:
        return Fraction(self.tested_hours)


class CapacityTests:
    def __init__(self, source: Source) -> None:
        self.rules = source.rules(MARKET_ID)
        self.history = as_records(CapacityTest, source.rows(TESTS))

    def on(self, day: date, direction: str) -> CapacityTest | None:
        """A test holds until the next one in its direction."""
        for test in reversed(self.history):
            if test.direction == direction and test.tested_on <= day:
                return test
        return None

    def limit_mw(self, day: date, direction: str) -> Fraction | None:
        """The most that all the stages together may win for one window, or None without a test."""
        test = self.on(day, direction)
        return test.mw * self.rules.number("tested_multiple", day) if test else None
