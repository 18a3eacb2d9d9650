"""The names, articles, fields and phrases that the market's parts share."""

from vpp_desk.core.clock import SLOTS_PER_HOUR, slot_span
from vpp_desk.core.columns import Choice, Column, Kind, megawatts
from vpp_desk.core.grids import Field
from vpp_desk.core.i18n import msg

MARKET_ID = "mengxi"
PRICE_UNIT = "元/MWh"

RESPONSE_FEE = "response_fee"
RESPONSE_FEE_NAME = msg("Response fee")
ITEMS = {RESPONSE_FEE: RESPONSE_FEE_NAME}

DAY_AHEAD = "day_ahead"
INTRADAY = "intraday"
STAGES = (
    Choice(DAY_AHEAD, "日前", "Day-ahead", ("日前响应", "日前邀约")),
    Choice(INTRADAY, "日内", "Intraday", ("日内响应", "日内邀约")),
)

BASELINE_ARTICLE = msg("Annex 2")
ENERGY_ARTICLE = msg("Art. 26")
REDUCTION_ARTICLE = msg("Art. 17")
PAY_ARTICLE = msg("VPP Desk's own rule")
CONTRACT_ARTICLE = msg("The agency contract")

# The market works in whole hours, and load is metered by the quarter hour.
HOURS_PER_DAY = 24
ALL_HOURS = range(HOURS_PER_DAY)

# A bid (Art. 14, 20), in the wizard and in the clearing simulator.
CAPACITY = megawatts("bid_mw", "响应容量", "Capacity", synonyms=("申报容量",))
SHORTEST = Column("shortest_hours", "最小响应时长", "Shortest time", Kind.INTEGER, unit="小时", low=1, high=24)
LONGEST = Column("longest_hours", "最大响应时长", "Longest time", Kind.INTEGER, unit="小时", low=1, high=24)
SHORTEST_ABOVE_LONGEST = msg("The shortest time is above the longest")
PASSED_OVER = msg("Passed over: its shortest time exceeds the period")

AWARD_FIELD = Field(msg("Award (kW)"), 2)
BASELINE_FIELD = Field(msg("Baseline (kW)"), 2)
LOAD_FIELD = Field(msg("Actual load (kW)"), 2)
EFFECTIVE_FIELD = Field(msg("Effective energy (kWh)"), 2)
PAID_FIELD = Field(msg("Paid energy (kWh)"), 2)
SPOT_GAIN_FIELD = Field(msg("Spot gain (yuan/MWh)"), 6, trim=True)
MEMBER_PRICE_FIELD = Field(msg("Member's price (yuan/MWh)"), 6, trim=True)
POOL_FEE_FIELD = Field(msg("Market's amount (yuan)"), 2)
MEMBER_FEE_FIELD = Field(msg("Member's fee (yuan)"), 2)
OPERATOR_FEE_FIELD = Field(msg("Operator's part (yuan)"), 2)


def hour_span(hour: int) -> str:
    """An hour as it is shown, such as `18:00-19:00`."""
    return slot_span(SLOTS_PER_HOUR * hour, SLOTS_PER_HOUR)
