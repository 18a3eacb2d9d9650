"""The market's names and articles."""

from vpp_desk.core.i18n import msg

MARKET_ID = "shanxi-ev"
PRICE_UNIT = "元/MWh"
DIVIDEND = "dividend"
DIVIDEND_NAME = msg("Response dividend")
DAY_AHEAD_ROUND = f"{MARKET_ID}.day_ahead"
LISTING_ROUND = f"{MARKET_ID}.listing"

TEST_ARTICLE = "§2.2.3"
PURCHASE_ARTICLE = "§2.3"
BILL_ARTICLE = "§2.3.2"
BASELINE_ARTICLE = "§2.3.3"
SHARE_ARTICLE = "§2.4"
