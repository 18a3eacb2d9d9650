"""A portfolio with one event, for what-if figures that have no data behind them."""

from collections.abc import Sequence
from datetime import date, timedelta
from decimal import Decimal

from vpp_desk.core.clock import SLOTS, SLOTS_PER_HOUR, days_between, month_of
from vpp_desk.core.curves import curve
from vpp_desk.core.portfolio_tables import ACCOUNTS, CONTRACTS
from vpp_desk.core.source import MemorySource
from vpp_desk.markets.interface.market import Sketch
from vpp_desk.markets.mengxi.tables import AWARDS
from vpp_desk.markets.mengxi.words import ALL_HOURS, DAY_AHEAD, MARKET_ID

_DAY = date(2026, 7, 15)
_FIRST_DAY = _DAY - timedelta(10)
_HOURS = (18, 19)


def sketch(members: Sequence[Sketch], price: Decimal) -> tuple[MemorySource, str]:
    """Two hours in which each member lowers an otherwise flat load by what it delivers."""
    source = MemorySource()
    for member in members:
        account = member.account
        source.add(ACCOUNTS, {"account": account, "member": account, "category": "industrial"})
        period = {"account": account, "market": MARKET_ID, "start": _FIRST_DAY, "end": _DAY}
        source.add(CONTRACTS, {**member.terms, **period})
        award = {"day": _DAY, "account": account, "stage": DAY_AHEAD, "award_kw": member.award_kw, "spot_price": price}
        source.add(AWARDS, *({**award, "hour": hour} for hour in _HOURS))
        usual_kw = 2 * max(member.award_kw, member.delivered_kw)
        usual_points = curve([usual_kw]).repeat(SLOTS)
        for day in days_between(_FIRST_DAY, _DAY - timedelta(1)):
            source.add_load(account, day, usual_points)
        lowered_kw = usual_kw - member.delivered_kw
        hourly_kw = [lowered_kw if hour in _HOURS else usual_kw for hour in ALL_HOURS]
        source.add_load(account, _DAY, curve(hourly_kw).repeat(SLOTS_PER_HOUR))
    return source, month_of(_DAY)
