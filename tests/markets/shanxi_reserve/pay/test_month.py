from datetime import date, datetime

import pytest

from tests.markets.shanxi_reserve.making import DAY, EVENING, Supplier, market_yuan
from vpp_desk.markets.shanxi_reserve.market import MARKET


@pytest.fixture
def pool():
    return Supplier().member("A").follow()


def test_a_period_cancelled_for_two_reasons_counts_once(pool):
    pool.award(0).fail_evening(date(2026, 7, 1)).fail_evening(DAY).record(EVENING, tested=True)
    assert market_yuan(pool.settle()) == 600


def test_the_second_cancellation_warns_and_the_third_voids_the_month(pool, english):
    now = datetime(2026, 7, 20, 12)
    seen = []
    pool.award().capable()
    for day in (1, 2, 31):
        settled = pool.fail_evening(date(2026, 7, day)).settle()
        alarms = [str(task.title) for task in MARKET.tasks(pool, now) if "void" in str(task.title)]
        seen.append((market_yuan(settled), settled.findings[0].code, alarms))
    assert seen == [
        (500, "period-cancelled", []),
        (500, "month-at-risk", ["One more cancelled period voids 2026-07"]),
        (0, "month-void", ["The reserve pay of 2026-07 is void"]),
    ]
    assert settled.lines == []


def test_another_months_cancellation_does_not_count(pool):
    for day in (date(2026, 6, 30), date(2026, 7, 1), date(2026, 7, 2)):
        pool.fail_evening(day)
    assert market_yuan(pool.award().settle()) == 500


@pytest.mark.parametrize("cause", ["contract", "another period's records"])
def test_a_cancellation_counts_on_a_day_that_is_not_settled(pool, cause):
    last = date(2026, 7, 31)
    pool.award().fail_evening(date(2026, 7, 1)).fail_evening(date(2026, 7, 2)).fail_evening(last)
    settled = (pool.member("B", end="2026-07-30") if cause == "contract" else pool.award(0, last)).settle()
    assert (settled.lines, {each.day for each in settled.unsettled}) == ([], {"2026-07-31"})


def test_but_a_period_without_all_its_records_does_not(pool, english):
    last = date(2026, 7, 31)
    pool.award().fail_evening(date(2026, 7, 1)).fail_evening(date(2026, 7, 2)).award(day=last)
    settled = pool.follow(EVENING[:-1], last).record(EVENING[:-1], last, actual_mw=0, tested=True).settle()
    assert market_yuan(settled) == 500
    assert [str(each.cause) for each in settled.unsettled] == ["No dispatch record for 20:45-21:00"]
