"""Invitations: their deadlines (Art. 13–21), and the count of those left unanswered (Art. 26)."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

from vpp_desk.core.clock import hours_of, hours_text
from vpp_desk.core.columns import Row
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.rules import Rules
from vpp_desk.core.source import Source
from vpp_desk.markets.common.deadlines import moment
from vpp_desk.markets.mengxi.tables import ANSWERED, AWARDS, INVITATIONS, NOT_COUNTED
from vpp_desk.markets.mengxi.terms import DAY_AHEAD, MARKET_ID


def opening(rules: Rules, day: date, stage: str, hours: str, invited_at: datetime | None) -> datetime:
    """When the invitation came, or else the latest that the rules allow."""
    if stage == DAY_AHEAD:
        return invited_at or moment(rules, "day_ahead_invited_by", day, day - timedelta(1))
    peak = datetime.combine(day, time(hours_of(hours)[0]))
    return invited_at or peak - timedelta(hours=rules.whole("intraday_notice_hours", day))


def deadlines(rules: Rules, day: date, stage: str, opened: datetime) -> tuple[datetime, datetime]:
    """When bids close, and when the result is out."""
    if stage == DAY_AHEAD:
        eve = day - timedelta(1)
        return moment(rules, "day_ahead_bids_by", day, eve), moment(rules, "day_ahead_published_by", day, eve)
    closes = opened + timedelta(minutes=rules.whole("intraday_bid_minutes", day))
    return closes, closes + timedelta(minutes=rules.whole("intraday_result_minutes", day))


@dataclass(frozen=True)
class Invitation:
    day: date
    stage: str
    hours: str
    closes: datetime
    result_due: datetime
    answered: bool
    has_result: bool
    has_awards: bool

    def missed(self, now: datetime) -> bool:
        return not self.answered and self.closes < now


def invitations(source: Source, first: date, last: date) -> list[Invitation]:
    """Those that count, in order. A day's day-ahead periods are one invitation, as are intraday rows that overlap."""
    by_day: dict[tuple[date, str], list[Row]] = defaultdict(list)
    for row in source.rows(INVITATIONS, first, last):
        if row["answer"] != NOT_COUNTED:
            by_day[row["day"], row["stage"]].append(row)
    found = []
    rules = source.rules(MARKET_ID)
    for (day, stage), rows in by_day.items():
        awarded = set(source.read(AWARDS, day, day, ("hour",), stage=stage)["hour"])
        for group in [rows] if stage == DAY_AHEAD else _overlapping(rows):
            hours = _hours(group)
            answers = {row["answer"] for row in group}
            invited_at = next((row["invited_at"] for row in group if row["invited_at"]), None)
            times = deadlines(rules, day, stage, opening(rules, day, stage, hours_text(hours), invited_at))
            has_awards = bool(awarded if stage == DAY_AHEAD else awarded & hours)
            has_result = has_awards or any(row["result_in"] for row in group)
            answered = has_result or ANSWERED in answers
            found.append(Invitation(day, stage, hours_text(hours), *times, answered, has_result, has_awards))
    return sorted(found, key=lambda each: each.closes)


def _hours(rows: Sequence[Row]) -> set[int]:
    return {hour for row in rows for hour in hours_of(row["demand_hours"])}


def _overlapping(rows: Sequence[Row]) -> list[list[Row]]:
    """`rows` come in order of their first hour."""
    groups: list[list[Row]] = []
    for row in rows:
        if groups and _hours(groups[-1]) & _hours([row]):
            groups[-1].append(row)
        else:
            groups.append([row])
    return groups


@dataclass(frozen=True)
class Standing:
    """The operator's record as it bears on one day. An invitation counts in the month of its day of response."""

    day: date
    in_month: int
    in_year: int
    month_limit: int
    year_limit: int
    barred: Words | None

    @property
    def barred_next_year(self) -> bool:
        return self.in_year >= self.year_limit

    def warning(self) -> Words | None:
        """What leaving one more invitation unanswered would bring about."""
        this_year = not self.barred and self.in_month + 1 == self.month_limit
        next_year = self.in_year + 1 == self.year_limit
        if this_year and next_year:
            return msg(
                "One more unanswered invitation this month bars bidding for the rest of {year} and all of {next}",
                year=self.day.year,
                next=self.day.year + 1,
            )
        if this_year:
            return msg(
                "One more unanswered invitation this month bars bidding for the rest of {year}", year=self.day.year
            )
        if next_year:
            return msg("One more unanswered invitation this year bars bidding in {next}", next=self.day.year + 1)
        return None


def missed_days(source: Source, day: date, now: datetime) -> list[date]:
    """One for each invitation unanswered as of `now`, in `day`'s year and the one before."""
    held = invitations(source, date(day.year - 1, 1, 1), date(day.year, 12, 31))
    return [each.day for each in held if each.missed(now)]


def standing(rules: Rules, missed: Sequence[date], day: date) -> Standing:
    month_limit = rules.whole("unanswered_in_month", day)
    year_limit = rules.whole("unanswered_in_year", day)
    months = Counter(each.month for each in missed if each.year == day.year)
    last_year = sum(each.year == day.year - 1 for each in missed)
    worst = next((month for month in sorted(months) if months[month] >= month_limit and month <= day.month), None)
    barred = None
    if last_year >= rules.whole("unanswered_in_year", date(day.year - 1, 12, 31)):
        barred = msg(
            "Barred from bidding in {year}: {count} invitations went unanswered the year before",
            year=day.year,
            count=last_year,
        )
    elif worst:
        barred = msg(
            "Barred from bidding for the rest of {year}: {count} invitations went unanswered in {month}",
            year=day.year,
            count=months[worst],
            month=f"{day.year}-{worst:02d}",
        )
    return Standing(day, months[day.month], months.total(), month_limit, year_limit, barred)
