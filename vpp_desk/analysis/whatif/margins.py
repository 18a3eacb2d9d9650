"""Whom the operator's margin comes from. The ledger gives it only for the pool as a whole."""

from collections.abc import Iterable

from vpp_desk.analysis.month_end.editions import edition_of
from vpp_desk.analysis.overlay import Overlay, Scenario
from vpp_desk.core.columns import Row
from vpp_desk.core.ledger import OPERATOR_PARTY, Line, totals
from vpp_desk.markets.interface.market import Market
from vpp_desk.markets.interface.settlement import Settlement


def pass_through_terms(market: Market) -> Row:
    """Terms under which a member gets all that it earns and bears all that it is charged."""
    shares = {
        "member_gain_pct": 100,
        "member_charge_pct": 100,
        "operator_reserve_pct": 0,
        "operator_reserve_charge_pct": 0,
    }
    return {"package": "floor_share", "price": 0, **shares} if "floor_share" in market.packages else shares


def margin_by_account(market: Market, settlement: Settlement) -> dict[str, int]:
    """The margin from each account in fen: what it would have had with nothing kept back, less what it had.

    The operator's lines less the sum of these is what no account caused: rounding, and what the rules keep in the pool.
    """
    if edition := edition_of(settlement):
        return dict(edition.margins_fen)
    overlay = Overlay(settlement.source, market, Scenario(pass_through_terms(market)))
    whole_fen = _by_account(market, market.settle(overlay, settlement.month).lines)
    paid_fen = _by_account(market, settlement.lines)
    accounts = sorted(whole_fen.keys() | paid_fen.keys())
    return {account: whole_fen.get(account, 0) - paid_fen.get(account, 0) for account in accounts}


def _by_account(market: Market, lines: Iterable[Line]) -> dict[str, int]:
    """Adjustments and other items from outside the rules are left out: settling again does not give them."""
    ruled = (line for line in lines if line.party != OPERATOR_PARTY and line.item in market.items)
    return totals(ruled, lambda line: line.party)
