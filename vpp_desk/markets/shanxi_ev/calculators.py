"""Matching one quarter hour (§2.2.2), and settling one (§2.2.3, §2.3)."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from vpp_desk.core.clock import first_day, now
from vpp_desk.core.columns import MONTH, Column, Row, kilowatts, percent, price, unit_label
from vpp_desk.core.findings import Refused, error
from vpp_desk.core.grids import Field, Grid, field_of
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.money import fen, plain, scaled, yuan
from vpp_desk.core.parties import Terms
from vpp_desk.core.source import Source
from vpp_desk.markets.common.clearing import BIDDER, OURS
from vpp_desk.markets.common.formatting import in_yuan, quantity
from vpp_desk.markets.interface.calculators import Answer, Calculator, Listing
from vpp_desk.markets.shanxi_ev import sheets
from vpp_desk.markets.shanxi_ev.evaluation import exact_day
from vpp_desk.markets.shanxi_ev.matching import match, shared_kw
from vpp_desk.markets.shanxi_ev.review import verdict
from vpp_desk.markets.shanxi_ev.slots import Slot, Station, Stations, Trade
from vpp_desk.markets.shanxi_ev.tables import LISTINGS, NOTICES, PLANS, SUPPLY
from vpp_desk.markets.shanxi_ev.terms import DIVIDEND, DIVIDEND_NAME, MARKET_ID, PRICE_UNIT

_STATION = replace(BIDDER, chinese="充电场站", english="Station")
_OFFERS = (_STATION, OURS, kilowatts("offered_kw", "可响应电力", "Increase offered", required=True))
_LISTED = LISTINGS.columns[1:]
_TRADED = SUPPLY.columns[2:]
_MATCHED = Field(msg("Power traded (kW)"), 3, True)


def _examples(columns: Sequence[Column], *rows: tuple) -> list[Row]:
    return [{c.id: c.typed(c.store(value)) for c, value in zip(columns, row, strict=True)} for row in rows]


def _generators(source: Source, month: str | None, typed: Sequence[Row]) -> Sequence[Row]:
    if not month:
        return typed
    if listed := source.rows(LISTINGS, first_day(month), first_day(month)):
        return listed
    raise Refused(error("no-listing", msg("No listing prices are recorded for {month}", month=month), column="month"))


def _match(source: Source, inputs: Row, listings: Mapping[str, Sequence[Row]]) -> Answer:
    stations = listings.get("bids", ())
    generators = _generators(source, inputs.get("month"), listings.get("generators", ()))
    offered_kw = [row["offered_kw"] for row in stations]
    found = match(
        inputs["curtailed_kw"], sum(offered_kw), [(r.get("listed_kw"), r["listing_price"]) for r in generators]
    )
    clearing = found.clearing
    planned = list(zip(stations, shared_kw(clearing.total, offered_kw), strict=True))
    mean = f"{plain(clearing.paid_as_bid() / clearing.total, 4)} {unit_label(PRICE_UNIT)}" if clearing.total else "—"
    figures: list[tuple[Words, Words]] = [
        (msg("Power traded"), quantity(clearing.total, "kW")),
        (msg("We win"), quantity(sum(kw for row, kw in planned if row.get("ours")), "kW")),
        (msg("Purchase price"), mean),
        (msg("Still curtailed"), quantity(Fraction(inputs["curtailed_kw"]) - clearing.total, "kW")),
    ]
    sold = [[*(generators[i].get(column.id) for column in _LISTED), found.generators_kw[i]] for i in clearing.order]
    bought = [[row["bidder"], OURS.shown(row.get("ours")), row["offered_kw"], kw] for row, kw in planned]
    grids = [
        Grid(msg("Generators, cheapest first"), [*map(field_of, _LISTED), _MATCHED], sold),
        Grid(msg("Stations, in proportion"), [*map(field_of, _OFFERS), _MATCHED], bought),
    ]
    return Answer(figures, grids, replace(clearing.supply_curve("kW", PRICE_UNIT), others=msg("Generators' listings")))


MATCHING = Calculator(
    f"{MARKET_ID}.matching",
    msg("Day-ahead matching"),
    msg("One quarter hour trades the smaller of demand and offer. The cheapest generators fill it first (§2.2.2)."),
    (
        NOTICES.by_id["curtailed_kw"],
        replace(MONTH, required=False, note=msg("Takes that month's listing in place of the generators typed here")),
    ),
    _match,
    {"curtailed_kw": Decimal(9000)},
    (
        Listing(
            "bids",
            msg("Stations' offers"),
            _OFFERS,
            _examples(
                _OFFERS, ("示例公交场站", True, 4200), ("示例公共充电站", True, 2800), ("示例其他聚合商", False, 5000)
            ),
        ),
        Listing(
            "generators",
            msg("Generators' listings"),
            _LISTED,
            _examples(_LISTED, ("示例风电甲", 120, 4000), ("示例光伏", 150, 3500), ("示例风电乙", 185, 9000)),
        ),
    ),
    clears=True,
)

_RESPONSES = (
    _STATION,
    PLANS.by_id["increase_kw"],
    kilowatts("baseline_kw", "非互动用电", "Baseline", required=True, low=-(10**9)),
    kilowatts("load_kw", "实际负荷", "Actual load", required=True, low=-(10**9)),
    price("price", "基准电价", "Base price", PRICE_UNIT, required=True),
    price("network_price", "输配电价及基金", "Network charges and levies", PRICE_UNIT, required=True),
    percent("member_gain_pct", "红利传导比例", "Share passed on", required=True),
)


def _settle(source: Source, inputs: Row, listings: Mapping[str, Sequence[Row]]) -> Answer:
    rows = [row for row in listings.get("stations", ()) if row["increase_kw"]]
    sold = [row for row in listings.get("trades", ()) if row["traded_kw"]]
    if not rows or not sold:
        raise Refused(msg("Give at least one station with a planned increase, and one generator's trade"))
    powers = ("increase_kw", "load_kw", "baseline_kw")
    stations = [Station._make((row["bidder"], *(scaled(row[name], 6) for name in powers), 1, False)) for row in rows]
    trades = [Trade(row["generator"], Fraction(row["traded_kw"]), Fraction(row["price"])) for row in sold]
    slot = Slot(0, Stations.of(stations), trades, source.rules(MARKET_ID).number("valid_pct", now().date()) / 100)
    days = [
        exact_day([(slot, s)], Terms.of({**row, "package": DIVIDEND})) for s, row in zip(stations, rows, strict=True)
    ]
    bills = [
        [
            row["bidder"],
            bill.part.added_kwh,
            bill.part.bought_kwh,
            bill.charge_yuan,
            bill.network_yuan,
            bill.part.cost_yuan,
            yuan(pool_fen),
            yuan(member_fen),
        ]
        for row, (bill, pool_fen, member_fen) in zip(rows, days, strict=True)
    ]
    cut = [(each, slot.bought_kwh * slot.share_of(each)) for each in trades]
    payments = [[each.generator, each.traded_kw / 4, kwh, yuan(fen(kwh * each.price / 1000))] for each, kwh in cut]
    pool_fen = sum(each.pool_fen for each in days)
    members_fen = sum(each.member_fen for each in days)
    figures: list[tuple[Words, Words]] = [
        (verdict(slot), msg("Valid slot") if slot.valid else msg("Void slot")),
        (DIVIDEND_NAME, in_yuan(pool_fen)),
        (msg("Passed on to stations"), in_yuan(members_fen)),
        (msg("Kept by the operator"), in_yuan(pool_fen - members_fen)),
    ]
    amounts = sheets.CHARGE, sheets.NETWORK, sheets.COST, sheets.DIVIDEND, sheets.PASSED
    grids = [
        Grid(msg("Bills and dividends"), [field_of(_STATION), sheets.ADDED, sheets.BOUGHT, *amounts], bills),
        Grid(msg("Generators' payments"), [sheets.GENERATOR, sheets.TRADED, sheets.BOUGHT, sheets.COST], payments),
    ]
    return Answer(figures, grids)


SLOT_BILLS = Calculator(
    f"{MARKET_ID}.slot_bills",
    msg("Bills of a quarter hour"),
    msg("The test of validity, the generators' proportional cut, and each station's bill and dividend (§2.3)."),
    (),
    _settle,
    listings=(
        Listing(
            "stations",
            msg("Stations' responses"),
            _RESPONSES,
            _examples(
                _RESPONSES,
                ("示例公交场站", 3000, 2000, 4800, 510, 170, 70),
                ("示例公共充电站", 2000, 3000, 4400, 560, 170, 60),
            ),
        ),
        Listing(
            "trades",
            msg("Generators' trades"),
            _TRADED,
            _examples(_TRADED, ("示例风电", 4000, 120), ("示例光伏", 1000, 150)),
        ),
    ),
)
