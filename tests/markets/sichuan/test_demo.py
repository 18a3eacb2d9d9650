from datetime import date, datetime, time, timedelta
from decimal import Decimal

import pytest

from vpp_desk.core.clock import add_months, month_of
from vpp_desk.markets.common.table_checks import check_records
from vpp_desk.markets.interface.market import Sketch
from vpp_desk.markets.sichuan.market import MARKET


@pytest.mark.parametrize("today", [date(2026, 10, 8), date(2027, 1, 1), date(2027, 2, 28)])
def test_on_any_day_the_demo_is_clean_settles_and_has_tomorrow_to_bid_for(today):
    source = MARKET.demo(2026, today)
    assert 55 <= len(source.accounts) <= 65
    assert [str(finding) for records in source.all_records() for finding in check_records(source, records)] == []
    assert max(day for _, day in source.curves) == today - timedelta(1)
    months = [MARKET.settle(source, add_months(month_of(today), -back)) for back in (1, 2, 3, 4)]
    assert [month.unsettled for month in months] == [[]] * 4
    assert {line.item for month in months for line in month.lines} == set(MARKET.items)
    assert datetime.combine(today, time(21, 30)) in [
        task.due for task in MARKET.tasks(source, datetime.combine(today, time(9)))
    ]


def test_a_sketch_settles_without_load():
    member = Sketch("A", Decimal(100), Decimal(200), {"package": "fixed", "price": Decimal(2)})
    assert [line.amount_fen for line in MARKET.settle(*MARKET.sketch([member], Decimal(3))).lines] == [31000, 15500]
