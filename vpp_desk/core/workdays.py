"""The State Council's calendar, make-up workdays included, under the user's own overrides."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache

from vpp_desk.core.clock import days_between

KNOWN_FROM = 2004


@cache
def official_days_off(year: int) -> frozenset[date]:
    from holidays.countries.china import China  # slow to import, and many commands never ask

    china = China(years=year)
    return frozenset(d for d in days_between(date(year, 1, 1), date(year, 12, 31)) if not china.is_working_day(d))


@dataclass(frozen=True)
class Calendar:
    overrides: Mapping[date, bool]
    known_through: int

    def is_workday(self, day: date) -> bool:
        return self.overrides.get(day, day not in official_days_off(day.year))

    def covers(self, day: date) -> bool:
        """The library answers for unannounced years too, so whoever relies on an answer reports this."""
        return day in self.overrides or KNOWN_FROM <= day.year <= self.known_through

    def workdays_between(self, after: date, last: date) -> int:
        return sum(map(self.is_workday, days_between(after + timedelta(1), last)))

    def add_workdays(self, day: date, count: int) -> date:
        """The `count`th workday after `day`, or before it if negative."""
        step = timedelta(1 if count > 0 else -1)
        for _ in range(abs(count)):
            day += step
            while not self.is_workday(day):
                day += step
        return day
