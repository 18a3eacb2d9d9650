"""The simulator of one period's clearing. Its rules are in `auction`."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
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
from vpp_desk.core.typed_rows import as_record, as_records
from vpp_desk.markets.common.calculators import RULES_DAY, in_listing
from vpp_desk.markets.common.clearing import BIDDER, OURS
from vpp_desk.markets.common.formatting import in_mw, in_yuan, quantity
from vpp_desk.markets.interface.calculators import Answer, Calculator, Listing
from vpp_desk.markets.shanxi_reserve.bids import Bid, BidLimits, bid_faults
from vpp_desk.markets.shanxi_reserve.calculators.auction import (
    REST_OF_GRID,
    AuctionResult,
    Supplier,
    clear,
    single_price,
    zonal_prices,
)
from vpp_desk.markets.shanxi_reserve.tables import BID, BID_PRICE, LOWER, PERIOD, RAMP, UPPER, unknown_period
from vpp_desk.markets.shanxi_reserve.words import (
    CLEARING_ID,
    JUDGEMENT_FIELD,
    LEFT_FOR_SPOT_FIELD,
    MARKET_ID,
    PRICE_UNIT,
    Period,
    periods,
)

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

_Prices = Mapping[str, Fraction | None]


@dataclass(frozen=True, kw_only=True)
class _Inputs:
    period: int  # its first hour
    demand_mw: Decimal
    zonal_prices: bool = False
    day: date | None = None


@dataclass(frozen=True, kw_only=True)
class _ListedBid(Bid):
    bidder: str
    ours: bool = False
    zone: str | None = None
    headroom_mw: Decimal | None = None  # given only for a unit that won regulation
    stopped: bool = False

    @property
    def absence(self) -> Words | None:
        """Why the supplier takes no part in the clearing (Art. 31), or None if it does."""
        if self.stopped:
            return msg("Left out: stopped")
        if self.headroom_mw is not None:
            return msg("Left out: won regulation")
        return None


@dataclass(frozen=True, kw_only=True)
class _ZoneMinimum:
    zone: str
    minimum_mw: Decimal


def _run(source: Source, inputs: Row, listings: Mapping[str, Sequence[Row]]) -> Answer:
    given = as_record(_Inputs, inputs)
    bids = as_records(_ListedBid, listings["bids"])
    zones = as_records(_ZoneMinimum, listings.get("zones", ()))
    rules = source.rules(MARKET_ID)
    day = given.day or now().date()
    day_periods = periods(rules, day)
    if given.period not in day_periods:
        raise Refused(unknown_period(day_periods))
    period = day_periods[given.period]
    faults = in_listing("bids", _bid_faults(rules, day, period, bids)) + in_listing("zones", _zone_faults(zones))
    if faults:
        raise Refused(*faults)

    # Art. 32: the headroom of regulation units counts as reserve already.
    headroom_mw = exact_sum(bid.headroom_mw or 0 for bid in bids if not bid.stopped)
    demand_mw = max(Fraction(given.demand_mw) - headroom_mw, Fraction(0))

    suppliers = [_supplier(BidLimits.of(rules, day, period, bid), bid) for bid in bids if not bid.absence]
    result = clear(suppliers, demand_mw, {each.zone: Fraction(each.minimum_mw) for each in zones})
    prices = zonal_prices(suppliers, result) if given.zonal_prices else single_price(result)
    pay_fen = _pay_fen(period, suppliers, result, prices)
    supply = result.cleared.supply_curve("MW", PRICE_UNIT)
    return Answer(_figures(result, prices, pay_fen), [_merit_grid(bids, result, pay_fen)], supply)


def _bid_faults(rules: Rules, day: date, period: Period, bids: Sequence[_ListedBid]) -> Iterator[Finding]:
    for position, bid in enumerate(bids, 1):
        if not bid.absence:
            yield from bid_faults(BidLimits.of(rules, day, period, bid), bid, position)


def _zone_faults(zones: Sequence[_ZoneMinimum]) -> Iterator[Finding]:
    seen = set()
    for position, each in enumerate(zones, 1):
        if each.zone in seen:
            yield error("duplicate-key", msg("This zone is listed twice"), position, _ZONE.id)
        seen.add(each.zone)


def _supplier(limits: BidLimits, bid: _ListedBid) -> Supplier:
    return Supplier(limits.offered(bid, ours=bool(bid.ours)), limits.range_mw, bid.zone or REST_OF_GRID)


def _pay_fen(period: Period, suppliers: Sequence[Supplier], result: AuctionResult, prices: _Prices) -> list[int]:
    """Cleared capacity is paid its zone's price, and forced capacity the cap (Art. 43)."""
    pay_fen = []
    for supplier, cleared_mw, forced_mw in zip(suppliers, result.cleared.taken, result.forced_mw, strict=True):
        price = prices.get(supplier.zone, prices[REST_OF_GRID]) or 0
        hourly_yuan = cleared_mw * price + forced_mw * period.price_cap
        pay_fen.append(fen(hourly_yuan * period.hours))
    return pay_fen


def _figures(result: AuctionResult, prices: _Prices, pay_fen: Sequence[int]) -> list[tuple[Words, Words]]:
    cleared = result.cleared
    ours = [index for index, offer in enumerate(cleared.offers) if offer.ours]
    our_forced_mw = exact_sum(result.forced_mw[index] for index in ours)
    figures = [
        *_price_figures(prices),
        (msg("Demand after regulation headroom"), in_mw(cleared.demand)),
        (msg("We win"), in_mw(cleared.ours + our_forced_mw)),
        (msg("Our compensation"), in_yuan(sum(pay_fen[index] for index in ours))),
    ]
    shown_if_any = [
        (msg("Forced in all"), exact_sum(result.forced_mw)),
        (msg("Unmet even so"), result.unmet_mw),
        (msg("Above the demand, for the zones"), cleared.total - cleared.demand),
        *((msg("Zone {zone} is short by", zone=zone), mw) for zone, mw in result.zones_short_mw.items()),
    ]
    return figures + [(label, in_mw(mw)) for label, mw in shown_if_any if mw > 0]


def _price_figures(prices: _Prices) -> Iterator[tuple[Words, Words]]:
    for zone, price in prices.items():
        if zone != REST_OF_GRID:
            label = msg("Price in zone {zone}", zone=zone)
        elif len(prices) > 1:
            label = msg("Price elsewhere")
        else:
            label = msg("Marginal price")
        yield label, "—" if price is None else quantity(price, unit_label(PRICE_UNIT))


def _merit_grid(bids: Sequence[_ListedBid], result: AuctionResult, pay_fen: Sequence[int]) -> Grid:
    """The suppliers that take part come in order of merit, and those that are left out follow."""
    figure_fields = (
        field_of(BID),
        field_of(BID_PRICE),
        Field(msg("Won (MW)"), 3),
        Field(msg("Forced (MW)"), 3),
        Field(msg("Compensation (yuan)"), 2),
        LEFT_FOR_SPOT_FIELD,
    )
    taking_part = [bid for bid in bids if not bid.absence]
    rows: list[Sequence[object]] = []
    for index in result.cleared.order:
        bid = taking_part[index]
        offer = result.cleared.offers[index]
        cleared_mw = result.cleared.taken[index]
        forced_mw = result.forced_mw[index]
        left_mw = Fraction(bid.upper_mw) - cleared_mw - forced_mw
        figures = (offer.capacity, offer.price, cleared_mw, forced_mw, yuan(pay_fen[index]), left_mw)
        note = msg("Default bid") if bid.bid_mw is None else None
        rows.append((bid.bidder, OURS.shown(bid.ours), bid.zone, *figures, note))
    no_figures = [None] * len(figure_fields)
    rows += [(bid.bidder, OURS.shown(bid.ours), bid.zone, *no_figures, bid.absence) for bid in bids if bid.absence]
    fields = (field_of(BIDDER), field_of(OURS), field_of(_ZONE), *figure_fields, JUDGEMENT_FIELD)
    return Grid(msg("Order of merit"), fields, rows)


def _example(bidder: str, zone: str, **figures: int) -> Row:
    blanks = dict.fromkeys(column.id for column in _COLUMNS)
    named = {"bidder": bidder, "ours": "我方" in bidder, "zone": zone, "stopped": False}
    return blanks | named | {name: Decimal(value) for name, value in figures.items()}


_EXAMPLE_BIDS = [
    _example("示例火电甲", "北部", bid_mw=150, bid_price=8, upper_mw=600, lower_mw=300),
    _example("示例火电乙", "北部", bid_mw=120, bid_price=15, upper_mw=600, lower_mw=300),
    _example("示例我方", "中部", bid_mw=12, bid_price=15, upper_mw=18, lower_mw=0),
    _example("示例火电丙", "南部", bid_mw=90, bid_price=22, upper_mw=350, lower_mw=170),
    _example("示例储能", "南部", upper_mw=100, lower_mw=0),
    _example("示例调频机组", "中部", upper_mw=600, lower_mw=300, headroom_mw=80),
]
_EXAMPLE_ZONES = [{"zone": "南部", "minimum_mw": Decimal(60)}]

CLEARING = Calculator(
    id=CLEARING_ID,
    title=msg("Reserve clearing"),
    description=msg(
        "Cheapest first, with each zone's minimum met; the dearest accepted bid sets the price. "
        "If the bids fall short, the rest is forced on the suppliers at the cap (Art. 31–38)."
    ),
    inputs=(
        PERIOD,
        megawatts("demand_mw", "全网备用需求", "System demand for reserve", required=True),
        _ZONAL,
        RULES_DAY,
    ),
    run=_run,
    example={"period": 16, "demand_mw": Decimal(400)},
    listings=(
        Listing("bids", msg("All bids"), _COLUMNS, _EXAMPLE_BIDS),
        Listing("zones", msg("Zonal minimums"), (replace(_ZONE, required=True), _MINIMUM), _EXAMPLE_ZONES),
    ),
    clears=True,
)
