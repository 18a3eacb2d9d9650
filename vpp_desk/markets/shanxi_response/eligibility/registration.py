"""The steps of registration, changes, remedies and exit, and when they keep the operator out (Art. 14–16)."""

from dataclasses import dataclass
from datetime import date

from vpp_desk.core.clock import add_months, last_day, month_of
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.source import Source
from vpp_desk.core.typed_rows import as_records
from vpp_desk.markets.shanxi_response.tables import APPLICATION, CHANGE, EXIT, REGISTRATION, REMEDY, Matter
from vpp_desk.markets.shanxi_response.words import MARKET_ID


@dataclass(frozen=True)
class NextStep:
    title: Words
    due: date | None
    ours: bool = False  # whether the operator is to act, or only to wait


def next_step(source: Source, matter: Matter) -> NextStep:
    """What a matter is waiting for."""
    if matter.matter == APPLICATION:
        return _application_step(source, matter)
    if matter.matter == CHANGE:
        return _change_step(source, matter)
    if matter.matter == REMEDY:
        remedy_by = _months_after(source, matter.arose_on, "remedy_months")
        return NextStep(msg("Meet the conditions of entry again, or lose admission (Art. 16)"), remedy_by, ours=True)
    notice_ends = _workdays_after(source, matter.notice_on, "exit_notice_workdays") if matter.notice_on else None
    return NextStep(msg("Our exit takes effect when its public notice ends (Art. 16)"), notice_ends)


def _application_step(source: Source, matter: Matter) -> NextStep:
    if matter.notice_on:
        due = _months_after(source, matter.notice_on, "registration_notice_months")
        return NextStep(msg("Our registration takes effect when its public notice ends (Art. 14)"), due)
    due = _workdays_after(source, matter.arose_on, "registration_review_workdays")
    return NextStep(msg("The exchange reviews our registration (Art. 14)"), due)


def _change_step(source: Source, matter: Matter) -> NextStep:
    if matter.filed_on:
        due = _workdays_after(source, matter.filed_on, "change_review_workdays")
        return NextStep(msg("The exchange reviews our change of details (Art. 15)"), due)
    due = _workdays_after(source, matter.arose_on, "change_filing_workdays")
    return NextStep(msg("File the change of details with the exchange (Art. 15)"), due, ours=True)


def _workdays_after(source: Source, start: date, parameter: str) -> date:
    return source.calendar.add_workdays(start, source.rules(MARKET_ID).whole(parameter, start))


def _months_after(source: Source, start: date, parameter: str) -> date:
    """The same day of a later month, or that month's last day if it has no such day."""
    months = source.rules(MARKET_ID).whole(parameter, start)
    month_end = last_day(add_months(month_of(start), months))
    return month_end.replace(day=min(start.day, month_end.day))


def registration_bar(source: Source, day: date) -> Words | None:
    """Why the operator is out of the market on this day, or None if it is in.

    Matters are taken in order of time, so a new registration lifts the bar of an earlier exit. An operator without any
    record is not barred, because Art. 11 admits those that were registered under the earlier rules.
    """
    bar: Words | None = None
    for matter in as_records(Matter, source.rows(REGISTRATION)):
        if matter.arose_on > day:
            continue
        due = next_step(source, matter).due
        if matter.matter == APPLICATION:
            bar = _application_bar(matter, due, day)
        elif matter.matter == EXIT:
            left_on = matter.completed_on or due
            if left_on and left_on <= day:
                bar = msg("We left the market on {day} (Art. 16)", day=left_on)
        elif matter.matter == REMEDY and not matter.completed_on and due and due < day:
            bar = msg("The time to remedy ended on {day}, and no completion is recorded (Art. 16)", day=due)
    return bar


def _application_bar(matter: Matter, due: date | None, day: date) -> Words | None:
    """A registration takes effect on the day recorded as its completion, or else when its public notice ends."""
    notice_ends = due if matter.notice_on else None
    effective_on = matter.completed_on or notice_ends
    if effective_on and effective_on <= day:
        return None
    return msg("Our registration has not taken effect (Art. 14)")
