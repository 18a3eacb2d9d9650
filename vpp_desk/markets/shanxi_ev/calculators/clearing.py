"""The simulator that matches one quarter hour's curtailment with stations and generators (§2.2.2)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction

from vpp_desk.core.clock import first_day
from vpp_desk.core.columns import MONTH, Row, kilowatts, unit_label
from vpp_desk.core.findings import Refused, error
from vpp_desk.core.grids import Field, Grid, field_of
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.money import plain
from vpp_desk.core.source import Source
from vpp_desk.core.typed_rows import as_record, as_records
from vpp_desk.markets.common.clearing import OURS, Clearing
from vpp_desk.markets.common.formatting import quantity
from vpp_desk.markets.interface.calculators import Answer, Calculator, Listing
from vpp_desk.markets.shanxi_ev.calculators.listings import STATION, example_rows
from vpp_desk.markets.shanxi_ev.calculators.matching import Match, match, shared_kw
from vpp_desk.markets.shanxi_ev.tables import LISTINGS, NOTICES
from vpp_desk.markets.shanxi_ev.tables.records import Listed, listed_on
from vpp_desk.markets.shanxi_ev.words import MARKET_ID, PRICE_UNIT

_STATIONS = "bids"
_GENERATORS = "generators"
_OFFER_COLUMNS = (STATION, OURS, kilowatts("offered_kw", "可响应电力", "Increase offered", required=True))
_LISTED_COLUMNS = tuple(LISTINGS.by_id[name] for name in ("generator", "listing_price", "listed_kw"))
_TRADED_FIELD = Field(msg("Power traded (kW)"), 3, trim=True)


@dataclass(frozen=True, kw_only=True)
class _Inputs:
    curtailed_kw: Decimal
    month: str | None = None


@dataclass(frozen=True, kw_only=True)
class _StationOffer:
    bidder: str
    ours: bool = False
    offered_kw: Decimal


def _run(source: Source, inputs: Row, listings: Mapping[str, Sequence[Row]]) -> Answer:
    given = as_record(_Inputs, inputs)
    stations = as_records(_StationOffer, listings.get(_STATIONS, ()))
    if given.month:
        generators = _recorded_listing(source, given.month)
    else:
        generators = as_records(Listed, listings.get(_GENERATORS, ()))
    offers_kw = [station.offered_kw for station in stations]
    matched = match(given.curtailed_kw, sum(offers_kw), generators)
    clearing = matched.clearing
    plans = list(zip(stations, shared_kw(clearing.total, offers_kw), strict=True))
    ours_kw = sum(planned_kw for station, planned_kw in plans if station.ours)
    figures: list[tuple[Words, Words]] = [
        (msg("Power traded"), quantity(clearing.total, "kW")),
        (msg("We win"), quantity(ours_kw, "kW")),
        (msg("Purchase price"), _mean_price_text(clearing)),
        (msg("Still curtailed"), quantity(Fraction(given.curtailed_kw) - clearing.total, "kW")),
    ]
    supply = replace(clearing.supply_curve("kW", PRICE_UNIT), others=msg("Generators' listings"))
    return Answer(figures, [_generators_grid(generators, matched), _stations_grid(plans)], supply)


def _recorded_listing(source: Source, month: str) -> list[Listed]:
    if listed := listed_on(source, first_day(month)):
        return listed
    raise Refused(error("no-listing", msg("No listing prices are recorded for {month}", month=month), column="month"))


def _mean_price_text(clearing: Clearing) -> str:
    if not clearing.total:
        return "—"
    return f"{plain(clearing.paid_as_bid() / clearing.total, 4)} {unit_label(PRICE_UNIT)}"


def _generators_grid(generators: Sequence[Listed], matched: Match) -> Grid:
    rows = []
    for index in matched.clearing.order:
        listed = generators[index]
        rows.append([listed.generator, listed.listing_price, listed.listed_kw, matched.generators_kw[index]])
    return Grid(msg("Generators, cheapest first"), [*map(field_of, _LISTED_COLUMNS), _TRADED_FIELD], rows)


def _stations_grid(plans: Sequence[tuple[_StationOffer, Decimal]]) -> Grid:
    rows = [[each.bidder, OURS.shown(each.ours), each.offered_kw, planned_kw] for each, planned_kw in plans]
    return Grid(msg("Stations, in proportion"), [*map(field_of, _OFFER_COLUMNS), _TRADED_FIELD], rows)


_EXAMPLE_OFFERS = example_rows(
    _OFFER_COLUMNS,
    ("示例公交场站", True, 4200),
    ("示例公共充电站", True, 2800),
    ("示例其他聚合商", False, 5000),
)
_EXAMPLE_LISTING = example_rows(
    _LISTED_COLUMNS,
    ("示例风电甲", 120, 4000),
    ("示例光伏", 150, 3500),
    ("示例风电乙", 185, 9000),
)

MATCHING = Calculator(
    id=f"{MARKET_ID}.matching",
    title=msg("Day-ahead matching"),
    description=msg(
        "One quarter hour trades the smaller of demand and offer. The cheapest generators fill it first (§2.2.2)."
    ),
    inputs=(
        NOTICES.by_id["curtailed_kw"],
        replace(MONTH, required=False, note=msg("Takes that month's listing in place of the generators typed here")),
    ),
    run=_run,
    example={"curtailed_kw": Decimal(9000)},
    listings=(
        Listing(_STATIONS, msg("Stations' offers"), _OFFER_COLUMNS, _EXAMPLE_OFFERS),
        Listing(_GENERATORS, msg("Generators' listings"), _LISTED_COLUMNS, _EXAMPLE_LISTING),
    ),
    clears=True,
)
