"""A portfolio with one day of response, for what-if figures that have no data behind them."""

from collections.abc import Sequence
from datetime import date, timedelta
from decimal import Decimal

from vpp_desk.core.clock import SLOTS, days_between, month_of
from vpp_desk.core.curves import curve
from vpp_desk.core.portfolio_tables import ACCOUNTS, CONTRACTS
from vpp_desk.core.source import MemorySource
from vpp_desk.markets.interface.market import Sketch
from vpp_desk.markets.shanxi_ev.tables import PLANS, SUPPLY
from vpp_desk.markets.shanxi_ev.terms import MARKET_ID

_DAY = date(2023, 7, 19)
_SLOTS = range(48, 56)


def sketch(members: Sequence[Sketch], price: Decimal) -> tuple[MemorySource, str]:
    """Two hours in which each station, whose baseline equals its plan, adds what it delivers."""
    source = MemorySource()
    days = days_between(_DAY - timedelta(20), _DAY)
    for each in members:
        source.add(ACCOUNTS, {"account": each.account, "member": each.account, "category": "public_charging"})
        period = {"account": each.account, "market": MARKET_ID, "start": days[0], "end": _DAY}
        source.add(CONTRACTS, {**each.terms, **period})
        plan = {"day": _DAY, "account": each.account, "increase_kw": each.award_kw}
        source.add(PLANS, *({**plan, "time": slot} for slot in _SLOTS))
        usual = curve([each.award_kw]).repeat(SLOTS)
        for day in days[:-1]:
            source.add_load(each.account, day, usual)
        raised = usual.copy()
        raised[_SLOTS] = curve([each.award_kw + each.delivered_kw])
        source.add_load(each.account, _DAY, raised)
    trade = {"day": _DAY, "generator": "示例新能源", "traded_kw": sum(m.award_kw for m in members), "price": price}
    return source.add(SUPPLY, *({**trade, "time": slot} for slot in _SLOTS)), month_of(_DAY)
