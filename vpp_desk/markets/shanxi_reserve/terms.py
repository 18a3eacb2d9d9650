"""The market's names, and a day's five periods."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from itertools import pairwise

from vpp_desk.core.clock import slot_span
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.rules import Rules

MARKET_ID = "shanxi-reserve"
PRICE_UNIT = "元/(MW·h)"
SLOT_HOURS = Fraction(1, 4)

CAPACITY_FEE = "capacity_fee"
SURPLUS_FEE = "surplus_fee"
ITEMS: Mapping[str, Words] = {CAPACITY_FEE: msg("Pay for reserve won"), SURPLUS_FEE: msg("Pay for surplus capacity")}
AS_DELIVERED = msg("Power is what is delivered: for a load, its reduction")


@dataclass(frozen=True)
class Period:
    first_hour: int
    end_hour: int
    price_cap: Fraction
    is_evening: bool  # the period that is monitored every day (Art. 50)

    @property
    def slots(self) -> range:
        return range(4 * self.first_hour, 4 * self.end_hour)

    @property
    def name(self) -> str:
        return slot_span(self.slots[0], len(self.slots))


def periods(rules: Rules, day: date) -> dict[int, Period]:
    """By first hour, in order."""
    starts = {rules.whole(f"{name}_start", day) for name in ("morning", "midday", "evening", "night")}
    evening = rules.whole("evening_start", day)
    found = {}
    for first, end in pairwise(sorted({0, *starts, 24})):
        cap = rules.number("evening_price_cap" if first == evening else "price_cap", day)
        found[first] = Period(first, end, cap, first == evening)
    return found
