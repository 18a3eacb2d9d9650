"""Clearing one continuous demand period: larger capacity goes first, and then the earlier bid (Art. 15, 21)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal


@dataclass(frozen=True)
class Bid:
    bid_mw: Decimal
    shortest_hours: int
    longest_hours: int
    bid_at: datetime | None = None


@dataclass(frozen=True)
class Cleared:
    order: Sequence[int]  # the order of merit, as indexes of the bids
    hours: Sequence[range]  # those that each bid wins; empty if it is not taken
    cleared_mw: Mapping[int, Decimal]  # by hour


def placed(bid: Bid, first_short_hour: int, period: range) -> range:
    """The hours that a bid is given, which are none if its shortest time exceeds the period.

    It runs from the first hour that is still short, for its longest time, and ends with the period at the latest. It
    starts earlier if its shortest time needs that.
    """
    if bid.shortest_hours > len(period):
        return range(0)
    end = min(first_short_hour + bid.longest_hours, period.stop)
    start = min(first_short_hour, end - bid.shortest_hours)
    return range(start, end)


def _merit(bid: Bid) -> tuple[Decimal, datetime]:
    """A bid without a time comes after those of its size that have one."""
    return -bid.bid_mw, bid.bid_at or datetime.max


def clear(bids: Sequence[Bid], period: range, demand_mw: Mapping[int, Decimal]) -> Cleared:
    """Takes the bids whole, in order of merit, for as long as any hour is short of its demand."""
    order = sorted(range(len(bids)), key=lambda index: _merit(bids[index]))
    hours = [range(0)] * len(bids)
    cleared_mw = dict.fromkeys(period, Decimal(0))
    for index in order:
        bid = bids[index]
        first_short_hour = next((hour for hour in period if cleared_mw[hour] < demand_mw[hour]), None)
        if first_short_hour is None or not bid.bid_mw:
            break
        hours[index] = placed(bid, first_short_hour, period)
        for hour in hours[index]:
            cleared_mw[hour] += bid.bid_mw
    return Cleared(order, hours, cleared_mw)
