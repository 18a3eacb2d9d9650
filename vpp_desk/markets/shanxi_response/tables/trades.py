"""What was bid, won and called between two days."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from fractions import Fraction
from typing import NamedTuple

from vpp_desk.core.source import Source
from vpp_desk.core.typed_rows import as_records
from vpp_desk.markets.shanxi_response.tables.declared import AWARDS, BIDS, CALLS
from vpp_desk.markets.shanxi_response.tables.records import AwardRow, BidRow, CallRow
from vpp_desk.markets.shanxi_response.words import MARKET_ID, STAGES, direction_at

WindowKey = tuple[date, str]
"""A day and a direction."""


class Award(NamedTuple):
    """What one stage won for a window."""

    stage: str
    mw: Fraction
    price: Fraction


def bid_rows(source: Source, first: date, last: date) -> list[BidRow]:
    return as_records(BidRow, source.rows(BIDS, first, last))


def award_rows(source: Source, first: date, last: date) -> list[AwardRow]:
    return as_records(AwardRow, source.rows(AWARDS, first, last))


def awards_between(source: Source, first: date, last: date) -> dict[WindowKey, list[Award]]:
    """Each window's awards in order of stage. A bid that won nothing is not an award."""
    found: dict[WindowKey, list[Award]] = defaultdict(list)
    for row in sorted(award_rows(source, first, last), key=lambda row: STAGES.index(row.stage)):
        if row.award_mw:
            found[row.day, row.direction].append(Award(row.stage, Fraction(row.award_mw), Fraction(row.price)))
    return dict(found)


def total_mw(awards: Iterable[Award]) -> Fraction:
    """总中标响应容量: the stages' awards for a window add up (Art. 24)."""
    return sum((award.mw for award in awards), Fraction(0))


def calls_between(source: Source, first: date, last: date) -> dict[WindowKey, dict[int, Fraction]]:
    """Each window's called MW by slot. A call of 0, or one outside both windows, does not count as a call."""
    rules = source.rules(MARKET_ID)
    found: dict[WindowKey, dict[int, Fraction]] = defaultdict(dict)
    for call in as_records(CallRow, source.rows(CALLS, first, last)):
        if call.called_mw and (direction := direction_at(rules, call.day, call.time)):
            found[call.day, direction][call.time] = Fraction(call.called_mw)
    return dict(found)
