"""Advice on what to bid: for a bid that is open, or for a day's recorded events."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from vpp_desk.core.columns import Row
from vpp_desk.core.findings import Refused
from vpp_desk.core.i18n import msg
from vpp_desk.core.progress import Progress, silent
from vpp_desk.markets import market
from vpp_desk.markets.interface import entries
from vpp_desk.markets.interface.advice import Advice, DayAdvice
from vpp_desk.markets.interface.bidding import BidRound, BidSheet
from vpp_desk.services.bids.bid import Bid
from vpp_desk.store.portfolio import Portfolio


def can_advise(round: BidRound) -> bool:
    return market(round.market_id).adviser(round.id) is not None


def advise(bid: Bid, stance: str, progress: Progress = silent) -> Advice:
    adviser = market(bid.round.market_id).adviser(bid.round.id)
    if adviser is None:
        raise Refused(msg("This round has no advice"))
    return adviser(bid.source, bid.sheet, stance, progress)


def advised_rows(bid: Bid, advice: Advice) -> list[Row]:
    """The advice's rows, with the user's own cells in the columns that it has no opinion on."""
    unadvised = replace(bid.sheet.entry, editable=bid.sheet.unadvised, open_ended=False)
    return entries.overlay(unadvised, advice.rows, bid.rows).rows


def departs_from(advice: Advice, sheet: BidSheet, rows: Sequence[Row]) -> bool:
    """Whether the rows differ from the advice in anything that it has an opinion on."""
    if len(rows) != len(advice.rows):
        return True
    advised = replace(sheet.entry, editable=sheet.entry.editable - sheet.unadvised)
    return bool(entries.changes(advised, advice.rows, rows))


def advise_day(portfolio: Portfolio, market_id: str, day: date, stance: str = "balanced") -> DayAdvice:
    """Advice for a day's recorded events, without a bid being opened."""
    adviser = market(market_id).day_adviser
    if adviser is None:
        raise Refused(msg("{market} has no advice by account and hour", market=market(market_id).title))
    return adviser(portfolio.source(), day, stance)
