"""Stored rows as the rules take them: scaled integers, split by day."""

from bisect import bisect_right
from datetime import date

from vpp_desk.core.tables import Records

KW_PLACES = 6
KW_SCALE = 10**KW_PLACES
"""A kW column is stored as a whole number of millionths of a kW."""

PRICE_SCALE = 10**6
"""A price column is stored as a whole number of millionths of its unit."""


def records_by_day(records: Records) -> dict[date, Records]:
    """Each day's records, without the `day` column. The records must be in order of their day."""
    days = records["day"]
    other_columns = {name: values for name, values in records.columns.items() if name != "day"}
    by_day = {}
    start = 0
    while start < len(days):
        day = days[start]
        end = bisect_right(days, day, start)
        columns = {name: values[start:end] for name, values in other_columns.items()}
        by_day[date.fromisoformat(day)] = Records(records.table, columns)
        start = end
    return by_day


def rows_by_day(records: Records) -> dict[date, list[tuple]]:
    """Each day's rows, as tuples of the stored values of every column but `day`."""
    by_day = {}
    for day, own in records_by_day(records).items():
        by_day[day] = list(zip(*own.columns.values(), strict=True))
    return by_day
