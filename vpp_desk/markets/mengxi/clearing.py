"""Clearing one continuous demand period: larger capacity first, then the earlier bid (Art. 15, 21)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple


class Bid(NamedTuple):
    capacity_mw: Decimal
    shortest_hours: int
    longest_hours: int
    bid_at: datetime | None = None


@dataclass(frozen=True)
class Cleared:
    order: Sequence[int]  # as indexes of the bids
    hours: Sequence[range]  # for each bid; empty if it is not taken
    cleared_mw: Mapping[int, Decimal]


def placed(bid: Bid, first_short: int, period: range) -> range:
    """From the first short hour for its longest time, within the period, and earlier if its shortest time needs it."""
    if bid.shortest_hours > len(period):
        return range(0)
    end = min(first_short + bid.longest_hours, period.stop)
    return range(min(first_short, end - bid.shortest_hours), end)


def clear(bids: Sequence[Bid], period: range, demand_mw: Mapping[int, Decimal]) -> Cleared:
    """Bids are taken whole. One without a time comes after those of its size that have one."""
    order = sorted(range(len(bids)), key=lambda i: (-bids[i].capacity_mw, bids[i].bid_at or datetime.max))
    hours = [range(0)] * len(bids)
    cleared_mw = dict.fromkeys(period, Decimal(0))
    for index in order:
        first_short = next((hour for hour in period if cleared_mw[hour] < demand_mw[hour]), None)
        if first_short is None or not bids[index].capacity_mw:
            break
        hours[index] = placed(bids[index], first_short, period)
        for hour in hours[index]:
            cleared_mw[hour] += bids[index].capacity_mw
    return Cleared(order, hours, cleared_mw)
