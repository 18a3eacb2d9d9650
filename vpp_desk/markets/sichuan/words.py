"""The names, articles and column headings that Sichuan's parts share."""

from vpp_desk.core.clock import SLOTS_PER_HOUR, slot_span
from vpp_desk.core.grids import Field
from vpp_desk.core.i18n import Words, msg

MARKET_ID = "sichuan"
REGULATION = "川发改能源〔2026〕232号"
PRICE_UNIT = "元/kWh"
RESERVE_PRICE_UNIT = "元/kW·月"
PUBLIC_CATEGORIES = frozenset({"public_charging", "v2g_pilot", "essential_service"})
"""重点民生保障 users: limited bids, no pay above the full-pay limit, and no assessment (§4.4, §8.2.2, §8.2.6)."""

DAY_AHEAD_ROUND = "sichuan.day_ahead"
RESERVE_ROUND = "sichuan.reserve"


def article(section: str) -> str:
    return f"{REGULATION} §{section}"


def hour_span(hour: int) -> str:
    return slot_span(SLOTS_PER_HOUR * hour, SLOTS_PER_HOUR)


def power(label: Words) -> Field:
    return Field(msg("{name} (kW)", name=label), 4, trim=True)


def money(label: Words) -> Field:
    return Field(msg("{name} (yuan)", name=label), 2)


def energy_price(label: Words) -> Field:
    return Field(msg("{name} (yuan/kWh)", name=label), 6, trim=True)


def share(label: Words) -> Field:
    return Field(msg("{name} (%)", name=label), 2, trim=True)


ACCOUNT = Field(msg("Account"))
DAY = Field(msg("Day"))
HOUR = Field(msg("Hour of the day"))
MONTH = Field(msg("Month"))
AREA = Field(msg("Area"))
REMARK = Field(msg("Remark"))
USED_OR_NOT = Field(msg("Used or not"))

AWARD = power(msg("Awarded capacity"))
BASELINE_AVERAGE = power(msg("Baseline average"))
BASELINE_MAXIMUM = power(msg("Baseline maximum"))
ACTUAL_AVERAGE = power(msg("Actual average"))
ACTUAL_MAXIMUM = power(msg("Actual maximum"))
RESPONSE = power(msg("Actual response"))
EFFECTIVE = power(msg("Effective capacity"))
EXCUSED = power(msg("Excused capacity"))
ASSESSED = power(msg("Assessed capacity"))
CALLED = power(msg("Called capacity"))
CONFIRMED = power(msg("Confirmed capacity"))
RESERVE = power(msg("Awarded reserve"))
MEAN_BID = power(msg("Mean day-ahead bid"))
ACTUAL_RESERVE = power(msg("Actual reserve"))

CLEARING_PRICE = energy_price(msg("Clearing price"))
MEMBER_PRICE = energy_price(msg("Member's price"))
EMERGENCY_PRICE = energy_price(msg("Emergency price"))
RESERVE_PRICE = Field(msg("Reserve price (yuan/kW·month)"), 6, trim=True)

ITEMS = {
    "response_fee": msg("Day-ahead response fee"),
    "assessment": msg("Day-ahead assessment"),
    "excess_charge": msg("Charge for excess response"),
    "emergency_fee": msg("Emergency response fee"),
    "reserve_fee": msg("Reserve capacity revenue"),
    "reserve_assessment": msg("Reserve capacity assessment"),
}

FEE = money(ITEMS["response_fee"])
ASSESSMENT = money(ITEMS["assessment"])
EXCESS_CHARGE = money(ITEMS["excess_charge"])
EMERGENCY_FEE = money(ITEMS["emergency_fee"])
RESERVE_FEE = money(ITEMS["reserve_fee"])
RESERVE_ASSESSMENT = money(ITEMS["reserve_assessment"])
PRE_ASSESSMENT = money(msg("Pre-assessment"))
AMOUNT = money(msg("Amount"))
ALL_PRE_ASSESSMENTS = money(msg("All members' pre-assessments"))
POOL_ASSESSMENT = money(msg("The pool's assessment"))
MARKET_REVENUE = money(msg("Revenue before sharing"))
MARKET_ASSESSMENT = money(msg("Assessment before sharing"))

GAIN_SHARE = share(msg("Member's share of gain α"))
CHARGE_SHARE = share(msg("Member's share of charges θ"))
RESERVE_SHARE = share(msg("Operator's share of reserve revenue γ"))
RESERVE_CHARGE_SHARE = share(msg("Operator's share of reserve charges λ"))
