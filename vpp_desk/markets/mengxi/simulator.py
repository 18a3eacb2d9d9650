"""Clearing our bids with rivals'."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal

from vpp_desk.core.clock import hours_of, hours_text
from vpp_desk.core.columns import HOUR, Column, Kind, Row, megawatts
from vpp_desk.core.findings import Finding, Refused, error
from vpp_desk.core.grids import Field, Grid, field_of
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.source import Source
from vpp_desk.markets.common.clearing import BID_AT, BIDDER, OURS
from vpp_desk.markets.common.formatting import quantity
from vpp_desk.markets.interface.calculators import Answer, Calculator, Listing
from vpp_desk.markets.mengxi.clearing import Bid, clear
from vpp_desk.markets.mengxi.tables import DEMAND, PERIOD, periods_of, span_of

CAPACITY = megawatts("bid_mw", "响应容量", "Capacity", synonyms=("申报容量",))
SHORTEST = Column("shortest_hours", "最小响应时长", "Shortest time", Kind.INTEGER, unit="小时", low=1, high=24)
LONGEST = Column("longest_hours", "最大响应时长", "Longest time", Kind.INTEGER, unit="小时", low=1, high=24)
SHORTEST_ABOVE_LONGEST = msg("The shortest time is above the longest")
_OFFER = tuple(replace(column, required=True) for column in (CAPACITY, SHORTEST, LONGEST))
_OWN_PERIOD = replace(PERIOD, required=False, note=msg("Blank for every period"))
_DEMAND = replace(DEMAND, required=True)


def bid_of(row: Row) -> Bid:
    return Bid(row["bid_mw"], row["shortest_hours"], row["longest_hours"], row.get("bid_at"))


def _periods(row: Row, periods: list[str]) -> list[str]:
    return periods_of(row["demand_hours"]) if row.get("demand_hours") else periods


def _faults(bids: Sequence[Row], demands: Sequence[Row], hours: str) -> Iterator[Finding]:
    periods = periods_of(hours)
    seen = set[tuple[str, str]]()
    for position, row in enumerate(bids, 1):
        keys = {(row["bidder"], period) for period in _periods(row, periods)}
        faults = []
        if row["shortest_hours"] > row["longest_hours"]:
            faults.append((SHORTEST_ABOVE_LONGEST, SHORTEST))
        if not set(_periods(row, periods)) <= set(periods):
            faults.append((msg("The demand's continuous periods are {hours}", hours=" ".join(periods)), PERIOD))
        if keys & seen:
            faults.append((msg("{bidder} has a bid for this period already", bidder=row["bidder"]), BIDDER))
        seen |= keys
        yield from (replace(error("bad-bid", cause, position, column.id), sheet="bids") for cause, column in faults)
    free = set(hours_of(hours))
    for position, row in enumerate(demands, 1):
        if row["hour"] not in free:
            cause = msg("This hour is outside the demand period, or is given twice")
            yield replace(error("bad-demand", cause, position, HOUR.id), sheet="demands")
        free.discard(row["hour"])


def _outcome(bid: Bid, hours: range, period: range) -> Words:
    if hours:
        return hours_text(hours)
    if bid.shortest_hours > len(period):
        return msg("Passed over: its shortest time exceeds the period")
    return msg("Not needed")


def _run(source: Source, inputs: Row, listings: Mapping[str, Sequence[Row]]) -> Answer:
    all_bids = listings.get("bids", ())
    demands = listings.get("demands", ())
    if faults := list(_faults(all_bids, demands, inputs["demand_hours"])):
        raise Refused(*faults)
    periods = periods_of(inputs["demand_hours"])
    own_mw: dict[int, Decimal] = {row["hour"]: row["demand_mw"] for row in demands}
    usual_mw: Decimal = inputs["demand_mw"]
    demand_mw = {hour: own_mw.get(hour, usual_mw) for hour in range(24)}
    ranking: list[list] = []
    hourly: list[list] = []
    for text in periods:
        period = span_of(text)
        rows = [row for row in all_bids if text in _periods(row, periods)]
        bids = [bid_of(row) for row in rows]
        cleared = clear(bids, period, demand_mw)
        for rank, index in enumerate(cleared.order, 1):
            row = rows[index]
            outcome = _outcome(bids[index], cleared.hours[index], period)
            ranking.append([rank, row["bidder"], outcome, OURS.shown(row.get("ours")), *bids[index][:3], text])
        ours = [(row["bid_mw"], hours) for row, hours in zip(rows, cleared.hours, strict=True) if row.get("ours")]
        for hour, mw in cleared.cleared_mw.items():
            ours_mw = sum(capacity for capacity, hours in ours if hour in hours)
            hourly.append([HOUR.shown(hour), demand_mw[hour], mw, ours_mw, max(demand_mw[hour] - mw, 0)])
    cleared_mwh, ours_mwh, short_mwh = (sum(row[column] for row in hourly) for column in (2, 3, 4))
    figures = [
        (msg("We win"), quantity(ours_mwh, "MWh")),
        (msg("Cleared in all"), quantity(cleared_mwh, "MWh")),
        (msg("Bids fall short by"), quantity(short_mwh, "MWh")),
    ]
    labels = msg("Demand (MW)"), msg("Total cleared (MW)"), msg("Of which ours (MW)"), msg("Still short (MW)")
    ranked = [Field(msg("Rank in merit"), 0), field_of(BIDDER), Field(msg("Hours won"))]
    grids = [
        Grid(msg("Order of merit"), [*ranked, *map(field_of, (OURS, *_OFFER, PERIOD))], ranking),
        Grid(msg("Result by hour"), [field_of(HOUR), *(Field(label, 3, True) for label in labels)], hourly),
    ]
    return Answer(figures, grids)


_COLUMNS = (BIDDER, OURS, *_OFFER, BID_AT, _OWN_PERIOD)
_EXAMPLE = (
    ("示例对手甲", False, Decimal(40), 1, 2),
    ("示例我方一", True, Decimal(25), 2, 3),
    ("示例对手乙", False, Decimal(18), 4, 6),
    ("示例对手丙", False, Decimal(15), 2, 2),
    ("示例我方二", True, Decimal(12), 1, 3),
    ("示例对手丁", False, Decimal(9), 1, 1),
    ("示例我方三", True, Decimal(5), 1, 3),
)
CLEARING = Calculator(
    "mengxi.clearing",
    msg("Clearing by capacity"),
    msg("Larger bids first, then earlier ones, each taken whole from the first hour that is still short (Art. 15)."),
    (PERIOD, _DEMAND),
    _run,
    {"demand_hours": "18:00-21:00", "demand_mw": Decimal(60)},
    (
        Listing(
            "bids",
            msg("All bids"),
            _COLUMNS,
            [dict(zip((each.id for each in _COLUMNS), (*row, None, None), strict=True)) for row in _EXAMPLE],
        ),
        Listing("demands", msg("Hours with another demand"), (HOUR, _DEMAND)),
    ),
    clears=True,
)
