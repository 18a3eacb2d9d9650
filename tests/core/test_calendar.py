from datetime import date

import pytest

from vpp_desk.core.clock import add_months, hours_of, hours_text, last_day
from vpp_desk.core.workdays import Calendar

CALENDAR = Calendar({}, 2027)


@pytest.mark.parametrize(
    ("day", "works"),
    [(date(2026, 10, 7), False), (date(2026, 10, 8), True), (date(2026, 10, 10), True), (date(2026, 10, 11), False)],
)
def test_holidays_and_make_up_workdays(day, works):
    assert CALENDAR.is_workday(day) is works


def test_workdays_are_counted_across_a_holiday():
    assert CALENDAR.add_workdays(date(2026, 9, 30), 3) == date(2026, 10, 10)
    assert CALENDAR.add_workdays(date(2026, 10, 8), -1) == date(2026, 9, 30)
    assert CALENDAR.workdays_between(date(2026, 9, 30), date(2026, 10, 10)) == 3


def test_an_override_wins_and_an_unannounced_year_is_not_covered():
    calendar = Calendar({date(2026, 10, 8): False, date(2028, 1, 3): False}, 2027)
    assert not calendar.is_workday(date(2026, 10, 8))
    assert [calendar.covers(day) for day in (date(2027, 12, 31), date(2028, 1, 3), date(2028, 1, 4))] == [1, 1, 0]


def test_months_and_hours():
    assert (add_months("2026-12", 1), add_months("2026-01", -1), last_day("2028-02").day) == ("2027-01", "2025-12", 29)
    assert hours_text(hours_of("10:00-12:00 22:00-24:00")) == "10:00-12:00 22:00-24:00"
