from datetime import date, datetime, timedelta
from decimal import Decimal

import pytest

from tests.markets.shanxi_response.making import DAY, UP_SLOTS, Pool
from vpp_desk.core.clock import days_between
from vpp_desk.core.findings import errors_in
from vpp_desk.core.workdays import official_days_off
from vpp_desk.markets import market
from vpp_desk.markets.interface.advice import STANCES
from vpp_desk.markets.shanxi_response.market import MARKET

pytestmark = pytest.mark.usefixtures("english")
ROUND = next(each for each in MARKET.rounds if each.id.endswith(".d2"))


def pool_with(load_kw=lambda day: 20_000, days=60):
    """10 MW committed, on a published baseline of 20 MW."""
    pool = Pool().member("A").tested(10).tested(10, "down").combine({"A": 10_000}, start="2026-04-01")
    for month in ("2026-04", "2026-05", "2026-06", "2026-07"):
        pool.publish("A", 20_000, month)
    for day in days_between(DAY - timedelta(days + 2), DAY - timedelta(3)):
        pool.meter("A", load_kw(day), day=day)
    return pool


def with_calls(pool, delivered_kw):
    for day in (date(2026, 6, 2), date(2026, 6, 9), date(2026, 6, 16)):
        pool.award(10, 100, day=day).call(10, day=day).meter(
            "A", 20_000, dict.fromkeys(UP_SLOTS, 20_000 - delivered_kw), day
        )
    return pool


def advised(pool, stance="balanced", day=DAY):
    sheet = ROUND.open(pool, ROUND.demand_on(pool, datetime(2026, 7, 13), day))
    return market(ROUND.market_id).adviser(ROUND.id)(pool, sheet, stance).rows[0]


def test_a_combination_that_delivers_is_advised_what_it_committed_less_what_is_won():
    assert advised(with_calls(pool_with(), 10_000))["bid_mw"] == 10
    assert advised(with_calls(pool_with(), 10_000).award(4, 100))["bid_mw"] == 6


def test_one_that_gave_5_of_10_mw_is_advised_what_5_mw_would_pass():
    assert advised(with_calls(pool_with(), 5000))["bid_mw"] == Decimal("6.2")


def test_one_that_gave_nothing_is_advised_nothing():
    row = advised(with_calls(pool_with(), 0))
    assert (row["bid_mw"], "too often fail" in row["reason"]) == (0, True)


def test_ordinary_drift_is_counted_as_clawback():
    row = advised(pool_with(lambda day: 15_000))
    assert "drift claws back 50%" in row["reason"]


def test_days_off_that_lie_far_from_the_baseline_are_judged_apart():
    pool = pool_with(lambda day: 45_000 if day in official_days_off(2026) else 20_000)
    weekday = advised(pool, "bold")
    sunday = advised(pool, "bold", date(2026, 7, 19))
    assert (weekday["bid_mw"], sunday["bid_mw"]) == (10, 0)
    assert "claws back 150%" in sunday["reason"]


def test_without_history_it_says_so():
    row = advised(pool_with(days=3))
    assert (row["bid_mw"], "Too little history" in row["reason"]) == (0, True)


def test_advice_for_the_demo_is_legal_and_grows_with_boldness():
    source = MARKET.demo(2026, DAY)
    month = MARKET.rounds[0]
    sheet = month.open(source, month.default_demand(source, datetime(2026, 7, 15)))
    advice = [market(month.market_id).adviser(month.id)(source, sheet, stance).rows for stance in STANCES]
    totals = [sum(row["bid_mw"] for row in rows) for rows in advice]
    assert 0 < totals[0] <= totals[1] <= totals[2]
    assert not [finding for rows in advice for finding in errors_in(sheet.check(rows))]
