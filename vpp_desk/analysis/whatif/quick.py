"""One event with no data behind it: how the market's payment is split."""

from collections.abc import Sequence
from decimal import Decimal
from enum import Enum, auto
from typing import NamedTuple

from vpp_desk.analysis.ledger.words import items_in, member_name
from vpp_desk.analysis.whatif.inputs import above_cap, event_terms
from vpp_desk.core.clock import first_day
from vpp_desk.core.columns import Row
from vpp_desk.core.findings import Refused, error
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.ledger import OPERATOR_PARTY, totals
from vpp_desk.core.portfolio_tables import ACCOUNTS
from vpp_desk.markets.interface.market import Market, Sketch
from vpp_desk.markets.interface.settlement import Settlement


def settle_sketch(market: Market, members: Sequence[Row], price: Decimal) -> Settlement:
    """`members` hold a `member`'s name, `award_kw`, `delivered_kw` and terms. A refusal names rows by position."""
    term_ids = [each.id for each in event_terms(market)]
    sketches = [
        Sketch(f"{number:02d}", row["award_kw"], row["delivered_kw"], {id: row.get(id) for id in term_ids})
        for number, row in enumerate(members, 1)
    ]
    source, month = market.sketch(sketches, price)
    problems = above_cap(market, source, first_day(month), price, "market_price")
    for position, (sketch, row) in enumerate(zip(sketches, members, strict=True), 1):
        problems += above_cap(market, source, first_day(month), row.get("price"), "price", position)
        source.add(ACCOUNTS, {"account": sketch.account, "member": row["member"], "member_id": sketch.account})
    if problems:
        raise Refused(*problems)
    settlement = market.settle(source, month)
    if settlement.unsettled:
        positions = {sketch.account: position for position, sketch in enumerate(sketches, 1)}
        raise Refused(*(error("not-settled", each.cause, positions.get(each.account)) for each in settlement.unsettled))
    return settlement


def pooling_saved_fen(market: Market, members: Sequence[Row], price: Decimal) -> int:
    """The charges that the members would have borne each alone, less the pool's. Negative if one sinks the rest."""

    def charged_fen(together: Sequence[Row]) -> int:
        lines = settle_sketch(market, together, price).lines
        return -sum(line.amount_fen for line in lines if line.item in market.charge_items)

    if not market.charge_items:
        return 0
    alone_fen = sum(charged_fen([member]) for member in members)
    return alone_fen - charged_fen(members)


class Flow(Enum):
    INCOME = auto()
    CHARGE = auto()
    SAVING = auto()
    NET = auto()
    MEMBER = auto()
    OPERATOR = auto()


class Bar(NamedTuple):
    label: Words
    flow: Flow
    start_fen: int
    end_fen: int
    amount_fen: int  # as its party sees it: a member's bar goes down by what the member gets


class _Move(NamedTuple):
    label: Words
    flow: Flow
    amount_fen: int


def waterfall(market: Market, settlement: Settlement, saved_fen: int) -> list[Bar]:
    """From what the market pays, through its charges, down to each member. What is left is the operator's."""
    bars = []
    level_fen = 0
    for label, flow, amount_fen in _market_moves(market, settlement, saved_fen):
        bars.append(Bar(label, flow, level_fen, level_fen + amount_fen, amount_fen))
        level_fen += amount_fen
    if len(bars) != 1:  # A single bar is the market's total already.
        bars.append(Bar(msg("Market total"), Flow.NET, 0, level_fen, level_fen))
    paid_fen = totals(settlement.lines, lambda line: line.party)
    for account in settlement.source.accounts:
        amount_fen = paid_fen.get(account, 0)
        name = member_name(settlement.source, account)
        bars.append(Bar(name, Flow.MEMBER, level_fen, level_fen - amount_fen, amount_fen))
        level_fen -= amount_fen
    bars.append(Bar(member_name(settlement.source, OPERATOR_PARTY), Flow.OPERATOR, 0, level_fen, level_fen))
    return bars


def _market_moves(market: Market, settlement: Settlement, saved_fen: int) -> list[_Move]:
    """The market's items. Where pooling makes a difference, the charges are shown as if alone, and then the saving."""
    item_fen = totals(settlement.lines, lambda line: line.item)
    moves = [
        _Move(name, Flow.CHARGE if item in market.charge_items else Flow.INCOME, item_fen[item])
        for item, name in items_in(market, settlement.lines).items()
    ]
    if not saved_fen:
        return moves
    incomes = [move for move in moves if move.flow is Flow.INCOME]
    charges_fen = sum(move.amount_fen for move in moves if move.flow is Flow.CHARGE)
    return [
        *incomes,
        _Move(msg("Charges if alone"), Flow.CHARGE, charges_fen - saved_fen),
        _Move(msg("Saved by pooling"), Flow.SAVING, saved_fen),
    ]
