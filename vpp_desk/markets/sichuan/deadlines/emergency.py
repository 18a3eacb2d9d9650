"""An emergency call, from its notice to the posting of its settlement (§8.3)."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta

from vpp_desk.core.findings import Place
from vpp_desk.core.i18n import msg
from vpp_desk.core.source import Source
from vpp_desk.markets.interface.market import Task
from vpp_desk.markets.sichuan.deadlines.counting import Timetable, end_of
from vpp_desk.markets.sichuan.tables import EMERGENCY
from vpp_desk.markets.sichuan.tables.records import CallRow, call_rows_by_day

_CALLS_WITHIN = timedelta(90)


def emergency_tasks(source: Source, today: date) -> Iterator[Task]:
    for day, calls in call_rows_by_day(source, today - _CALLS_WITHIN, today).items():
        steps = _Steps(Timetable(source, day), calls)
        unconfirmed = {call.account for call in calls if call.confirmed_kw is None}
        if unconfirmed:
            yield from steps.objecting(today)
            yield from steps.reviewing(today)
            yield steps.signing(len(unconfirmed))
        else:
            yield from steps.posting(today)


def _latest(days: Iterable[date | None]) -> date | None:
    return max((day for day in days if day), default=None)


class _Steps:
    """Each step counts from the day entered for the step before it, or else from that step's own deadline."""

    def __init__(self, timetable: Timetable, calls: Sequence[CallRow]) -> None:
        self.timetable = timetable
        self.day = timetable.day
        self.place = Place("bids", EMERGENCY.name, self.day)
        self.notice_on = _latest(call.notice_on for call in calls)
        self.objected_on = _latest(call.objected_on for call in calls)
        signed_on = _latest(call.confirmed_on for call in calls)
        self.object_by = timetable.workdays_after(self.notice_on or self.day, "emergency_objection_workdays")
        self.review_by = timetable.workdays_after(self.objected_on or self.object_by, "emergency_review_workdays")
        dispute_ends = max(self.object_by, self.review_by) if self.objected_on else self.object_by
        self.sign_by = timetable.workdays_after(dispute_ends, "emergency_confirmation_workdays")
        self.post_by = timetable.workdays_after(signed_on or self.sign_by, "emergency_notice_workdays")

    def objecting(self, today: date) -> Iterator[Task]:
        if today > self.object_by:
            return
        if self.notice_on:
            detail = msg("Counted from the notice of {day} (§8.3).", day=self.notice_on)
        else:
            detail = msg("Counted from the day of the call until the notice's day is entered (§8.3).")
        title = msg("Object to the emergency notice for {day}, if it is wrong", day=self.day)
        yield Task(title, detail, self.place, end_of(self.object_by))

    def reviewing(self, today: date) -> Iterator[Task]:
        may_have_begun = self.objected_on is not None or today > self.object_by
        if not may_have_begun or today > self.review_by:
            return
        if self.objected_on:
            detail = msg("Counted from the objection of {day} (§8.3).", day=self.objected_on)
        else:
            detail = msg("Only if an objection was made; entering its day moves this and the confirmation (§8.3).")
        title = msg("The grid reviews the objection to the emergency notice for {day}", day=self.day)
        yield Task(title, detail, self.place, end_of(self.review_by), ours=False)

    def signing(self, accounts_waiting: int) -> Task:
        title = msg("Sign the emergency confirmation for {day}", day=self.day)
        detail = msg(
            "Nothing is paid until it is signed and entered (§8.3). Accounts waiting: {count}.", count=accounts_waiting
        )
        return Task(title, detail, self.place, end_of(self.sign_by))

    def posting(self, today: date) -> Iterator[Task]:
        if today > self.post_by:
            return
        workdays = self.timetable.whole("emergency_notice_workdays")
        title = msg("The grid posts the emergency settlement for {day}", day=self.day)
        detail = msg("Within {days} workdays of signing (§8.3).", days=workdays)
        yield Task(title, detail, self.place, end_of(self.post_by), ours=False)
