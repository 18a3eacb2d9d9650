from datetime import date

import pytest

from tests.markets.shanxi_reserve.making import EVENING, Supplier, market_yuan


@pytest.fixture
def pool():
    return Supplier().member("A").follow()


@pytest.mark.parametrize(
    ("changes", "paid"),
    [
        ([(EVENING, {"actual_mw": "9.5"})], 500),
        ([(EVENING, {"actual_mw": "9.5"}), ([70], {"actual_mw": "9.499999"})], 0),
        ([([70], {"actual_mw": 0})], 500),
        ([([70], {"actual_mw": "-0.001"})], 0),
        ([([70, 71], {"actual_mw": 0}), ([72, 73], {"actual_mw": 50})], 0),
        ([([70, 71], {"actual_mw": 0, "unavailable": True})], 0),
        ([(EVENING, {"instructed_mw": 0, "actual_mw": -5})], 500),
        ([(EVENING, {"instructed_mw": -2, "actual_mw": -9})], 500),
    ],
    ids=[
        "5%",
        "above 5%",
        "one slot lost",
        "above 100%",
        "excess offsets nothing",
        "outage",
        "no instruction",
        "charging",
    ],
)
def test_the_evening_is_cancelled_above_a_mean_of_5_percent(pool, changes, paid):
    for slots, values in changes:
        pool.record(slots, **values)
    assert market_yuan(pool.award().settle()) == paid


def test_other_periods_are_not_monitored(pool):
    assert market_yuan(pool.award(12).record(range(48, 64), actual_mw=0).settle()) == 400


@pytest.mark.parametrize(
    ("tested", "short", "actual_mw", "cancelled"),
    [
        (range(44, 52), [44], 0, []),
        (range(44, 52), [44, 47], "9.5", []),
        (range(44, 52), [44, 47], "9.499", [6]),
        (range(44, 52), [47, 48], 9, [6, 12]),
        (range(44, 52), [43, 44], 9, []),
        ([40, 41, 43, 44], [41, 43], 9, []),
        (range(22, 26), [23, 24], 9, [6]),
    ],
    ids=["one slot", "5%", "two", "across periods", "outside the test", "two tests", "into a period not won"],
)
def test_a_spot_test_cancels_the_periods_that_hold_its_short_slots(pool, tested, short, actual_mw, cancelled):
    settled = pool.award(6).award(12).record(tested, tested=True).record(short, actual_mw=actual_mw).settle()
    assert market_yuan(settled) == sum(pay for hour, pay in ((6, 600), (12, 400)) if hour not in cancelled)


def test_a_test_does_not_run_over_midnight(pool):
    after = date(2026, 7, 16)
    pool.award(21).record([95], tested=True, actual_mw=0).award(0, after).follow(day=after)
    assert market_yuan(pool.record([0], after, tested=True, actual_mw=0).settle()) == 900
