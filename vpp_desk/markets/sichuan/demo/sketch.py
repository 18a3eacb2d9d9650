"""A portfolio of one event hour, for a what-if that has no data behind it."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from vpp_desk.core.clock import month_of
from vpp_desk.core.portfolio_tables import ACCOUNTS, CONTRACTS, OPERATOR
from vpp_desk.core.source import MemorySource
from vpp_desk.markets.interface.market import Sketch
from vpp_desk.markets.sichuan.tables import AWARDS, EVENTS
from vpp_desk.markets.sichuan.words import MARKET_ID

_DAY = date(2026, 7, 15)
_HOUR = 15


def sketch(members: Sequence[Sketch], price: Decimal) -> tuple[MemorySource, str]:
    """Deliveries are entered as the exchange's own figures, which need neither load nor baseline."""
    source = MemorySource()
    when = {"day": _DAY, "hour": _HOUR}
    source.add(OPERATOR, {"operator_name": "", "operator_kind": "vpp"})
    source.add(EVENTS, {**when, "clearing_price": price})
    for each in members:
        account = {"account": each.account}
        source.add(ACCOUNTS, {**account, "member": each.account, "category": "industrial"})
        source.add(CONTRACTS, {**each.terms, **account, "market": MARKET_ID, "start": _DAY, "end": _DAY})
        capacities = {"bid_kw": each.award_kw, "award_kw": each.award_kw, "response_kw": each.delivered_kw}
        source.add(AWARDS, {**when, **account, **capacities})
    return source, month_of(_DAY)
