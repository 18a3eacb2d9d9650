"""What is due in the pilot (§2.2.2)."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, datetime, time, timedelta

from vpp_desk.core.clock import add_months, first_day, last_day, month_of
from vpp_desk.core.columns import Row
from vpp_desk.core.findings import Place
from vpp_desk.core.i18n import msg
from vpp_desk.core.source import Source
from vpp_desk.markets.common.contracts import contracted_accounts
from vpp_desk.markets.common.deadlines import moment
from vpp_desk.markets.common.formatting import slots_text
from vpp_desk.markets.interface.market import Task
from vpp_desk.markets.shanxi_ev.entry import operator_shortfalls
from vpp_desk.markets.shanxi_ev.tables import LISTINGS, NOTICES, PLANS, SPOT, Periods
from vpp_desk.markets.shanxi_ev.terms import DAY_AHEAD_ROUND, LISTING_ROUND, MARKET_ID

_LATELY = timedelta(7)


def filing_deadline(source: Source, day: date) -> datetime:
    return moment(source.rules(MARKET_ID), "filing_by", day, day - timedelta(1))


def tasks(source: Source, now: datetime) -> list[Task]:
    today = now.date()
    spot = Periods(source, SPOT)
    notices: dict[date, list[Row]] = defaultdict(list)
    for row in source.rows(NOTICES, today - _LATELY, today + _LATELY):
        if row["curtailed_kw"] and row["day"] not in spot:
            notices[row["day"]].append(row)
    found = [task for day, rows in notices.items() for task in _notice(source, day, rows, today)]
    if not contracted_accounts(source, MARKET_ID, today):
        return found
    tomorrow = today + timedelta(1)
    announced_by = moment(source.rules(MARKET_ID), "notice_by", tomorrow, today)
    if now < announced_by and tomorrow not in notices and tomorrow not in spot:
        title = msg("Dispatch may announce tomorrow's curtailment")
        detail = msg("If it does, record its notice")
        found.append(Task(title, detail, Place("bids", NOTICES.name, tomorrow), announced_by, ours=False))
    title = msg("Below the capacity needed for entry")
    shortfalls = [Task(title, short, Place("members")) for short in operator_shortfalls(source, today)]
    return [*found, *_listings(source, today, spot), *shortfalls]


def _notice(source: Source, day: date, rows: Sequence[Row], today: date) -> Iterator[Task]:
    if len(source.read(PLANS, day, day, ("time",))):
        return
    place = Place("bids", DAY_AHEAD_ROUND, day)
    times = slots_text(row["time"] for row in rows)
    if any(row["filed_kw"] for row in rows):
        title = msg("Enter the day-ahead trade for {day} {times}", day=day, times=times)
        starts = datetime.combine(day, time()) + timedelta(minutes=15 * rows[0]["time"])
        yield Task(title, msg("Then tell the stations their planned increase"), place, starts)
    elif day >= today and all(row["filed_kw"] is None for row in rows):
        title = msg("File the curves for {day} {times}", day=day, times=times)
        detail = msg("The baseline, and the increase that the stations have confirmed")
        yield Task(title, detail, place, filing_deadline(source, day))


def _listings(source: Source, today: date, spot: Periods) -> Iterator[Task]:
    months = [month_of(today)]
    if today.day >= source.rules(MARKET_ID).whole("listing_reminder_day", today):
        months.append(add_months(months[0], 1))
    for month in months:
        first = first_day(month)
        if not source.rows(LISTINGS, first, first) and not (max(first, today) in spot and last_day(month) in spot):
            due = datetime.combine(first - timedelta(1), time(23, 59)) if first > today else None
            title = msg("Record the listing prices for {month}", month=month)
            detail = msg("Day-ahead matching takes its generators and prices from the monthly listing")
            yield Task(title, detail, Place("bids", LISTING_ROUND, first), due)
