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
from vpp_desk.markets.shanxi_ev.words import MARKET_ID

_DAY = date(2023, 7, 19)
_FIRST_DAY = _DAY - timedelta(20)
_SLOTS = range(48, 56)


def sketch(members: Sequence[Sketch], price: Decimal) -> tuple[MemorySource, str]:
    """Two hours in which each station, whose baseline equals its plan, adds what it delivers."""
    source = MemorySource()
    for member in members:
        account = member.account
        source.add(ACCOUNTS, {"account": account, "member": account, "category": "public_charging"})
        period = {"account": account, "market": MARKET_ID, "start": _FIRST_DAY, "end": _DAY}
        source.add(CONTRACTS, {**member.terms, **period})
        plan = {"day": _DAY, "account": account, "increase_kw": member.award_kw}
        source.add(PLANS, *({**plan, "time": slot} for slot in _SLOTS))
        usual_points = curve([member.award_kw]).repeat(SLOTS)
        for day in days_between(_FIRST_DAY, _DAY - timedelta(1)):
            source.add_load(account, day, usual_points)
        raised_points = usual_points.copy()
        raised_points[_SLOTS] = curve([member.award_kw + member.delivered_kw])
        source.add_load(account, _DAY, raised_points)
    traded_kw = sum(member.award_kw for member in members)
    trade = {"day": _DAY, "generator": "示例新能源", "traded_kw": traded_kw, "price": price}
    source.add(SUPPLY, *({**trade, "time": slot} for slot in _SLOTS))
    return source, month_of(_DAY)
