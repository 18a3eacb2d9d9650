"""The rows of Sichuan's tables that a round starts from, as typed records."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal


@dataclass(frozen=True, kw_only=True)
class RecordedEvent:
    day: date
    hour: int
    region: str | None  # blank for the whole province
    clearing_price: Decimal | None
    demand_kw: Decimal | None


@dataclass(frozen=True, kw_only=True)
class RecordedAward:
    account: str
    hour: int
    bid_kw: Decimal
    award_kw: Decimal
    baseline_avg_kw: Decimal | None
    baseline_max_kw: Decimal | None


@dataclass(frozen=True, kw_only=True)
class RecordedReserve:
    month: str
    hour: int
    account: str
    reserve_kw: Decimal
    reserve_price: Decimal
