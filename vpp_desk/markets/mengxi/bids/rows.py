"""The rows of the bid grid and of the result grid: their columns, and their typed records."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from vpp_desk.core.columns import ACCOUNT, Row
from vpp_desk.core.typed_rows import as_records
from vpp_desk.markets.common.words import MEMBER
from vpp_desk.markets.mengxi.tables import PERIOD
from vpp_desk.markets.mengxi.words import CAPACITY, LONGEST, SHORTEST

KEY = (ACCOUNT.id, PERIOD.id)
BID_COLUMNS = (ACCOUNT, MEMBER, PERIOD, CAPACITY, SHORTEST, LONGEST)


@dataclass(frozen=True, kw_only=True)
class BidRow:
    """One account's bid for one period, as it was typed, so its times may be blank."""

    account: str
    demand_hours: str
    bid_mw: Decimal
    shortest_hours: int | None = None
    longest_hours: int | None = None


@dataclass(frozen=True, kw_only=True)
class ResultRow(BidRow):
    award_mw: Decimal
    award_hours: str | None = None


def has_bid(row: Row) -> bool:
    """A row whose capacity is blank or 0 is no bid."""
    return bool(row.get(CAPACITY.id))


def bids_made(rows: Sequence[Row]) -> dict[int, BidRow]:
    """The rows that hold a bid, by their position in the grid from 1."""
    made = {position: row for position, row in enumerate(rows, 1) if has_bid(row)}
    return dict(zip(made, as_records(BidRow, made.values()), strict=True))
