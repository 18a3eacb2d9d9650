"""Column headings that details, check sheets and explanations share."""

from vpp_desk.core.grids import Field
from vpp_desk.core.i18n import Words, msg


def power(label: Words) -> Field:
    return Field(msg("{name} (kW)", name=label), 4, trim=True)


def money(label: Words) -> Field:
    return Field(msg("{name} (yuan)", name=label), 2)


def energy_price(label: Words) -> Field:
    return Field(msg("{name} (yuan/kWh)", name=label), 6, trim=True)


def share(label: Words) -> Field:
    return Field(msg("{name} (%)", name=label), 2, trim=True)


ACCOUNT, DAY, HOUR = Field(msg("Account")), Field(msg("Day")), Field(msg("Hour of the day"))
MONTH, AREA, REMARK = Field(msg("Month")), Field(msg("Area")), Field(msg("Remark"))

AWARD = power(msg("Awarded capacity"))
BASELINE_AVERAGE, BASELINE_MAXIMUM = power(msg("Baseline average")), power(msg("Baseline maximum"))
ACTUAL_AVERAGE, ACTUAL_MAXIMUM = power(msg("Actual average")), power(msg("Actual maximum"))
RESPONSE, EFFECTIVE = power(msg("Actual response")), power(msg("Effective capacity"))
EXCUSED, ASSESSED = power(msg("Excused capacity")), power(msg("Assessed capacity"))
CALLED, CONFIRMED = power(msg("Called capacity")), power(msg("Confirmed capacity"))
RESERVE, MEAN_BID = power(msg("Awarded reserve")), power(msg("Mean day-ahead bid"))
ACTUAL_RESERVE = power(msg("Actual reserve"))

CLEARING_PRICE, MEMBER_PRICE = energy_price(msg("Clearing price")), energy_price(msg("Member's price"))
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
FEE, ASSESSMENT, EXCESS_CHARGE, EMERGENCY_FEE, RESERVE_FEE, RESERVE_ASSESSMENT = map(money, ITEMS.values())
PRE_ASSESSMENT, AMOUNT = money(msg("Pre-assessment")), money(msg("Amount"))
ALL_PRE_ASSESSMENTS, POOL_ASSESSMENT = money(msg("All members' pre-assessments")), money(msg("The pool's assessment"))
MARKET_REVENUE, MARKET_ASSESSMENT = money(msg("Revenue before sharing")), money(msg("Assessment before sharing"))

GAIN_SHARE, CHARGE_SHARE = share(msg("Member's share of gain α")), share(msg("Member's share of charges θ"))
RESERVE_SHARE = share(msg("Operator's share of reserve revenue γ"))
RESERVE_CHARGE_SHARE = share(msg("Operator's share of reserve charges λ"))
