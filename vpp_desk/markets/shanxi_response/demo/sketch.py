"""The portfolio of a what-if that has no data behind it."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from vpp_desk.core.clock import SLOTS, month_of
from vpp_desk.core.curves import curve
from vpp_desk.core.rules import Rules
from vpp_desk.core.source import MemorySource
from vpp_desk.markets.common.combinations import KW_PER_MW
from vpp_desk.markets.common.demo import sketch_members
from vpp_desk.markets.interface.market import Sketch
from vpp_desk.markets.shanxi_response.tables import AWARDS, BASELINES, CALLS
from vpp_desk.markets.shanxi_response.words import D2, MARKET_ID, UP, window_slots

_DAY = date(2026, 7, 15)


def sketch(members: Sequence[Sketch], price: Decimal) -> tuple[MemorySource, str]:
    """One up window, called in full throughout, against published baselines."""
    month = month_of(_DAY)
    won_mw = sum(member.award_kw for member in members) / Decimal(KW_PER_MW)
    slots = window_slots(Rules.of(MARKET_ID), _DAY, UP)
    source = sketch_members(MARKET_ID, members, _DAY)
    source.add(AWARDS, {"day": _DAY, "direction": UP, "stage": D2, "award_mw": won_mw, "price": price})
    source.add(CALLS, *({"day": _DAY, "time": slot, "called_mw": won_mw} for slot in slots))
    for member in members:
        baseline_kw = round(2 * max(member.award_kw, member.delivered_kw))
        key = {"account": member.account, "month": month}
        source.add(BASELINES, *({**key, "time": slot, "baseline_kw": baseline_kw} for slot in slots))
        load_kw = [baseline_kw - member.delivered_kw if slot in slots else baseline_kw for slot in range(SLOTS)]
        source.add_load(member.account, _DAY, curve(load_kw))
    return source, month
