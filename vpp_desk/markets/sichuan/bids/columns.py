"""The columns that the grids of several rounds share."""

from collections.abc import Mapping, Sequence
from decimal import Decimal

from vpp_desk.core.columns import HOUR, Column, Row, kilowatts, number
from vpp_desk.core.i18n import msg
from vpp_desk.core.money import Exact, rounded

REGION = Column("region", "地区", "Region")
BID_KW = kilowatts("bid_kw", "申报容量", "Bid")
LEAST = number("least_kw", "下限", "Least", "kW", 0)
MOST = number("most_kw", "上限", "Most", "kW", 0, note=msg("In the hour that allows the most"))
RESERVE_HELD = number("reserve_kw", "备用", "Reserve", "kW", 0)
TRACK_RECORD = number(
    "record_pct",
    "历史完成率",
    "Delivered before",
    "%",
    0,
    note=msg("Counted response against awards, over the last three months with events"),
)


def kw_id(hour: int) -> str:
    """The id of the grid's column for an hour's capacity."""
    return f"kw_{hour}"


def hour_columns(hours: Sequence[int]) -> list[Column]:
    """A column of capacity for each hour."""
    columns = []
    for hour in hours:
        span = f"{hour}-{hour + 1}"
        synonyms = (HOUR.shown(hour), f"{span}时申报")
        columns.append(kilowatts(kw_id(hour), f"{span}时", f"{span}h", synonyms=synonyms))
    return columns


def capacity_cells(capacities_kw: Mapping[int, int]) -> Row:
    """Capacities by hour, as the cells of a row of the grid."""
    return {kw_id(hour): Decimal(kw) for hour, kw in capacities_kw.items()}


def rounded_cell(value: Exact | None, places: int) -> Decimal | None:
    """The value rounded for the grid, or a blank if there is none."""
    return None if value is None else rounded(value, places)
