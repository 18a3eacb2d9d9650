"""One window's auction, paid as bid (Art. 20), and the calls that a gap on the day makes of it (Art. 25)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction

from vpp_desk.core.clock import now
from vpp_desk.core.columns import Row, megawatts, price, unit_label
from vpp_desk.core.findings import Finding, Refused
from vpp_desk.core.grids import Field, Grid, field_of
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.money import exact_sum, fen, yuan
from vpp_desk.core.source import Source
from vpp_desk.core.typed_rows import as_record, as_records
from vpp_desk.markets.common.calculators import RULES_DAY, in_listing
from vpp_desk.markets.common.clearing import BIDDER, OURS, Clearing, clear_pro_rata, offer, pro_rata
from vpp_desk.markets.common.formatting import in_mw, in_yuan, quantity
from vpp_desk.markets.common.price_cap import cap_error
from vpp_desk.markets.interface.calculators import Answer, Calculator, Listing
from vpp_desk.markets.shanxi_response.pay import WindowRules
from vpp_desk.markets.shanxi_response.words import CLEARING_ID, DIRECTION, MARKET_ID, PRICE_UNIT, UP

_COLUMNS = (
    BIDDER,
    OURS,
    megawatts("bid_mw", "申报容量", "Bid", required=True, synonyms=("容量", "响应容量")),
    price("price", "申报价格", "Bid price", PRICE_UNIT, required=True, synonyms=("报价", "价格")),
)


@dataclass(frozen=True, kw_only=True)
class _Inputs:
    direction: str
    demand_mw: Decimal
    gap_mw: Decimal | None = None
    day: date | None = None


@dataclass(frozen=True, kw_only=True)
class _ListedBid:
    bidder: str
    bid_mw: Decimal
    price: Decimal
    ours: bool = False


def _run(source: Source, inputs: Row, listings: Mapping[str, Sequence[Row]]) -> Answer:
    given = as_record(_Inputs, inputs)
    bids = as_records(_ListedBid, listings["bids"])
    rules = WindowRules.of(source.rules(MARKET_ID), given.day or now().date(), given.direction)
    faults: list[Finding] = []
    for position, bid in enumerate(bids, 1):
        faults += cap_error(bid.price, rules.price_cap, position, "price")
    if faults:
        raise Refused(*in_listing("bids", faults))

    # Art. 20(6): the cheapest bids win, each at its own price, and equal prices share by capacity.
    cleared = clear_pro_rata([offer(bid.bid_mw, bid.price, bool(bid.ours)) for bid in bids], given.demand_mw)
    pay_fen = [
        fen(won_mw * each.price * rules.duration_hours)
        for each, won_mw in zip(cleared.offers, cleared.taken, strict=True)
    ]

    # Art. 25: a gap below the total won calls every winner in proportion.
    called_mw = None if given.gap_mw is None else pro_rata(given.gap_mw, cleared.taken)

    grid = _merit_grid(bids, cleared, called_mw, pay_fen)
    return Answer(_figures(cleared, called_mw, pay_fen), [grid], cleared.supply_curve("MW", PRICE_UNIT))


def _figures(
    cleared: Clearing, called_mw: Sequence[Fraction] | None, pay_fen: Sequence[int]
) -> list[tuple[Words, Words]]:
    ours = [index for index, each in enumerate(cleared.offers) if each.ours]
    highest_price = "—" if cleared.price is None else quantity(cleared.price, unit_label(PRICE_UNIT), 6)
    figures: list[tuple[Words, Words]] = [
        (msg("Highest price accepted"), highest_price),
        (msg("We win"), in_mw(cleared.ours)),
        (msg("Our compensation"), in_yuan(sum(pay_fen[index] for index in ours))),
        (msg("Cost of the window"), in_yuan(sum(pay_fen))),
    ]
    if called_mw is not None:
        figures.append((msg("We are called for"), in_mw(exact_sum(called_mw[index] for index in ours))))
    if cleared.shortage:
        figures.append((msg("Left for a later stage"), in_mw(cleared.shortage)))
    return figures


def _merit_grid(
    bids: Sequence[_ListedBid], cleared: Clearing, called_mw: Sequence[Fraction] | None, pay_fen: Sequence[int]
) -> Grid:
    fields = (
        *map(field_of, _COLUMNS),
        Field(msg("Won (MW)"), 3),
        Field(msg("Called (MW)"), 3),
        Field(msg("Compensation (yuan)"), 2),
    )
    rows = []
    for index in cleared.order:
        bid = bids[index]
        own_call_mw = None if called_mw is None else called_mw[index]
        outcome = (cleared.taken[index], own_call_mw, yuan(pay_fen[index]))
        rows.append((bid.bidder, OURS.shown(bid.ours), bid.bid_mw, bid.price, *outcome))
    return Grid(msg("Order of merit"), fields, rows)


def _example(bidder: str, *, bid_mw: int, price: int) -> Row:
    return {"bidder": bidder, "ours": "我方" in bidder, "bid_mw": Decimal(bid_mw), "price": Decimal(price)}


_EXAMPLE_BIDS = [
    _example("示例对手甲", bid_mw=30, price=80),
    _example("示例对手乙", bid_mw=25, price=110),
    _example("示例我方", bid_mw=8, price=140),
    _example("示例对手丙", bid_mw=24, price=140),
    _example("示例对手丁", bid_mw=40, price=185),
]

CLEARING = Calculator(
    id=CLEARING_ID,
    title=msg("Auction and calls"),
    description=msg(
        "The cheapest bids are taken up to the demand, each at its own price, and equal prices share by capacity. "
        "A gap below the total calls everyone in proportion (Art. 20, 25)."
    ),
    inputs=(
        DIRECTION,
        megawatts("demand_mw", "系统调节需求", "Demand", required=True),
        megawatts("gap_mw", "运行日电力缺口", "Gap on the day", note=msg("Optional: to see who is called")),
        RULES_DAY,
    ),
    run=_run,
    example={"direction": UP, "demand_mw": Decimal(75), "gap_mw": Decimal(45)},
    listings=(Listing("bids", msg("All bids"), _COLUMNS, _EXAMPLE_BIDS),),
    clears=True,
)
