"""Rows of the market's tables as typed records."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from vpp_desk.core.source import Source
from vpp_desk.core.typed_rows import as_records
from vpp_desk.markets.shanxi_response.tables.declared import RESOURCES


@dataclass(frozen=True, kw_only=True)
class BidRow:
    day: date
    direction: str
    stage: str
    bid_mw: Decimal
    bid_price: Decimal | None


@dataclass(frozen=True, kw_only=True)
class AwardRow:
    """A stage's result for one window. An award of 0 records a bid that lost."""

    day: date
    direction: str
    stage: str
    award_mw: Decimal
    price: Decimal


@dataclass(frozen=True, kw_only=True)
class CallRow:
    day: date
    time: int  # the slot
    called_mw: Decimal


@dataclass(frozen=True, kw_only=True)
class Matter:
    """An application, a change of details, an order to remedy or an exit (Art. 14–16)."""

    matter: str
    arose_on: date
    particulars: str | None
    filed_on: date | None
    notice_on: date | None
    completed_on: date | None


@dataclass(frozen=True, kw_only=True)
class Resource:
    """What the grid's systems hold about an account (Art. 11)."""

    account: str
    longitude: Decimal | None
    latitude: Decimal | None
    capacity_kw: Decimal | None
    most_up_kw: Decimal | None
    most_down_kw: Decimal | None
    up_rate: Decimal | None
    down_rate: Decimal | None
    times_a_day: int | None
    meter_minutes: int | None
    bound_until: date | None  # to another aggregator


def resources_by_account(source: Source) -> dict[str, Resource]:
    return {resource.account: resource for resource in as_records(Resource, source.rows(RESOURCES))}
