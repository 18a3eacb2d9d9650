"""The portfolio of a what-if that has no data behind it."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from vpp_desk.core.clock import month_of
from vpp_desk.core.rules import Rules
from vpp_desk.core.source import MemorySource
from vpp_desk.markets.common.combinations import KW_PER_MW
from vpp_desk.markets.common.demo import sketch_members
from vpp_desk.markets.interface.market import Sketch
from vpp_desk.markets.shanxi_reserve.tables import AWARDS, DISPATCH
from vpp_desk.markets.shanxi_reserve.words import MARKET_ID, periods

_DAY = date(2026, 7, 15)


def sketch(members: Sequence[Sketch], price: Decimal) -> tuple[MemorySource, str]:
    """One evening period, in which all the reserve is instructed throughout."""
    won_mw = sum(member.award_kw for member in members) / Decimal(KW_PER_MW)
    actual_mw = sum(member.delivered_kw for member in members) / Decimal(KW_PER_MW)
    evening = next(period for period in periods(Rules.of(MARKET_ID), _DAY).values() if period.is_evening)
    award = {"day": _DAY, "period": evening.first_hour, "cleared_mw": won_mw, "price": price, "upper_mw": won_mw}
    records = [{"day": _DAY, "time": slot, "instructed_mw": won_mw, "actual_mw": actual_mw} for slot in evening.slots]
    source = sketch_members(MARKET_ID, members, _DAY)
    source.add(AWARDS, award)
    source.add(DISPATCH, *records)
    return source, month_of(_DAY)
