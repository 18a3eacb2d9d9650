"""Changing the combination behind a draft bid."""

from collections.abc import Sequence
from datetime import datetime

from vpp_desk.core.columns import Row
from vpp_desk.core.findings import Refused, errors_in
from vpp_desk.core.i18n import msg
from vpp_desk.core.portfolio_tables import COMBINATIONS
from vpp_desk.services.bids import drafting
from vpp_desk.services.bids.bid import Bid
from vpp_desk.services.tables.records import save_rows
from vpp_desk.store.portfolio import Portfolio


def save_roster(portfolio: Portfolio, bid: Bid, rows: Sequence[Row], stance: str | None, now: datetime) -> Bid:
    """Saves the combination that `rows` give, and starts the draft again for it. The user's typed bids are kept."""
    source = portfolio.source()
    roster = bid.round.open(source, bid.demand).roster  # Another window may have locked it meanwhile.
    assert roster
    if roster.lock:
        raise Refused(roster.lock)
    if errors := errors_in(roster.check(rows)):
        raise Refused(*errors)
    new_rows, replaced_keys = roster.changes(source, rows)
    warnings = save_rows(portfolio, COMBINATIONS, new_rows, replacing=replaced_keys, note=str(bid.sheet.title))
    fresh = drafting.start(portfolio, bid.round, bid.demand, draft=bid, stance=stance)
    fresh.notes = [each.message for each in warnings]
    if fresh.rows != fresh.offered_rows:
        fresh.notes.append(msg("The combination has changed. The bids that you had typed were kept: check them."))
    drafting.save_draft(portfolio, fresh, now)
    return fresh
