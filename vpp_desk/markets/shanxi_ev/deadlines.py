"""What is due in the pilot (§2.2.2)."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, datetime, time, timedelta

from vpp_desk.core.clock import add_months, first_day, last_day, month_of
from vpp_desk.core.findings import Place
from vpp_desk.core.i18n import msg
from vpp_desk.core.source import Source
from vpp_desk.markets.common.contracts import contracted_accounts
from vpp_desk.markets.common.deadlines import moment
from vpp_desk.markets.common.formatting import slots_text
from vpp_desk.markets.interface.market import Task
from vpp_desk.markets.shanxi_ev.eligibility import operator_shortfalls
from vpp_desk.markets.shanxi_ev.tables import NOTICES, PLANS, SPOT
from vpp_desk.markets.shanxi_ev.tables.records import Curtailment, Periods, curtailments, listed_on
from vpp_desk.markets.shanxi_ev.words import DAY_AHEAD_ROUND, LISTING_ROUND, MARKET_ID

_LATELY = timedelta(7)
_SLOT_LENGTH = timedelta(minutes=15)


def filing_deadline(source: Source, day: date) -> datetime:
    """When the curves for `day` must be with dispatch."""
    return moment(source.rules(MARKET_ID), "filing_by", day, day - timedelta(1))


def tasks(source: Source, now: datetime) -> list[Task]:
    today = now.date()
    tomorrow = today + timedelta(1)
    spot_days = Periods(source, SPOT)
    notices: dict[date, list[Curtailment]] = defaultdict(list)
    for curtailment in curtailments(source, today - _LATELY, today + _LATELY):
        if curtailment.curtailed_kw and curtailment.day not in spot_days:
            notices[curtailment.day].append(curtailment)
    found: list[Task] = []
    for day, notice in notices.items():
        found += _notice_tasks(source, day, notice, today)
    if not contracted_accounts(source, MARKET_ID, today):
        return found
    if tomorrow not in notices and tomorrow not in spot_days:
        found += _announcement_tasks(source, now, tomorrow)
    found += _listing_tasks(source, today, spot_days)
    for shortfall in operator_shortfalls(source, today):
        found.append(Task(msg("Below the capacity needed for entry"), shortfall, Place("members")))
    return found


def _notice_tasks(source: Source, day: date, notice: Sequence[Curtailment], today: date) -> Iterator[Task]:
    """The next step for one day's notice: filing the curves, and then entering the trade."""
    has_plans = len(source.read(PLANS, day, day, ("time",))) > 0
    if has_plans:
        return
    place = Place("bids", DAY_AHEAD_ROUND, day)
    times = slots_text(each.time for each in notice)
    if any(each.filed_kw for each in notice):
        title = msg("Enter the day-ahead trade for {day} {times}", day=day, times=times)
        response_starts = datetime.combine(day, time()) + _SLOT_LENGTH * notice[0].time
        yield Task(title, msg("Then tell the stations their planned increase"), place, due=response_starts)
    elif day >= today and all(each.filed_kw is None for each in notice):
        title = msg("File the curves for {day} {times}", day=day, times=times)
        detail = msg("The baseline, and the increase that the stations have confirmed")
        yield Task(title, detail, place, due=filing_deadline(source, day))


def _announcement_tasks(source: Source, now: datetime, tomorrow: date) -> Iterator[Task]:
    announced_by = moment(source.rules(MARKET_ID), "notice_by", tomorrow, now.date())
    if now < announced_by:
        title = msg("Dispatch may announce tomorrow's curtailment")
        detail = msg("If it does, record its notice")
        yield Task(title, detail, Place("bids", NOTICES.name, tomorrow), due=announced_by, ours=False)


def _listing_tasks(source: Source, today: date, spot_days: Periods) -> Iterator[Task]:
    """This month needs a listing, and so does the next once it is near, unless it is spent in the spot market."""
    months = [month_of(today)]
    if today.day >= source.rules(MARKET_ID).whole("listing_reminder_day", today):
        months.append(add_months(month_of(today), 1))
    for month in months:
        first = first_day(month)
        is_in_spot_market = max(first, today) in spot_days and last_day(month) in spot_days
        if is_in_spot_market or listed_on(source, first):
            continue
        due = datetime.combine(first - timedelta(1), time(23, 59)) if first > today else None
        title = msg("Record the listing prices for {month}", month=month)
        detail = msg("Day-ahead matching takes its generators and prices from the monthly listing")
        yield Task(title, detail, Place("bids", LISTING_ROUND, first), due=due)
