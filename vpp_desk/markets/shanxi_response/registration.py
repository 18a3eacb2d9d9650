"""The deadlines of registration, changes, remedies and exit (Art. 14–16)."""

from collections.abc import Iterator
from datetime import date, datetime, time

from vpp_desk.core.clock import add_months, last_day, month_of
from vpp_desk.core.columns import Row
from vpp_desk.core.findings import Place
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.source import Source
from vpp_desk.markets.interface.market import Task
from vpp_desk.markets.shanxi_response.entry_tables import APPLICATION, CHANGE, EXIT, REGISTRATION, REMEDY
from vpp_desk.markets.shanxi_response.terms import MARKET_ID


def end_of(day: date) -> datetime:
    return datetime.combine(day, time(23, 59))


def _months_after(day: date, count: int) -> date:
    last = last_day(add_months(month_of(day), count))
    return last.replace(day=min(day.day, last.day))


def _next_step(source: Source, row: Row) -> tuple[Words, date | None, bool]:
    """What is awaited, by when, and whether it is ours to do."""
    rules = source.rules(MARKET_ID)
    arose = row["arose_on"]
    notice = row["notice_on"]

    def workdays(start: date, parameter: str) -> date:
        return source.calendar.add_workdays(start, rules.whole(parameter, start))

    if row["matter"] == APPLICATION and notice:
        due = _months_after(notice, rules.whole("registration_notice_months", notice))
        return msg("Our registration takes effect when its public notice ends (Art. 14)"), due, False
    if row["matter"] == APPLICATION:
        return (
            msg("The exchange reviews our registration (Art. 14)"),
            workdays(arose, "registration_review_workdays"),
            False,
        )
    if row["matter"] == CHANGE and row["filed_on"]:
        due = workdays(row["filed_on"], "change_review_workdays")
        return msg("The exchange reviews our change of details (Art. 15)"), due, False
    if row["matter"] == CHANGE:
        return (
            msg("File the change of details with the exchange (Art. 15)"),
            workdays(arose, "change_filing_workdays"),
            True,
        )
    if row["matter"] == REMEDY:
        due = _months_after(arose, rules.whole("remedy_months", arose))
        return msg("Meet the conditions of entry again, or lose admission (Art. 16)"), due, True
    return (
        msg("Our exit takes effect when its public notice ends (Art. 16)"),
        notice and workdays(notice, "exit_notice_workdays"),
        False,
    )


def registration_tasks(source: Source) -> Iterator[Task]:
    for row in source.rows(REGISTRATION):
        if not row["completed_on"]:
            title, due, ours = _next_step(source, row)
            detail = row["particulars"] or msg("Enter the day on which it is completed")
            if due and not source.calendar.covers(due):
                detail = msg(
                    "{detail} (the holiday calendar for {year} has not been checked)", detail=detail, year=due.year
                )
            yield Task(
                title,
                detail,
                Place("bids", REGISTRATION.name),
                end_of(due) if due else None,
                row["matter"] == REMEDY,
                ours,
            )


def registration_bar(source: Source, day: date) -> Words | None:
    """Why the operator is out of the market on this day. No record is no bar: Art. 11 admits some unregistered."""
    bar: Words | None = None
    for row in source.rows(REGISTRATION):
        done = row["completed_on"]
        due = _next_step(source, row)[1]
        if row["arose_on"] > day:
            continue
        if row["matter"] == APPLICATION:
            effective = done or (due if row["notice_on"] else None)
            bar = None if effective and effective <= day else msg("Our registration has not taken effect (Art. 14)")
        elif row["matter"] == EXIT and (left := done or due) and left <= day:
            bar = msg("We left the market on {day} (Art. 16)", day=left)
        elif row["matter"] == REMEDY and not done and due and due < day:
            bar = msg("The time to remedy ended on {day}, and no completion is recorded (Art. 16)", day=due)
    return bar
