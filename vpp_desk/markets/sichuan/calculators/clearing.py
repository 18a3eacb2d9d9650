"""Clearing our bids with rivals', hour by hour: day-ahead (§4.5) and monthly reserve (§3.4)."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction

from vpp_desk.core.clock import now
from vpp_desk.core.columns import DAY, HOUR, Column, Row, kilowatts, price, unit_label
from vpp_desk.core.findings import Finding, Refused, error
from vpp_desk.core.grids import Field, Grid, field_of
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.money import fen, grouped, plain, show_fen
from vpp_desk.core.source import Source
from vpp_desk.markets.common.clearing import BID_AT, BIDDER, OURS, Clearing, clear_whole, offer
from vpp_desk.markets.interface.calculators import Answer, Calculator, Listing
from vpp_desk.markets.sichuan.words import MARKET_ID, PRICE_UNIT, RESERVE_PRICE_UNIT

_HOUR = replace(HOUR, required=False, note=msg("Blank for every hour"))
_CAPACITY = kilowatts(
    "bid_kw", "申报容量", "Bid", required=True, synonyms=("容量", "可响应容量", "备用容量", "capacity")
)
_DEMAND = kilowatts("demand_kw", "需求容量", "Demand", required=True)


def bid_price(unit: str, required: bool = True) -> Column:
    return price("price", "申报价格", "Bid price", unit, required=required, synonyms=("报价", "价格"))


@dataclass(frozen=True)
class _Auction:
    price_unit: str
    cap_parameter: str
    margin_parameter: str | None  # the multiple of the demand that is cleared
    larger_first: bool  # after price and time

    def run(self, source: Source, inputs: Row, listings: Mapping[str, Sequence[Row]]) -> Answer:
        rules = source.rules(MARKET_ID)
        day = inputs.get("day") or now().date()
        bids = listings.get("bids", ())
        demands = listings.get("demands", ())
        if findings := [*_bid_faults(bids, rules.number(self.cap_parameter, day)), *_demand_faults(demands)]:
            raise Refused(*findings)
        margin = rules.number(self.margin_parameter, day) if self.margin_parameter else 1
        common_kw: Decimal = inputs["demand_kw"]
        by_hour: dict[int | None, Decimal] = {row["hour"]: row["demand_kw"] for row in demands}
        hours = sorted({row["hour"] for row in (*bids, *demands) if row.get("hour") is not None})
        cleared = {}
        for hour in hours or [None]:
            rows = [row for row in bids if row.get("hour") in (hour, None) and row["bid_kw"]]
            offers = [offer(row["bid_kw"], row["price"], bool(row.get("ours")), self._tie(row)) for row in rows]
            demand = Fraction(by_hour.get(hour, common_kw))
            cleared[HOUR.shown(hour) or msg("Every hour")] = rows, clear_whole(offers, demand * margin)
        return Answer(
            self._figures([clearing for _, clearing in cleared.values()]),
            [self._merit_order(cleared), self._by_hour(cleared)],
            supplies=[(label, each.supply_curve("kW", self.price_unit)) for label, (_, each) in cleared.items()],
        )

    def _tie(self, row: Row) -> tuple:
        """A bid without a time comes after those that have one."""
        return row.get("bid_at") or datetime.max, -row["bid_kw"] if self.larger_first else 0

    def _figures(self, clearings: Sequence[Clearing]) -> list[tuple[Words, Words]]:
        prices = [each.price for each in clearings if each.price is not None]
        offered = [sum(o.capacity for o in each.offers if o.ours) for each in clearings]
        figures: list[tuple[Words, Words]] = [
            (msg("Clearing price"), f"{_span(prices, 6)} {unit_label(self.price_unit)}" if prices else "—"),
            (msg("We win"), f"{_span([each.ours for each in clearings], 2)} kW"),
            (msg("We offer"), f"{_span(offered, 2)} kW"),
        ]
        if self.margin_parameter:
            pay = sum(fen(each.ours * (each.price or 0)) for each in clearings)
            figures.append((msg("Pay if delivered in full"), msg("{amount} yuan", amount=show_fen(pay))))
        if any(each.shortage for each in clearings):
            figures.append((msg("Bids fall short by"), f"{_span([each.shortage for each in clearings], 2)} kW"))
        return figures

    def _by_hour(self, cleared: Mapping[Words, tuple[list[Row], Clearing]]) -> Grid:
        labels = (msg("To be cleared (kW)"), msg("Cleared (kW)"), msg("Won by us (kW)"), msg("Short (kW)"))
        price_field = field_of(price("price", "出清价格", "Clearing price", self.price_unit))
        rows = [[label, c.price, c.demand, c.total, c.ours, c.shortage] for label, (_, c) in cleared.items()]
        return Grid(
            msg("Result by hour"), [field_of(HOUR), price_field, *(Field(each, 2, True) for each in labels)], rows
        )

    def _merit_order(self, cleared: Mapping[Words, tuple[list[Row], Clearing]]) -> Grid:
        fields = [
            field_of(HOUR),
            Field(msg("Rank in merit"), 0),
            *map(field_of, (BIDDER, OURS, bid_price(self.price_unit), _CAPACITY)),
            Field(msg("Cleared (kW)"), 2, True),
            Field(msg("Running total (kW)"), 2, True),
        ]
        rows = []
        for label, (bids, clearing) in cleared.items():
            running = Decimal(0)
            for rank, index in enumerate(clearing.order, 1):
                bid = bids[index]
                running += bid["bid_kw"]
                ours = OURS.shown(bid.get("ours"))
                rows.append(
                    [label, rank, bid["bidder"], ours, bid["price"], bid["bid_kw"], clearing.taken[index], running]
                )
        return Grid(msg("Order of merit"), fields, rows)


def _span(values: Sequence[Fraction | int], places: int) -> str:
    ends = dict.fromkeys(grouped(value, places).rstrip("0").rstrip(".") for value in (min(values), max(values)))
    return " ~ ".join(ends)


def _bid_faults(bids: Sequence[Row], cap: Fraction) -> Iterator[Finding]:
    prices: dict[str, Decimal] = {}
    hours: dict[str, set[int | None]] = {}
    for position, row in enumerate(bids, 1):
        name = row["bidder"]
        hour = row.get("hour")
        seen = hours.setdefault(row["bidder"], set())
        if row["price"] > cap:
            cause = msg("{price} is above the market's cap of {cap}", price=plain(row["price"]), cap=plain(cap))
            column = "price"
        elif prices.setdefault(name, row["price"]) != row["price"]:
            cause = msg("{bidder} has two prices; a trading unit may bid only one", bidder=name)
            column = "price"
        elif hour in seen or None in seen or (hour is None and seen):
            cause = msg("{bidder} bids twice for the same hour", bidder=name)
            column = "hour"
        else:
            seen.add(hour)
            continue
        yield replace(error("bad-bid", cause, position, column), sheet="bids")


def _demand_faults(demands: Sequence[Row]) -> Iterator[Finding]:
    hours = [row["hour"] for row in demands]
    for index, hour in enumerate(hours):
        if hour in hours[:index]:
            yield replace(
                error("duplicate-key", msg("This hour has a demand already"), index + 1, "hour"), sheet="demands"
            )


def _simulator(id: str, title: Words, description: Words, auction: _Auction, prices: Sequence[str]) -> Calculator:
    sizes_kw = (30_000, 12_000, 25_000, 8_000, 40_000, 20_000)
    names = ("示例对手甲", "示例我方一", "示例对手乙", "示例我方二", "示例对手丙", "示例对手丁")
    example = [
        {
            "bidder": name,
            "ours": "我方" in name,
            "hour": None,
            "bid_kw": Decimal(kw),
            "price": Decimal(each),
            "bid_at": None,
        }
        for name, kw, each in zip(names, sizes_kw, prices, strict=True)
    ]
    columns = (BIDDER, OURS, _HOUR, _CAPACITY, bid_price(auction.price_unit), BID_AT)
    return Calculator(
        id,
        title,
        description,
        (_DEMAND, replace(DAY, required=False, note=msg("For the rule parameters; today's if blank"))),
        auction.run,
        {"demand_kw": Decimal(80_000)},
        (
            Listing("bids", msg("All bids"), columns, example),
            Listing("demands", msg("Hours with another demand"), (HOUR, _DEMAND)),
        ),
        clears=True,
    )


DAY_AHEAD_CLEARING = _simulator(
    "sichuan.day_ahead_clearing",
    msg("Day-ahead clearing"),
    msg(
        "By price, then time of bid, up to the demand and its margin. "
        "The marginal bid is taken whole and sets the price (§4.5)."
    ),
    _Auction(PRICE_UNIT, "price_cap", "clearing_margin", larger_first=False),
    ("0.8", "1.2", "1.6", "2", "2.4", "2.9"),
)
RESERVE_CLEARING = _simulator(
    "sichuan.reserve_clearing",
    msg("Monthly reserve clearing"),
    msg(
        "By price, then time, then larger capacity, up to the demand. That is also the order of emergency calls (§3.4)."
    ),
    _Auction(RESERVE_PRICE_UNIT, "reserve_price_cap", None, larger_first=True),
    ("1", "2", "2.5", "3", "4", "4.8"),
)


def simulation(
    calculator: Calculator, day: date, demand_kw: Decimal | None, bids: Sequence[Row]
) -> tuple[str, Row, list[Row]]:
    """`bids` have an account, an hour, a capacity and a price."""
    rows = [
        {
            "bidder": bid["account"],
            "ours": True,
            "hour": bid["hour"],
            "bid_kw": bid["bid_kw"],
            "price": bid["price"],
            "bid_at": None,
        }
        for bid in bids
        if bid["price"] is not None
    ]
    return calculator.id, {"demand_kw": demand_kw, "day": day}, rows
