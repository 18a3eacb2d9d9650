"""Next month's reserve, from its demand to its result (§3)."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from vpp_desk.core.clock import add_months, first_day, month_of
from vpp_desk.core.findings import Place
from vpp_desk.core.i18n import msg
from vpp_desk.core.source import Source
from vpp_desk.markets.interface.market import Task
from vpp_desk.markets.sichuan.deadlines.counting import Timetable
from vpp_desk.markets.sichuan.tables import RESERVE
from vpp_desk.markets.sichuan.words import RESERVE_ROUND

_SHOWN_BEFORE_DEMAND = timedelta(7)


def reserve_tasks(source: Source, now: datetime) -> Iterator[Task]:
    """The reserve is bought only for months with a gap in sight, so a month without a bid is never overdue."""
    today = now.date()
    month = add_months(month_of(today), 1)
    first = first_day(month)
    timetable = Timetable(source, first)
    demand_day = today.replace(day=timetable.whole("reserve_demand_day"))
    clearing_day = today.replace(day=timetable.whole("reserve_clearing_day"))
    demand_due = timetable.time_on(demand_day, "reserve_demand_time")
    clearing_due = timetable.time_on(clearing_day, "reserve_clearing_time")
    result_due = timetable.time_on(clearing_day, "reserve_result_time")
    if not demand_due - _SHOWN_BEFORE_DEMAND <= now <= result_due:
        return
    result_is_entered = len(source.read(RESERVE, first, first, only=("hour",))) > 0
    if result_is_entered:
        return
    place = Place("bids", RESERVE_ROUND, first)
    if now < demand_due:
        title = msg("The reserve demand for {month} is published", month=month)
        detail = msg("Only if a gap is expected in that month (§3.2).")
        yield Task(title, detail, place, demand_due, ours=False)
    if now <= clearing_due:
        title = msg("Bid for the reserve of {month}", month=month)
        detail = msg("If there is a demand, bid before it is cleared (§3.4).")
        yield Task(title, detail, place, clearing_due)
    else:
        title = msg("The reserve result for {month} is published", month=month)
        detail = msg("Then enter what each account won (§3.5).")
        yield Task(title, detail, place, result_due, ours=False)
