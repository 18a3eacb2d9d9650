from datetime import timedelta

import pytest

from tests.markets.mengxi.build import DAY, amounts, award, flat, in_hours, pool, responding, settle
from vpp_desk.markets.mengxi.tables import REDUCTIONS


def test_the_event_days_short_gap_is_fitted_and_said_to_be():
    settled = settle(responding(700).add_load("A", DAY, flat(700, {73: None, 74: None})))
    assert amounts(settled.lines)["A"] == 24600
    assert [each.code for each in settled.findings] == ["fitted-load"]


def without_history(source):
    source.curves = {key: points for key, points in source.curves.items() if key[1] == DAY}
    return source


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (lambda: responding(None), "18:00-19:00 缺少负荷数据"),
        (lambda: responding(700, price=None), "尚未录入现货收益单价"),
        (lambda: responding(700, end="2026-07-14"), "没有生效的合同"),
        (lambda: award(pool("A", price=None), "A", 300), "没有填写价格"),
        (lambda: without_history(responding(700)), "没有基线"),
    ],
)
def test_a_day_that_lacks_something_gives_no_lines(source, cause):
    settled = settle(source())
    assert settled.lines == []
    assert [(each.account, cause in str(each.cause)) for each in settled.unsettled] == [("A", True)]


def test_other_days_settle_and_the_rest_of_the_day_is_provisional():
    earlier = DAY - timedelta(1)
    source = award(award(pool("A", "B"), "A", 300), "B", 300, price=None).add_load("A", DAY, flat(700))
    settled = settle(award(source, "B", 300, earlier).add_load("B", earlier, flat(900)))
    assert amounts(settled.lines) == {"B": 8200, "operator": 1800}
    assert amounts(settled.provisional) == {"A": 24600, "operator": 5400}
    assert settled.details(["A"]) == settled.checks(["A"]) == []


def test_cancelling_the_hour_that_lacks_load_lets_the_day_settle():
    source = award(pool("A"), "A", 300, hours=(18, 19)).add_load("A", DAY, in_hours(700, {19: None}))
    assert settle(source).unsettled
    source.add(REDUCTIONS, {"day": DAY, "hour": 19, "remaining_kw": 0})
    assert (settle(source).unsettled, amounts(settle(source).lines)["A"]) == ([], 24600)
    source.add(REDUCTIONS, {"day": DAY, "hour": 18, "remaining_kw": 0})
    assert settle(source).event_days == []
