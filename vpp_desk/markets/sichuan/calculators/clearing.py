"""Simulators that clear our bids with rivals', hour by hour: day-ahead (§4.5) and monthly reserve (§3.4)."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction

from vpp_desk.core.clock import now
from vpp_desk.core.columns import HOUR, Column, Row, kilowatts, price, unit_label
from vpp_desk.core.findings import Finding, Refused, error
from vpp_desk.core.grids import Field, Grid, field_of
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.money import fen
from vpp_desk.core.source import Source
from vpp_desk.core.typed_rows import as_record, as_records
from vpp_desk.markets.common.calculators import RULES_DAY, in_listing
from vpp_desk.markets.common.clearing import BID_AT, BIDDER, OURS, Clearing, Offer, clear_whole, offer
from vpp_desk.markets.common.formatting import in_yuan, trimmed_range
from vpp_desk.markets.common.price_cap import above_cap
from vpp_desk.markets.interface.calculators import Answer, Calculator, Listing
from vpp_desk.markets.sichuan.words import MARKET_ID, PRICE_UNIT, RESERVE_PRICE_UNIT

_BIDS = "bids"
_DEMANDS = "demands"
_HOUR = replace(HOUR, required=False, note=msg("Blank for every hour"))
_CAPACITY = kilowatts(
    "bid_kw", "申报容量", "Bid", required=True, synonyms=("容量", "可响应容量", "备用容量", "capacity")
)
_DEMAND = kilowatts("demand_kw", "需求容量", "Demand", required=True)
_EXAMPLE_BIDDERS = (  # a name, whether it is ours, and its capacity in kW
    ("示例对手甲", False, 30_000),
    ("示例我方一", True, 12_000),
    ("示例对手乙", False, 25_000),
    ("示例我方二", True, 8_000),
    ("示例对手丙", False, 40_000),
    ("示例对手丁", False, 20_000),
)


def bid_price(unit: str, required: bool = True) -> Column:
    return price("price", "申报价格", "Bid price", unit, required=required, synonyms=("报价", "价格"))


@dataclass(frozen=True, kw_only=True)
class SimulatedBid:
    """A row of a simulator's list of bids."""

    bidder: str
    ours: bool | None = None
    hour: int | None = None  # None for every hour
    bid_kw: Decimal
    price: Decimal
    bid_at: datetime | None = None

    def as_row(self) -> Row:
        return dict(vars(self))


@dataclass(frozen=True, kw_only=True)
class _Inputs:
    demand_kw: Decimal
    day: date | None = None


@dataclass(frozen=True, kw_only=True)
class _HourDemand:
    """An hour whose demand is not the common one."""

    hour: int
    demand_kw: Decimal


@dataclass(frozen=True)
class _ClearedHour:
    label: Words
    bids: Sequence[SimulatedBid]  # one for each of the clearing's offers
    clearing: Clearing


@dataclass(frozen=True, kw_only=True)
class _Auction:
    """How one of the two markets clears."""

    price_unit: str
    cap_parameter: str
    margin_parameter: str | None  # names the multiple of the demand that is cleared; None for the demand itself
    larger_first: bool  # whether the larger capacity comes first among bids of one price and time
    pays_for_energy: bool

    def run(self, source: Source, inputs: Row, listings: Mapping[str, Sequence[Row]]) -> Answer:
        given = as_record(_Inputs, inputs)
        bids = as_records(SimulatedBid, listings.get(_BIDS, ()))
        demands = as_records(_HourDemand, listings.get(_DEMANDS, ()))
        rules = source.rules(MARKET_ID)
        day = given.day or now().date()
        cap = rules.number(self.cap_parameter, day)
        errors = in_listing(_BIDS, _bid_errors(bids, cap)) + in_listing(_DEMANDS, _demand_errors(demands))
        if errors:
            raise Refused(*errors)
        margin = rules.number(self.margin_parameter, day) if self.margin_parameter else 1
        demands_kw: dict[int | None, Decimal] = {demand.hour: demand.demand_kw for demand in demands}
        cleared = []
        for hour in _hours_to_clear(bids, demands):
            demand_kw = Fraction(demands_kw.get(hour, given.demand_kw))
            cleared.append(self._clear(hour, bids, demand_kw * margin))
        return Answer(
            figures=self._figures([each.clearing for each in cleared]),
            grids=[self._merit_order_grid(cleared), self._hourly_grid(cleared)],
            supplies=[(each.label, each.clearing.supply_curve("kW", self.price_unit)) for each in cleared],
        )

    def _clear(self, hour: int | None, bids: Sequence[SimulatedBid], wanted_kw: Fraction) -> _ClearedHour:
        own_bids = [bid for bid in bids if bid.hour in (hour, None) and bid.bid_kw]
        clearing = clear_whole([self._offer(bid) for bid in own_bids], wanted_kw)
        label = HOUR.shown(hour) or msg("Every hour")
        return _ClearedHour(label, own_bids, clearing)

    def _offer(self, bid: SimulatedBid) -> Offer:
        """Among bids of one price, a bid without a time comes after those that have one."""
        time_rank = bid.bid_at or datetime.max
        size_rank = -bid.bid_kw if self.larger_first else 0
        return offer(bid.bid_kw, bid.price, ours=bool(bid.ours), tie=(time_rank, size_rank))

    def _figures(self, clearings: Sequence[Clearing]) -> list[tuple[Words, Words]]:
        prices = [each.price for each in clearings if each.price is not None]
        price_range = f"{trimmed_range(prices, 6)} {unit_label(self.price_unit)}" if prices else "—"
        won_kw = [each.ours for each in clearings]
        offered_kw = [each.offered_by_us for each in clearings]
        shortages_kw = [each.shortage for each in clearings]
        figures: list[tuple[Words, Words]] = [
            (msg("Clearing price"), price_range),
            (msg("We win"), f"{trimmed_range(won_kw)} kW"),
            (msg("We offer"), f"{trimmed_range(offered_kw)} kW"),
        ]
        if self.pays_for_energy:
            pay_fen = sum(fen(each.ours * (each.price or 0)) for each in clearings)
            figures.append((msg("Pay if delivered in full"), in_yuan(pay_fen)))
        if any(shortages_kw):
            figures.append((msg("Bids fall short by"), f"{trimmed_range(shortages_kw)} kW"))
        return figures

    def _hourly_grid(self, cleared: Sequence[_ClearedHour]) -> Grid:
        fields = [
            field_of(HOUR),
            field_of(price("price", "出清价格", "Clearing price", self.price_unit)),
            _kw_field(msg("To be cleared (kW)")),
            _kw_field(msg("Cleared (kW)")),
            _kw_field(msg("Won by us (kW)")),
            _kw_field(msg("Short (kW)")),
        ]
        rows = []
        for hour in cleared:
            clearing = hour.clearing
            rows.append([hour.label, clearing.price, clearing.demand, clearing.total, clearing.ours, clearing.shortage])
        return Grid(msg("Result by hour"), fields, rows)

    def _merit_order_grid(self, cleared: Sequence[_ClearedHour]) -> Grid:
        fields = [
            field_of(HOUR),
            Field(msg("Rank in merit"), 0),
            field_of(BIDDER),
            field_of(OURS),
            field_of(bid_price(self.price_unit)),
            field_of(_CAPACITY),
            _kw_field(msg("Cleared (kW)")),
            _kw_field(msg("Running total (kW)")),
        ]
        rows = []
        for hour in cleared:
            running_kw = Decimal(0)
            for rank, index in enumerate(hour.clearing.order, 1):
                bid = hour.bids[index]
                taken_kw = hour.clearing.taken[index]
                running_kw += bid.bid_kw
                ours = OURS.shown(bid.ours)
                rows.append([hour.label, rank, bid.bidder, ours, bid.price, bid.bid_kw, taken_kw, running_kw])
        return Grid(msg("Order of merit"), fields, rows)


def _kw_field(label: Words) -> Field:
    return Field(label, 2, trim=True)


def _hours_to_clear(bids: Sequence[SimulatedBid], demands: Sequence[_HourDemand]) -> Sequence[int | None]:
    """The hours that a bid or a demand names. If none is named, one clearing stands for every hour."""
    hours = {bid.hour for bid in bids if bid.hour is not None}
    hours.update(demand.hour for demand in demands)
    if not hours:
        return [None]
    return sorted(hours)


def _bid_errors(bids: Sequence[SimulatedBid], cap: Fraction) -> Iterator[Finding]:
    first_prices: dict[str, Decimal] = {}
    hours_by_bidder: dict[str, set[int | None]] = {}
    for position, bid in enumerate(bids, 1):
        if cause := above_cap(bid.price, cap):
            yield error("bad-bid", cause, position, "price")
            continue
        first_price = first_prices.setdefault(bid.bidder, bid.price)
        earlier_hours = hours_by_bidder.setdefault(bid.bidder, set())
        if bid.price != first_price:
            cause = msg("{bidder} has two prices; a trading unit may bid only one", bidder=bid.bidder)
            yield error("bad-bid", cause, position, "price")
        elif _overlaps(bid.hour, earlier_hours):
            cause = msg("{bidder} bids twice for the same hour", bidder=bid.bidder)
            yield error("bad-bid", cause, position, "hour")
        else:
            earlier_hours.add(bid.hour)


def _overlaps(hour: int | None, others: set[int | None]) -> bool:
    """None stands for every hour, and so overlaps any other."""
    if hour is None:
        return bool(others)
    return hour in others or None in others


def _demand_errors(demands: Sequence[_HourDemand]) -> Iterator[Finding]:
    earlier_hours = set()
    for position, demand in enumerate(demands, 1):
        if demand.hour in earlier_hours:
            yield error("duplicate-key", msg("This hour has a demand already"), position, "hour")
        earlier_hours.add(demand.hour)


def _simulator(
    *, id: str, title: Words, description: Words, auction: _Auction, example_prices: Sequence[str]
) -> Calculator:
    example_bids = [
        SimulatedBid(bidder=name, ours=ours, bid_kw=Decimal(kw), price=Decimal(example_price)).as_row()
        for (name, ours, kw), example_price in zip(_EXAMPLE_BIDDERS, example_prices, strict=True)
    ]
    bid_columns = (BIDDER, OURS, _HOUR, _CAPACITY, bid_price(auction.price_unit), BID_AT)
    return Calculator(
        id=id,
        title=title,
        description=description,
        inputs=(_DEMAND, RULES_DAY),
        run=auction.run,
        example={"demand_kw": Decimal(80_000)},
        listings=(
            Listing(_BIDS, msg("All bids"), bid_columns, example_bids),
            Listing(_DEMANDS, msg("Hours with another demand"), (HOUR, _DEMAND)),
        ),
        clears=True,
    )


DAY_AHEAD_CLEARING = _simulator(
    id="sichuan.day_ahead_clearing",
    title=msg("Day-ahead clearing"),
    description=msg(
        "By price, then time of bid, up to the demand and its margin. "
        "The marginal bid is taken whole and sets the price (§4.5)."
    ),
    auction=_Auction(
        price_unit=PRICE_UNIT,
        cap_parameter="price_cap",
        margin_parameter="clearing_margin",
        larger_first=False,
        pays_for_energy=True,
    ),
    example_prices=("0.8", "1.2", "1.6", "2", "2.4", "2.9"),
)
RESERVE_CLEARING = _simulator(
    id="sichuan.reserve_clearing",
    title=msg("Monthly reserve clearing"),
    description=msg(
        "By price, then time, then larger capacity, up to the demand. That is also the order of emergency calls (§3.4)."
    ),
    auction=_Auction(
        price_unit=RESERVE_PRICE_UNIT,
        cap_parameter="reserve_price_cap",
        margin_parameter=None,
        larger_first=True,
        pays_for_energy=False,
    ),
    example_prices=("1", "2", "2.5", "3", "4", "4.8"),
)
