"""Invitations that were left unanswered, and the bar on bidding that they bring (Art. 26(1, 2))."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime

from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.rules import Rules
from vpp_desk.core.source import Source
from vpp_desk.markets.mengxi.deadlines.invitations import invitations


@dataclass(frozen=True, kw_only=True)
class Unanswered:
    """The counts as they bear on one day. An invitation counts in the month of its day of response."""

    day: date
    in_month: int
    in_year: int
    month_limit: int
    year_limit: int
    barred: Words | None  # why the operator may not bid for this day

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
    """The day of each invitation that is unanswered as of `now`, in `day`'s year and the one before."""
    received = invitations(source, date(day.year - 1, 1, 1), date(day.year, 12, 31))
    return [each.day for each in received if each.missed(now)]


def count_unanswered(rules: Rules, missed: Sequence[date], day: date) -> Unanswered:
    by_month = Counter(each.month for each in missed if each.year == day.year)
    month_limit = rules.whole("unanswered_in_month", day)
    return Unanswered(
        day=day,
        in_month=by_month[day.month],
        in_year=by_month.total(),
        month_limit=month_limit,
        year_limit=rules.whole("unanswered_in_year", day),
        barred=_barred_by_last_year(rules, missed, day.year) or _barred_by_a_month(by_month, month_limit, day),
    )


def _barred_by_last_year(rules: Rules, missed: Sequence[date], year: int) -> Words | None:
    count = sum(each.year == year - 1 for each in missed)
    if count < rules.whole("unanswered_in_year", date(year - 1, 12, 31)):
        return None
    return msg(
        "Barred from bidding in {year}: {count} invitations went unanswered the year before", year=year, count=count
    )


def _barred_by_a_month(by_month: Counter[int], month_limit: int, day: date) -> Words | None:
    for month, count in sorted(by_month.items()):
        if month <= day.month and count >= month_limit:
            return msg(
                "Barred from bidding for the rest of {year}: {count} invitations went unanswered in {month}",
                year=day.year,
                count=count,
                month=f"{day.year}-{month:02d}",
            )
    return None
