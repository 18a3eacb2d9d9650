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
    terms = [each.id for each in event_terms(market)]
    sketches = [
        Sketch(f"{number:02d}", row["award_kw"], row["delivered_kw"], {id: row.get(id) for id in terms})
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
    if causes := settlement.unsettled:
        rows = {sketch.account: position for position, sketch in enumerate(sketches, 1)}
        raise Refused(*(error("not-settled", each.cause, rows.get(each.account)) for each in causes))
    return settlement


def pooling_saved_fen(market: Market, members: Sequence[Row], price: Decimal) -> int:
    """The charges that the members would have borne each alone, less the pool's. Negative if one sinks the rest."""

    def charged_fen(together: Sequence[Row]) -> int:
        lines = settle_sketch(market, together, price).lines
        return -sum(line.amount_fen for line in lines if line.item in market.charge_items)

    return sum(charged_fen([each]) for each in members) - charged_fen(members) if market.charge_items else 0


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


def waterfall(market: Market, settlement: Settlement, saved_fen: int) -> list[Bar]:
    """From what the market pays, through its charges, down to each member; what is left is the operator's."""
    by_item = totals(settlement.lines, lambda line: line.item)
    moves: list[tuple[Words, Flow, int]] = [
        (name, Flow.CHARGE if item in market.charge_items else Flow.INCOME, by_item[item])
        for item, name in items_in(market, settlement.lines).items()
    ]
    if saved_fen:
        alone_fen = sum(amount for _, flow, amount in moves if flow is Flow.CHARGE) - saved_fen
        moves = [move for move in moves if move[1] is Flow.INCOME]
        moves += [(msg("Charges if alone"), Flow.CHARGE, alone_fen), (msg("Saved by pooling"), Flow.SAVING, saved_fen)]
    bars = []
    level = 0
    for label, flow, amount in moves:
        bars.append(Bar(label, flow, level, level + amount, amount))
        level += amount
    if len(bars) != 1:
        bars.append(Bar(msg("Market total"), Flow.NET, 0, level, level))
    paid = totals(settlement.lines, lambda line: line.party)
    for account in settlement.source.accounts:
        amount = paid.get(account, 0)
        bars.append(Bar(member_name(settlement.source, account), Flow.MEMBER, level, level - amount, amount))
        level -= amount
    return [*bars, Bar(member_name(settlement.source, OPERATOR_PARTY), Flow.OPERATOR, 0, level, level)]
