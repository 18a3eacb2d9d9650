"""The bid behind a day's recorded awards, for the demo."""

from datetime import date
from decimal import Decimal

from vpp_desk.core.columns import Row
from vpp_desk.core.source import Source
from vpp_desk.markets.interface.bidding import PastBid
from vpp_desk.markets.sichuan.bids.limits import kw_id
from vpp_desk.markets.sichuan.tables import AWARDS, EVENTS

_LOSING_MARGIN = Decimal("0.1")


def last_settled_day(source: Source, today: date) -> date | None:
    """The latest before today with one price for the whole province."""
    events = source.rows(EVENTS, last=today)
    return max((e["day"] for e in events if e["day"] < today and not e["region"] and e["clearing_price"]), default=None)


def past_bid(source: Source, demand: Row, price_cap: Decimal) -> PastBid:
    """Prices were not recorded, so winners bid what the sheet offers, and losers just above the clearing prices."""
    day = demand["day"]
    prices = {event["hour"]: event["clearing_price"] for event in source.rows(EVENTS, day, day)}
    awards = source.rows(AWARDS, day, day)
    bids = {
        account: {"account": account, **{kw_id(hour): Decimal(0) for hour in prices}} for account in source.accounts
    }
    for row in awards:
        bids[row["account"]][kw_id(row["hour"])] = row["bid_kw"]
        if not row["award_kw"]:
            bids[row["account"]]["price"] = min(price_cap, max(prices.values()) + _LOSING_MARGIN)
    return PastBid(demand, list(bids.values()), [row | {"clearing_price": prices[row["hour"]]} for row in awards])
