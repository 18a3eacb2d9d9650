"""Counting workdays and times of day from the rule parameters."""

from dataclasses import dataclass
from datetime import date, datetime, time

from vpp_desk.core.source import Source
from vpp_desk.markets.common.deadlines import moment
from vpp_desk.markets.sichuan.words import MARKET_ID

_END_OF_DAY = time(23, 59)


def end_of(day: date) -> datetime:
    return datetime.combine(day, _END_OF_DAY)


@dataclass(frozen=True)
class Timetable:
    """The periods and times under the rules of one day, which hold for every step that follows from that day."""

    source: Source
    day: date

    def whole(self, parameter: str) -> int:
        return self.source.rules(MARKET_ID).whole(parameter, self.day)

    def workdays_after(self, start: date, parameter: str) -> date:
        return self.source.calendar.add_workdays(start, self.whole(parameter))

    def time_on(self, day: date, parameter: str) -> datetime:
        return moment(self.source.rules(MARKET_ID), parameter, self.day, on=day)
