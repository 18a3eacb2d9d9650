from datetime import date, datetime

import pytest

from tests.markets.shanxi_response.making import DAY, Pool
from vpp_desk.markets.shanxi_response.market import MARKET
from vpp_desk.markets.shanxi_response.tables import BIDS, REGISTRATION

pytestmark = pytest.mark.usefixtures("english")


@pytest.fixture
def pool():
    return Pool().member("A").tested(5).tested(5, "down")


def titles(pool, now):
    return {str(task.title): task for task in MARKET.tasks(pool, now)}


def test_a_portfolio_without_this_market_has_nothing_due():
    assert MARKET.tasks(Pool(), datetime(2026, 7, 30, 9)) == []


def test_a_bid_is_asked_for_until_it_is_made_and_then_its_result(pool):
    now = datetime(2026, 6, 28, 9)
    assert titles(pool, now)["Bid in the Monthly auction 2026-07"].due == datetime(2026, 6, 30, 23, 59)
    pool.add(BIDS, {"day": DAY, "direction": "up", "stage": "month", "bid_mw": 4, "bid_price": 90})
    assert [title for title in titles(pool, now) if "Monthly" in title] == [
        "Enter the result of the Monthly auction 2026-07"
    ]
    assert not [title for title in titles(pool.award(0, 90), now) if "Monthly" in title]


def test_a_call_may_come_until_four_hours_ahead(pool):
    pool.award(4, 100)
    awaited = "A call may come for 2026-07-15, Up"
    assert (
        awaited in titles(pool, datetime(2026, 7, 15, 14, 59)),
        awaited in titles(pool, datetime(2026, 7, 15, 15)),
    ) == (True, False)
    told = titles(pool.call(3, [78, 79]), datetime(2026, 7, 14, 20))["Called on 2026-07-15, Up: tell the members"]
    assert (told.due, str(told.detail)) == (datetime(2026, 7, 15, 19, 30), "Up to 3 MW in 19:30-20:00")


@pytest.mark.parametrize(
    ("row", "due", "ours"),
    [
        ({"matter": "application", "arose_on": "2026-07-01"}, date(2026, 7, 10), False),
        ({"matter": "application", "arose_on": "2026-01-05", "notice_on": "2026-01-31"}, date(2026, 2, 28), False),
        ({"matter": "change", "arose_on": "2026-09-29"}, date(2026, 10, 12), True),  # 1-7 October off, Saturday 10 on
        ({"matter": "change", "arose_on": "2026-07-01", "filed_on": "2026-07-03"}, date(2026, 7, 10), False),
        ({"matter": "remedy", "arose_on": "2026-03-31"}, date(2026, 6, 30), True),
        ({"matter": "exit", "arose_on": "2026-07-01", "notice_on": "2026-07-06"}, date(2026, 7, 20), False),
    ],
)
def test_registration_deadlines(row, due, ours):
    (task,) = MARKET.tasks(Pool().add(REGISTRATION, row), datetime(2026, 7, 2))
    assert (task.due.date(), task.ours) == (due, ours)
    assert not MARKET.tasks(Pool().add(REGISTRATION, row | {"completed_on": "2026-12-01"}), datetime(2026, 12, 2))


def test_the_desk_asks_for_a_new_test_and_the_history_shows_each(pool):
    pool.tested(8, on="2026-06-01").combine({"A": 3999})
    assert "Up: have the capacity tested again" in titles(pool, datetime(2026, 7, 2))
    assert MARKET.statistics(pool, "2026-07")[1].rows[-1] == (date(2026, 6, 1), "Up", 8, 2, 60, 16)
