"""Finding saved bids."""

from collections.abc import Sequence
from datetime import date

from vpp_desk.core.clock import month_of
from vpp_desk.core.columns import Row
from vpp_desk.core.findings import Refused
from vpp_desk.core.i18n import msg
from vpp_desk.markets.interface.bidding import BidRound
from vpp_desk.store import bids as store
from vpp_desk.store.bids import SavedBid, State
from vpp_desk.store.connections import PortfolioFile

LODGED = (State.SUBMITTED, State.CLEARED)
"""The states of a bid that was submitted and has not been withdrawn."""


def saved_bids(portfolio: PortfolioFile, rounds: Sequence[BidRound]) -> list[SavedBid]:
    """The bids of these rounds, newest first."""
    return store.listed(portfolio, [round.id for round in rounds])


def other_lodged_bids(portfolio: PortfolioFile, round: BidRound, bid_id: int | None) -> list[SavedBid]:
    """The round's lodged bids apart from this one, newest first."""
    return [saved for saved in saved_bids(portfolio, [round]) if saved.id != bid_id and saved.state in LODGED]


def saved_demand(portfolio: PortfolioFile, round: BidRound, bid_id: int) -> Row:
    """The demand that a bid answers. A column that was not saved with it is blank."""
    blank = dict.fromkeys(column.id for column in round.demand_columns)
    stored = store.unpack_rows(round.demand_columns, store.part(portfolio, bid_id, "demand"))
    return blank | stored[0] if stored else blank


def bid_for(portfolio: PortfolioFile, round: BidRound, day: date) -> int | None:
    """The latest live bid whose demand is for that day, or for its month if the demand names no day."""
    for saved in saved_bids(portfolio, [round]):
        if saved.state is State.WITHDRAWN or saved.month != month_of(day):
            continue
        demand = saved_demand(portfolio, round, saved.id)
        if "day" not in demand or demand["day"] == day:
            return saved.id
    return None


def require_saved(portfolio: PortfolioFile, bid_id: int | None, *states: State) -> SavedBid:
    """Refuses a bid that is gone or in none of these states, since another window may have got there first."""
    saved = None if bid_id is None else store.find(portfolio, bid_id)
    if saved is None or (states and saved.state not in states):
        raise Refused(msg("This bid has been submitted, withdrawn or deleted meanwhile. Open it again from the list."))
    return saved
