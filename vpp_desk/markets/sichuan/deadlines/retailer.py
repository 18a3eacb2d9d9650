"""A retailer's bond, and its payment of a month's negative result (§2.2, §10.1)."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime

from vpp_desk.core.clock import add_months, first_day, month_of
from vpp_desk.core.findings import Place
from vpp_desk.core.i18n import msg
from vpp_desk.core.money import grouped
from vpp_desk.core.source import Source
from vpp_desk.markets.interface.market import Task
from vpp_desk.markets.sichuan.deadlines.counting import Timetable, end_of
from vpp_desk.markets.sichuan.tables.records import Retailer, retailer_of
from vpp_desk.markets.sichuan.words import MARKET_ID


def retailer_tasks(source: Source, now: datetime, event_days: Sequence[date]) -> Iterator[Task]:
    """`event_days` are in order. An operator that is not a retailer has none of these tasks."""
    retailer = retailer_of(source)
    if retailer is None:
        return
    today = now.date()
    yield from _bond(source, retailer, today)
    last_event_days = {month_of(day): day for day in event_days}
    for month, last_event_day in last_event_days.items():
        if month < month_of(today):
            yield from _payment(source, now, last_event_day)


def _bond(source: Source, retailer: Retailer, today: date) -> Iterator[Task]:
    timetable = Timetable(source, today)
    place = Place("settings", "operator")
    workdays = timetable.whole("bond_lodging_workdays")
    needed_yuan = source.rules(MARKET_ID).number("retailer_bond_yuan", today)
    bond_yuan = retailer.bond_yuan
    if bond_yuan is None or bond_yuan < needed_yuan:
        title = msg("Enter the performance bond") if bond_yuan is None else msg("Top up the performance bond")
        detail = msg(
            "A retailer needs {needed} yuan, lodged in the {days} workdays before it applies (§2.2, §10.1). "
            "Entered: {bond}.",
            needed=grouped(needed_yuan, 0),
            days=workdays,
            bond="—" if bond_yuan is None else grouped(bond_yuan, 2),
        )
        yield Task(title, detail, place, blocking=True)
        return
    if retailer.bond_lodged_on is None:
        return
    apply_by = timetable.workdays_after(retailer.bond_lodged_on, "bond_lodging_workdays")
    if today <= apply_by:
        title = msg("Apply to take part as a retailer, if not yet done")
        detail = msg(
            "The bond, lodged on {day}, serves an application made within {days} workdays (§10.1).",
            day=retailer.bond_lodged_on,
            days=workdays,
        )
        yield Task(title, detail, place, end_of(apply_by))


def _payment(source: Source, now: datetime, last_event_day: date) -> Iterator[Task]:
    """The month's statement cannot come before its last daily statement, nor before the month is over."""
    timetable = Timetable(source, last_event_day)
    month = month_of(last_event_day)
    last_daily_statement = timetable.workdays_after(last_event_day, "statement_workdays")
    earliest_statement = max(last_daily_statement, first_day(add_months(month, 1)))
    pay_by = timetable.workdays_after(earliest_statement, "retailer_payment_workdays")
    pay_after_reminder_by = timetable.workdays_after(pay_by, "retailer_reminder_workdays")
    place = Place("settlement", day=last_event_day)
    detail = msg(
        "Counted from the earliest day for the month's statement. Unpaid {days} workdays after a reminder, "
        "a retailer can be barred from energy trading too (§10.1).",
        days=timetable.whole("retailer_reminder_workdays"),
    )
    if now <= end_of(pay_by):
        title = msg("Pay the result of {month}, if it is negative", month=month)
        yield Task(title, detail, place, end_of(pay_by))
    elif now <= end_of(pay_after_reminder_by):
        title = msg("Pay the result of {month}, if a reminder has come", month=month)
        yield Task(title, detail, place, end_of(pay_after_reminder_by))
