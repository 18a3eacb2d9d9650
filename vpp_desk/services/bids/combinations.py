"""Changing the combination behind a draft bid."""

from collections.abc import Sequence
from datetime import datetime

from vpp_desk.core.columns import Row
from vpp_desk.core.findings import Refused, errors_in
from vpp_desk.core.i18n import msg
from vpp_desk.core.portfolio_tables import COMBINATIONS
from vpp_desk.services.bids import bidding
from vpp_desk.services.bids.bidding import Bid
from vpp_desk.services.tables.records import save_rows
from vpp_desk.store.portfolio import Portfolio


def save_roster(portfolio: Portfolio, bid: Bid, rows: Sequence[Row], stance: str | None, now: datetime) -> Bid:
    """The draft anew, for the combination that `rows` give. What the user had typed into the bids is kept."""
    source = portfolio.source()
    roster = bid.round.open(source, bid.demand).roster  # another window may have bound it meanwhile
    assert roster
    if roster.lock:
        raise Refused(roster.lock)
    if errors := errors_in(roster.check(rows)):
        raise Refused(*errors)
    warnings = save_rows(portfolio, COMBINATIONS, *roster.changes(source, rows), note=str(bid.sheet.title))
    fresh = bidding.start(portfolio, bid.round, bid.demand, bid, stance)
    fresh.notes = [each.message for each in warnings]
    if fresh.rows != (fresh.advice.rows if fresh.advice else fresh.sheet.entry.rows):
        fresh.notes.append(msg("The combination has changed. The bids that you had typed were kept: check them."))
    bidding.save_draft(portfolio, fresh, now)
    return fresh
