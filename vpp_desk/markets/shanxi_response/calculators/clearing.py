"""One window's auction, paid as bid (Art. 20), and the calls that a gap makes of it (Art. 25)."""

from collections.abc import Mapping, Sequence
from decimal import Decimal

from vpp_desk.core.clock import now
from vpp_desk.core.columns import Row, megawatts, price, unit_label
from vpp_desk.core.findings import Refused
from vpp_desk.core.grids import Field, Grid, field_of
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.money import exact_sum, fen, yuan
from vpp_desk.core.source import Source
from vpp_desk.markets.common.calculators import RULES_DAY, in_listing
from vpp_desk.markets.common.clearing import BIDDER, OURS, clear_pro_rata, offer, pro_rata
from vpp_desk.markets.common.formatting import in_mw, in_yuan, quantity
from vpp_desk.markets.common.price_cap import cap_error
from vpp_desk.markets.interface.calculators import Answer, Calculator, Listing
from vpp_desk.markets.shanxi_response.terms import DIRECTION, MARKET_ID, PRICE_UNIT, UP, WindowRules

_COLUMNS = (
    BIDDER,
    OURS,
    megawatts("bid_mw", "申报容量", "Bid", required=True, synonyms=("容量", "响应容量")),
    price("price", "申报价格", "Bid price", PRICE_UNIT, required=True, synonyms=("报价", "价格")),
)


def _run(source: Source, inputs: Row, listings: Mapping[str, Sequence[Row]]) -> Answer:
    rules = WindowRules.of(source.rules(MARKET_ID), inputs.get("day") or now().date(), inputs["direction"])
    bids = listings["bids"]
    if faults := [
        each for at, row in enumerate(bids, 1) for each in cap_error(row["price"], rules.price_cap, at, "price")
    ]:
        raise Refused(*in_listing("bids", faults))
    cleared = clear_pro_rata(
        [offer(row["bid_mw"], row["price"], bool(row.get("ours"))) for row in bids], inputs["demand_mw"]
    )
    hours = rules.duration_hours
    gap = inputs.get("gap_mw")
    called = pro_rata(gap or 0, cleared.taken)
    pay = [fen(won * each.price * hours) for each, won in zip(cleared.offers, cleared.taken, strict=True)]
    ours = [index for index, each in enumerate(cleared.offers) if each.ours]
    figures: list[tuple[Words, Words]] = [
        (
            msg("Highest price accepted"),
            "—" if cleared.price is None else quantity(cleared.price, unit_label(PRICE_UNIT), 6),
        ),
        (msg("We win"), in_mw(cleared.ours)),
        (msg("Our compensation"), in_yuan(sum(pay[index] for index in ours))),
        (msg("Cost of the window"), in_yuan(sum(pay))),
    ]
    if gap is not None:
        figures.append((msg("We are called for"), in_mw(exact_sum(called[index] for index in ours))))
    if cleared.shortage:
        figures.append((msg("Left for a later stage"), in_mw(cleared.shortage)))
    results = (Field(msg("Won (MW)"), 3), Field(msg("Called (MW)"), 3), Field(msg("Compensation (yuan)"), 2))
    rows = [
        (
            bids[at]["bidder"],
            OURS.shown(bids[at].get("ours")),
            bids[at]["bid_mw"],
            bids[at]["price"],
            cleared.taken[at],
            None if gap is None else called[at],
            yuan(pay[at]),
        )
        for at in cleared.order
    ]
    grid = Grid(msg("Order of merit"), (*map(field_of, _COLUMNS), *results), rows)
    return Answer(figures, [grid], cleared.supply_curve("MW", PRICE_UNIT))


_EXAMPLE = (
    ("示例对手甲", 30, 80),
    ("示例对手乙", 25, 110),
    ("示例我方", 8, 140),
    ("示例对手丙", 24, 140),
    ("示例对手丁", 40, 185),
)
CLEARING = Calculator(
    f"{MARKET_ID}.clearing",
    msg("Auction and calls"),
    msg(
        "The cheapest bids are taken up to the demand, each at its own price, and equal prices share by capacity. "
        "A gap below the total calls everyone in proportion (Art. 20, 25)."
    ),
    (
        DIRECTION,
        megawatts("demand_mw", "系统调节需求", "Demand", required=True),
        megawatts("gap_mw", "运行日电力缺口", "Gap on the day", note=msg("Optional: to see who is called")),
        RULES_DAY,
    ),
    _run,
    {"direction": UP, "demand_mw": Decimal(75), "gap_mw": Decimal(45)},
    (
        Listing(
            "bids",
            msg("All bids"),
            _COLUMNS,
            [
                {"bidder": name, "ours": "我方" in name, "bid_mw": Decimal(mw), "price": Decimal(p)}
                for name, mw, p in _EXAMPLE
            ],
        ),
    ),
    clears=True,
)
