"""Verdicts, losses and charts."""

import pytest

from tests.markets.sichuan.example import DAY, Example
from vpp_desk.core.charts import Role


@pytest.mark.parametrize(
    ("points", "verdict", "lost_fen"),
    [
        ([900, 900, "1000.0001", 900], "Invalid: 15:30 was 0.0001 kW above the baseline maximum", 39800),
        ("1012.34", "Invalid: the average load was not below the baseline, but 12.3 kW above", 39800),
        (950, "Delivered 50.0% of the award, 40 kW short of the pass mark", 18800),
        (900, "Delivered 100.0% of the award, all of it counted", 0),
    ],
)
def test_verdicts_and_what_was_lost(english, points, verdict, lost_fen):
    settled = Example().account("A").event().award("A", 100, points).settled()
    [interval] = settled.intervals(DAY, "A")
    [performance] = settled.performance()
    [pool] = settled.intervals(DAY, None)
    assert str(interval.verdict) == verdict
    assert interval.lost_fen == performance.lost_fen == pool.lost_fen == lost_fen


def test_the_pools_chart_leaves_out_an_account_with_a_gap_and_says_so(english):
    example = Example().account("A").account("B").event().award("A", 100, 900).award("B", 100, [None] * 4)
    chart = example.settled().chart(DAY, None)
    assert (chart.first(Role.ACTUAL).values[60], chart.first(Role.BASELINE).values[60]) == (900, 1000)
    assert "1 of 2 accounts" in str(chart.title)


def test_a_direct_account_is_reviewed_but_is_not_in_the_pools_chart():
    example = Example().account("A").account("D", package="direct", member_charge_pct=0).event()
    settled = example.award("A", 100, 900).award("D", 100, 800).settled()
    chart = settled.chart(DAY, None)
    assert [each.account for each in settled.performance()] == ["A", "D"]
    assert (chart.first(Role.ACTUAL).values[60], chart.first(Role.BASELINE).values[60]) == (900, 1000)
