"""The names, articles and fields that the market's parts share."""

from vpp_desk.core.grids import Field
from vpp_desk.core.i18n import msg

MARKET_ID = "shanxi-ev"
PRICE_UNIT = "元/MWh"
DAY_AHEAD_ROUND = f"{MARKET_ID}.day_ahead"
LISTING_ROUND = f"{MARKET_ID}.listing"

DIVIDEND = "dividend"  # both the ledger's item and the contracts' package
DIVIDEND_NAME = msg("Response dividend")
ITEMS = {DIVIDEND: DIVIDEND_NAME}

TEST_ARTICLE = "§2.2.3"
PURCHASE_ARTICLE = "§2.3"
BILL_ARTICLE = "§2.3.2"
BASELINE_ARTICLE = "§2.3.3"
SHARE_ARTICLE = "§2.4"

# The market works in quarter hours, so a slot's kWh is its kW ÷ 4.

PLANNED_FIELD = Field(msg("Planned increase (kW)"), 2)
ADDED_FIELD = Field(msg("Added energy (kWh)"), 3)
TRADED_FIELD = Field(msg("Energy traded (kWh)"), 3)
BOUGHT_FIELD = Field(msg("Energy bought (kWh)"), 3)
CHARGE_FIELD = Field(msg("Station's bill (yuan)"), 2)
NETWORK_FIELD = Field(msg("Network charges and levies (yuan)"), 2)
COST_FIELD = Field(msg("Paid to generators (yuan)"), 2)
DIVIDEND_FIELD = Field(msg("Dividend (yuan)"), 2)
SHARE_FIELD = Field(msg("Share passed on (%)"), 2)
PASSED_ON_FIELD = Field(msg("Dividend passed on (yuan)"), 2)
GENERATOR_FIELD = Field(msg("Generator"))
