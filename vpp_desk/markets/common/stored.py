"""Stored rows as the rules take them: scaled integers, split by day."""

from bisect import bisect_right
from datetime import date

from vpp_desk.core.tables import Records

KW_SCALE = PRICE_SCALE = 10**6
"""Of stored kW and price columns."""


def columns_by_day(records: Records) -> dict[date, list[list]]:
    """Stored columns of a table whose key starts with the day, without that column."""
    days, *columns = records.columns.values()
    split = {}
    start = 0
    while start < len(days):
        end = bisect_right(days, days[start], start)
        split[date.fromisoformat(days[start])] = [list(column[start:end]) for column in columns]
        start = end
    return split


def rows_by_day(records: Records) -> dict[date, list[tuple]]:
    return {day: list(zip(*columns, strict=True)) for day, columns in columns_by_day(records).items()}
