"""The names, fields and phrases that the market's parts share, and the five periods of a day."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from itertools import pairwise

from vpp_desk.core.clock import SLOTS_PER_HOUR, slot_span
from vpp_desk.core.grids import Field
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.rules import Rules

MARKET_ID = "shanxi-reserve"
ROUND_ID = f"{MARKET_ID}.day_ahead"
CLEARING_ID = f"{MARKET_ID}.clearing"

PRICE_UNIT = "元/(MW·h)"
SLOT_HOURS = Fraction(1, SLOTS_PER_HOUR)

CAPACITY_FEE = "capacity_fee"  # 备用中标容量补偿 (Art. 42–43)
SURPLUS_FEE = "surplus_fee"  # 富余发电容量补偿 (Art. 44)
ITEMS: Mapping[str, Words] = {CAPACITY_FEE: msg("Pay for reserve won"), SURPLUS_FEE: msg("Pay for surplus capacity")}

AS_DELIVERED = msg("Power is what is delivered: for a load, its reduction")

SLOT_FIELD = Field(msg("Quarter hour"))
JUDGEMENT_FIELD = Field(msg("Judgement"))
WON_FIELD = Field(msg("Reserve won (MW)"), 3)
LEFT_FOR_SPOT_FIELD = Field(msg("Left for the spot market (MW)"), 3)
SURPLUS_FIELDS = (
    Field(msg("Spot award (MW)"), 3),
    Field(msg("Inter-provincial award (MW)"), 3),
    Field(msg("Surplus (MW)"), 3),
)


@dataclass(frozen=True)
class Period:
    """One of the stretches of a day that are bid, cleared and paid by themselves (Art. 20, 42)."""

    first_hour: int
    end_hour: int
    price_cap: Fraction  # Art. 28
    is_evening: bool  # the period that is monitored every day (Art. 50)

    @property
    def hours(self) -> int:
        return self.end_hour - self.first_hour

    @property
    def slots(self) -> range:
        return range(SLOTS_PER_HOUR * self.first_hour, SLOTS_PER_HOUR * self.end_hour)

    @property
    def name(self) -> str:
        return slot_span(self.slots[0], len(self.slots))


def periods(rules: Rules, day: date) -> dict[int, Period]:
    """The day's periods in order, each under its first hour."""
    starts = {rules.whole(f"{name}_start", day) for name in ("morning", "midday", "evening", "night")}
    evening_start = rules.whole("evening_start", day)
    found = {}
    for first_hour, end_hour in pairwise(sorted({0, *starts, 24})):
        is_evening = first_hour == evening_start
        price_cap = rules.number("evening_price_cap" if is_evening else "price_cap", day)
        found[first_hour] = Period(first_hour, end_hour, price_cap, is_evening)
    return found
