from datetime import date

from tests.markets.mengxi.build import pool
from vpp_desk.markets.common.stored import records_by_day, rows_by_day
from vpp_desk.markets.mengxi.tables import PRICES


def test_rows_are_split_by_day():
    rows = [("2026-07-02", 9), ("2026-07-01", 18), ("2026-07-02", 8)]
    source = pool().add(PRICES, *({"day": day, "hour": hour, "hour_price": 0} for day, hour in rows))
    split = rows_by_day(source.read(PRICES, only=("day", "hour")))
    assert split == {date(2026, 7, 1): [(18,)], date(2026, 7, 2): [(8,), (9,)]}


def test_a_days_records_keep_their_column_names():
    rows = [("2026-07-02", 9, 3), ("2026-07-01", 18, 1), ("2026-07-02", 8, 2)]
    source = pool().add(PRICES, *({"day": day, "hour": hour, "hour_price": price} for day, hour, price in rows))
    split = records_by_day(source.read(PRICES))
    assert {day.day: records.columns for day, records in split.items()} == {
        1: {"hour": [18], "hour_price": [1_000_000]},
        2: {"hour": [8, 9], "hour_price": [2_000_000, 3_000_000]},
    }
