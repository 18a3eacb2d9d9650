"""The market's names and articles."""

from vpp_desk.core.columns import Choice
from vpp_desk.core.i18n import msg

MARKET_ID = "mengxi"
PRICE_UNIT = "元/MWh"
RESPONSE_FEE = "response_fee"
RESPONSE_FEE_NAME = msg("Response fee")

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
