from datetime import date, datetime

import pytest

from tests.markets.mengxi.build import DAY, award, invited
from vpp_desk.markets.mengxi.deadlines.unanswered import count_unanswered, missed_days
from vpp_desk.markets.mengxi.market import MARKET


def record(source, day=DAY):
    return count_unanswered(
        source.rules("mengxi"), missed_days(source, day, datetime(day.year, day.month, day.day)), day
    )


@pytest.mark.parametrize(
    ("days", "warning", "barred", "barred_next_year"),
    [
        ([], None, False, False),
        (["2026-06-30"], None, False, False),
        (["2026-07-01"], "2026 年当年的", False, False),
        (["2026-05-06", "2026-06-30"], "2027 年的", False, False),
        (["2026-06-30", "2026-07-01"], "当年及 2027", False, False),
        (["2026-06-01", "2026-06-30"], "2027 年的", True, False),
        (["2026-04-01", "2026-05-06", "2026-06-01"], None, False, True),
        (["2025-06-01", "2025-06-02"], None, False, False),
        (["2025-04-01", "2025-05-06", "2025-12-31"], None, True, False),
    ],
)
def test_two_unanswered_in_a_month_bar_the_year_and_three_in_a_year_the_next(days, warning, barred, barred_next_year):
    found = record(invited(*days))
    assert (bool(found.barred), found.barred_next_year) == (barred, barred_next_year)
    assert warning in str(found.warning()) if warning else found.warning() is None


def test_an_answer_a_lost_bid_or_a_withdrawal_does_not_count_and_two_periods_count_once():
    source = invited("2026-07-01", answer="answered")
    invited("2026-07-02", source=source, answer="not_counted")
    award(invited("2026-07-03", source=source), "A", 0, date(2026, 7, 3))
    invited("2026-07-06", source=invited("2026-07-06", source=source), demand_hours="10:00-11:00")
    assert record(source).in_month == 1


def tasks(source, now):
    return [task for task in MARKET.tasks(source, now) if task.place.page == "bids"]


def test_the_desk_follows_a_day_ahead_invitation():
    source = invited(DAY)
    assert [task.due for task in tasks(source, datetime(2026, 7, 14, 15))] == [datetime(2026, 7, 14, 15)]
    assert "未应约" in str(tasks(source, datetime(2026, 7, 14, 15, 1))[-1].title)
    invited(DAY, source=source, answer="answered")
    assert [(t.due, t.ours) for t in tasks(source, datetime(2026, 7, 14, 16))] == [
        (datetime(2026, 7, 14, 17, 30), False)
    ]
    assert [t.ours for t in tasks(source, datetime(2026, 7, 14, 17, 30))] == [True]
    award(source, "A", 100)
    assert [t.due for t in tasks(source, datetime(2026, 7, 15, 14))] == [datetime(2026, 7, 15, 14)]
    assert tasks(source, datetime(2026, 7, 15, 14, 1)) == []


@pytest.mark.parametrize(("invited_at", "due"), [(None, (15, 0)), (datetime(2026, 7, 15, 13, 20), (14, 20))])
def test_intraday_bids_close_an_hour_after_the_invitation(invited_at, due):
    (task,) = tasks(invited(DAY, stage="intraday", invited_at=invited_at), datetime(2026, 7, 15, 13, 30))
    assert task.due == datetime(2026, 7, 15, *due)


def test_a_second_intraday_invitation_is_not_answered_by_the_first_ones_bid():
    source = invited(DAY, stage="intraday", demand_hours="10:00-11:00", answer="answered")
    now = datetime(2026, 7, 15, 14, 30)
    task = tasks(invited(DAY, source=source, stage="intraday"), now)[-1]
    assert (task.due, task.place.view) == (datetime(2026, 7, 15, 15), "")
    assert MARKET.rounds[1].default_demand(source, now)["demand_hours"] == "18:00-21:00"


def test_the_invitation_that_would_bar_is_blocking():
    task = tasks(invited("2026-07-01", DAY), datetime(2026, 7, 14, 12))[-1]
    assert task.blocking and "将被取消 2026" in str(task.detail)
