"""The simulator that clears our bids together with rivals' bids."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from vpp_desk.core.clock import hours_of, hours_text
from vpp_desk.core.columns import HOUR, Row
from vpp_desk.core.findings import Finding, Refused, error
from vpp_desk.core.grids import Field, Grid, field_of
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.source import Source
from vpp_desk.core.typed_rows import as_record, as_records
from vpp_desk.markets.common.calculators import in_listing
from vpp_desk.markets.common.clearing import BID_AT, BIDDER, OURS
from vpp_desk.markets.common.formatting import quantity
from vpp_desk.markets.interface.calculators import Answer, Calculator, Listing
from vpp_desk.markets.mengxi.calculators.merit_order import Bid, Cleared, clear
from vpp_desk.markets.mengxi.tables import DEMAND, PERIOD
from vpp_desk.markets.mengxi.tables.records import periods_of
from vpp_desk.markets.mengxi.words import ALL_HOURS, CAPACITY, LONGEST, PASSED_OVER, SHORTEST, SHORTEST_ABOVE_LONGEST

_BIDS = "bids"
_DEMANDS = "demands"
_OFFER = tuple(replace(column, required=True) for column in (CAPACITY, SHORTEST, LONGEST))
_OWN_PERIOD = replace(PERIOD, required=False, note=msg("Blank for every period"))
_DEMAND = replace(DEMAND, required=True)


@dataclass(frozen=True, kw_only=True)
class _Inputs:
    demand_hours: str
    demand_mw: Decimal


@dataclass(frozen=True, kw_only=True)
class _HourDemand:
    hour: int
    demand_mw: Decimal


@dataclass(frozen=True, kw_only=True)
class _ListedBid(Bid):
    bidder: str
    ours: bool = False
    demand_hours: str | None = None

    def periods_among(self, all_periods: Collection[str]) -> Collection[str]:
        """A bid that names no period is for every period."""
        return periods_of(self.demand_hours) if self.demand_hours else all_periods


@dataclass(frozen=True, kw_only=True)
class _HourResult:
    hour: int
    demand_mw: Decimal
    cleared_mw: Decimal
    ours_mw: Decimal

    @property
    def short_mw(self) -> Decimal:
        return max(self.demand_mw - self.cleared_mw, Decimal(0))


def _run(source: Source, inputs: Row, listings: Mapping[str, Sequence[Row]]) -> Answer:
    demand = as_record(_Inputs, inputs)
    all_bids = as_records(_ListedBid, listings.get(_BIDS, ()))
    other_demands = as_records(_HourDemand, listings.get(_DEMANDS, ()))
    periods = periods_of(demand.demand_hours)
    faults = [
        *in_listing(_BIDS, _bid_faults(all_bids, periods)),
        *in_listing(_DEMANDS, _demand_faults(other_demands, demand.demand_hours)),
    ]
    if faults:
        raise Refused(*faults)
    demand_mw = dict.fromkeys(ALL_HOURS, demand.demand_mw)
    demand_mw.update({each.hour: each.demand_mw for each in other_demands})
    ranking: list[Sequence[object]] = []
    hours: list[_HourResult] = []
    for period_text, period in periods.items():
        bids = [bid for bid in all_bids if period_text in bid.periods_among(periods)]
        cleared = clear(bids, period, demand_mw)
        ranking += _ranking_rows(bids, cleared, period_text, period)
        hours += _hour_results(bids, cleared, demand_mw)
    figures = [
        (msg("We win"), quantity(sum(each.ours_mw for each in hours), "MWh")),
        (msg("Cleared in all"), quantity(sum(each.cleared_mw for each in hours), "MWh")),
        (msg("Bids fall short by"), quantity(sum(each.short_mw for each in hours), "MWh")),
    ]
    return Answer(figures, [_ranking_grid(ranking), _hourly_grid(hours)])


def _bid_faults(bids: Sequence[_ListedBid], periods: Collection[str]) -> Iterator[Finding]:
    taken: set[tuple[str, str]] = set()  # each bidder's periods so far
    for position, bid in enumerate(bids, 1):
        own_periods = bid.periods_among(periods)
        if bid.shortest_hours > bid.longest_hours:
            yield error("bad-bid", SHORTEST_ABOVE_LONGEST, position, SHORTEST.id)
        if any(period not in periods for period in own_periods):
            cause = msg("The demand's continuous periods are {hours}", hours=" ".join(periods))
            yield error("bad-bid", cause, position, PERIOD.id)
        keys = {(bid.bidder, period) for period in own_periods}
        if keys & taken:
            cause = msg("{bidder} has a bid for this period already", bidder=bid.bidder)
            yield error("bad-bid", cause, position, BIDDER.id)
        taken |= keys


def _demand_faults(demands: Sequence[_HourDemand], demand_hours: str) -> Iterator[Finding]:
    free_hours = set(hours_of(demand_hours))
    for position, demand in enumerate(demands, 1):
        if demand.hour not in free_hours:
            cause = msg("This hour is outside the demand period, or is given twice")
            yield error("bad-demand", cause, position, HOUR.id)
        free_hours.discard(demand.hour)


def _outcome(bid: Bid, hours_won: range, period: range) -> Words:
    if hours_won:
        return hours_text(hours_won)
    if bid.shortest_hours > len(period):
        return PASSED_OVER
    return msg("Not needed")


def _ranking_rows(
    bids: Sequence[_ListedBid], cleared: Cleared, period_text: str, period: range
) -> Iterator[Sequence[object]]:
    for rank, index in enumerate(cleared.order, 1):
        bid = bids[index]
        outcome = _outcome(bid, cleared.hours[index], period)
        ours = OURS.shown(bid.ours)
        yield [rank, bid.bidder, outcome, ours, bid.bid_mw, bid.shortest_hours, bid.longest_hours, period_text]


def _ranking_grid(rows: Sequence[Sequence[object]]) -> Grid:
    bid_fields = [field_of(column) for column in (OURS, *_OFFER, PERIOD)]
    fields = [Field(msg("Rank in merit"), 0), field_of(BIDDER), Field(msg("Hours won")), *bid_fields]
    return Grid(msg("Order of merit"), fields, rows)


def _hour_results(
    bids: Sequence[_ListedBid], cleared: Cleared, demand_mw: Mapping[int, Decimal]
) -> Iterator[_HourResult]:
    our_wins = [(bid, hours) for bid, hours in zip(bids, cleared.hours, strict=True) if bid.ours]
    for hour, cleared_mw in cleared.cleared_mw.items():
        ours_mw = sum((bid.bid_mw for bid, hours in our_wins if hour in hours), Decimal(0))
        yield _HourResult(hour=hour, demand_mw=demand_mw[hour], cleared_mw=cleared_mw, ours_mw=ours_mw)


def _hourly_grid(hours: Sequence[_HourResult]) -> Grid:
    labels = (msg("Demand (MW)"), msg("Total cleared (MW)"), msg("Of which ours (MW)"), msg("Still short (MW)"))
    power_fields = [Field(label, 3, trim=True) for label in labels]
    rows = [[HOUR.shown(each.hour), each.demand_mw, each.cleared_mw, each.ours_mw, each.short_mw] for each in hours]
    return Grid(msg("Result by hour"), [field_of(HOUR), *power_fields], rows)


def _example_bid(bidder: str, *, ours: bool, mw: int, shortest: int, longest: int) -> Row:
    return {
        BIDDER.id: bidder,
        OURS.id: ours,
        CAPACITY.id: Decimal(mw),
        SHORTEST.id: shortest,
        LONGEST.id: longest,
        BID_AT.id: None,
        PERIOD.id: None,
    }


_EXAMPLE_BIDS = (
    _example_bid("示例对手甲", ours=False, mw=40, shortest=1, longest=2),
    _example_bid("示例我方一", ours=True, mw=25, shortest=2, longest=3),
    _example_bid("示例对手乙", ours=False, mw=18, shortest=4, longest=6),
    _example_bid("示例对手丙", ours=False, mw=15, shortest=2, longest=2),
    _example_bid("示例我方二", ours=True, mw=12, shortest=1, longest=3),
    _example_bid("示例对手丁", ours=False, mw=9, shortest=1, longest=1),
    _example_bid("示例我方三", ours=True, mw=5, shortest=1, longest=3),
)

CLEARING = Calculator(
    id="mengxi.clearing",
    title=msg("Clearing by capacity"),
    description=msg(
        "Larger bids first, then earlier ones, each taken whole from the first hour that is still short (Art. 15)."
    ),
    inputs=(PERIOD, _DEMAND),
    run=_run,
    example={"demand_hours": "18:00-21:00", "demand_mw": Decimal(60)},
    listings=(
        Listing(_BIDS, msg("All bids"), (BIDDER, OURS, *_OFFER, BID_AT, _OWN_PERIOD), _EXAMPLE_BIDS),
        Listing(_DEMANDS, msg("Hours with another demand"), (HOUR, _DEMAND)),
    ),
    clears=True,
)
