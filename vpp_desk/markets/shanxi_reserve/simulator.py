"""The clearing of one period as a calculator."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from fractions import Fraction

from vpp_desk.core.clock import now
from vpp_desk.core.columns import Column, Kind, Row, megawatts, unit_label
from vpp_desk.core.findings import Finding, Refused, error
from vpp_desk.core.grids import Field, Grid, field_of
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.money import exact_sum, fen, yuan
from vpp_desk.core.rules import Rules
from vpp_desk.core.source import Source
from vpp_desk.markets.common.calculators import RULES_DAY, in_listing
from vpp_desk.markets.common.clearing import BIDDER, OURS, offer
from vpp_desk.markets.common.formatting import in_mw, in_yuan, quantity
from vpp_desk.markets.interface.calculators import Answer, Calculator, Listing
from vpp_desk.markets.shanxi_reserve.clearing import Result, Supplier, clear, zonal_prices
from vpp_desk.markets.shanxi_reserve.limits import Limits, bid_faults
from vpp_desk.markets.shanxi_reserve.tables import BID, BID_PRICE, LOWER, PERIOD, RAMP, UPPER, unknown_period
from vpp_desk.markets.shanxi_reserve.terms import MARKET_ID, PRICE_UNIT, Period, periods

_ZONE = Column("zone", "分区", "Zone")
_COLUMNS = (
    BIDDER,
    OURS,
    replace(BID, note=msg("Blank for the default bid: the most, at the cap")),
    BID_PRICE,
    UPPER,
    LOWER,
    replace(RAMP, required=False, note=msg("No limit if blank")),
    _ZONE,
    megawatts(
        "headroom_mw", "调频预留上调容量", "Regulation headroom", note=msg("Only for a unit that won regulation")
    ),
    Column("stopped", "停机或启停中", "Stopped", Kind.FLAG),
)
_ZONAL = Column(
    "zonal_prices",
    "分区定价",
    "Zonal prices",
    Kind.FLAG,
    note=msg("A zone whose minimum binds has a price of its own (Art. 36)"),
)
_MINIMUM = megawatts("minimum_mw", "分区备用需求", "Zone's minimum", required=True)


def _absence(row: Row) -> Words | None:
    if row.get("stopped"):
        return msg("Left out: stopped")
    return None if row.get("headroom_mw") is None else msg("Left out: won regulation")


def _faults(rules: Rules, day: date, period: Period, bids: Sequence[Row], zones: Sequence[Row]) -> Iterator[Finding]:
    for position, row in enumerate(bids, 1):
        if not _absence(row):
            yield from in_listing("bids", bid_faults(Limits.of(rules, day, period, row), row, position))
    names = [row["zone"] for row in zones]
    for index, name in enumerate(names):
        if name in names[:index]:
            yield from in_listing(
                "zones", [error("duplicate-key", msg("This zone is listed twice"), index + 1, "zone")]
            )


def _run(source: Source, inputs: Row, listings: Mapping[str, Sequence[Row]]) -> Answer:
    rules = source.rules(MARKET_ID)
    day = inputs.get("day") or now().date()
    bids = listings["bids"]
    zones = listings.get("zones", ())
    known = periods(rules, day)
    if (period := known.get(inputs["period"])) is None:
        raise Refused(unknown_period(known))
    if faults := list(_faults(rules, day, period, bids, zones)):
        raise Refused(*faults)
    present = [row for row in bids if not _absence(row)]
    suppliers = []
    for row in present:
        limits = Limits.of(rules, day, period, row)
        suppliers.append(
            Supplier(offer(*limits.as_cleared(row), bool(row.get("ours"))), limits.range_mw, row.get("zone") or "")
        )
    headroom = exact_sum(row.get("headroom_mw") or 0 for row in bids if not row.get("stopped"))
    demand = max(Fraction(inputs["demand_mw"]) - headroom, Fraction(0))
    result = clear(suppliers, demand, {row["zone"]: Fraction(row["minimum_mw"]) for row in zones})
    prices = zonal_prices(suppliers, result) if inputs.get(_ZONAL.id) else {"": result.cleared.price}
    hours = period.end_hour - period.first_hour
    pay = [
        fen((won * (prices.get(each.zone, prices[""]) or 0) + forced * period.price_cap) * hours)
        for each, won, forced in zip(suppliers, result.cleared.taken, result.forced, strict=True)
    ]
    grid = _grid(present, [row for row in bids if _absence(row)], result, pay)
    return Answer(_figures(result, prices, pay), [grid], result.cleared.supply_curve("MW", PRICE_UNIT))


def _figures(result: Result, prices: Mapping[str, Fraction | None], pay: Sequence[int]) -> list[tuple[Words, Words]]:
    cleared = result.cleared
    ours = [index for index, each in enumerate(cleared.offers) if each.ours]
    general = msg("Price elsewhere") if len(prices) > 1 else msg("Marginal price")
    figures: list[tuple[Words, Words]] = [
        *(
            (
                msg("Price in zone {zone}", zone=zone) if zone else general,
                "—" if price is None else quantity(price, unit_label(PRICE_UNIT)),
            )
            for zone, price in prices.items()
        ),
        (msg("Demand after regulation headroom"), in_mw(cleared.demand)),
        (msg("We win"), in_mw(cleared.ours + exact_sum(result.forced[index] for index in ours))),
        (msg("Our compensation"), in_yuan(sum(pay[index] for index in ours))),
    ]
    extras = (
        (msg("Forced in all"), exact_sum(result.forced)),
        (msg("Unmet even so"), result.unmet_mw),
        (msg("Above the demand, for the zones"), cleared.total - cleared.demand),
        *((msg("Zone {zone} is short by", zone=zone), mw) for zone, mw in result.zones_short.items()),
    )
    return figures + [(label, in_mw(mw)) for label, mw in extras if mw > 0]


def _grid(present: Sequence[Row], absent: Sequence[Row], result: Result, pay: Sequence[int]) -> Grid:
    def named(row: Row) -> tuple[str, str, str | None]:
        return row["bidder"], OURS.shown(row.get("ours")), row.get("zone")

    rows: list[Sequence[object]] = []
    for at in result.cleared.order:
        row = present[at]
        made = result.cleared.offers[at]
        won = result.cleared.taken[at]
        forced = result.forced[at]
        note = msg("Default bid") if row.get("bid_mw") is None else None
        left = Fraction(row["upper_mw"]) - won - forced
        rows.append((*named(row), made.capacity, made.price, won, forced, yuan(pay[at]), left, note))
    rows += [(*named(row), *[None] * 6, _absence(row)) for row in absent]
    fields = (
        *map(field_of, (BIDDER, OURS, _ZONE, BID, BID_PRICE)),
        *(Field(label, 3) for label in (msg("Won (MW)"), msg("Forced (MW)"))),
        Field(msg("Compensation (yuan)"), 2),
        Field(msg("Left for the spot market (MW)"), 3),
        Field(msg("Judgement")),
    )
    return Grid(msg("Order of merit"), fields, rows)


def _example(
    name: str, bid: int | None, price: int | None, upper: int, lower: int, zone: str, headroom: int | None = None
) -> Row:
    figures = {"bid_mw": bid, "bid_price": price, "upper_mw": upper, "lower_mw": lower, "headroom_mw": headroom}
    named = {"bidder": name, "ours": "我方" in name, "zone": zone, "stopped": False, "ramp_mw": None}
    return named | {key: None if value is None else Decimal(value) for key, value in figures.items()}


CLEARING = Calculator(
    f"{MARKET_ID}.clearing",
    msg("Reserve clearing"),
    msg(
        "Cheapest first, with each zone's minimum met; the dearest accepted bid sets the price. "
        "If the bids fall short, the rest is forced on the suppliers at the cap (Art. 31–38)."
    ),
    (PERIOD, megawatts("demand_mw", "全网备用需求", "System demand for reserve", required=True), _ZONAL, RULES_DAY),
    _run,
    {"period": 16, "demand_mw": Decimal(400)},
    (
        Listing(
            "bids",
            msg("All bids"),
            _COLUMNS,
            [
                _example("示例火电甲", 150, 8, 600, 300, "北部"),
                _example("示例火电乙", 120, 15, 600, 300, "北部"),
                _example("示例我方", 12, 15, 18, 0, "中部"),
                _example("示例火电丙", 90, 22, 350, 170, "南部"),
                _example("示例储能", None, None, 100, 0, "南部"),
                _example("示例调频机组", None, None, 600, 300, "中部", 80),
            ],
        ),
        Listing(
            "zones",
            msg("Zonal minimums"),
            (replace(_ZONE, required=True), _MINIMUM),
            [{"zone": "南部", "minimum_mw": Decimal(60)}],
        ),
    ),
    clears=True,
)
