"""The desk's tasks in West Inner Mongolia."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date, datetime, time, timedelta

from vpp_desk.core.clock import add_months, month_of
from vpp_desk.core.findings import Place
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.source import Source
from vpp_desk.markets.common.contracts import contracted_accounts
from vpp_desk.markets.interface.market import Task
from vpp_desk.markets.mengxi.deadlines.invitations import Invitation, invitations
from vpp_desk.markets.mengxi.deadlines.unanswered import count_unanswered, missed_days
from vpp_desk.markets.mengxi.eligibility import operator_shortfall
from vpp_desk.markets.mengxi.tables import FILINGS, INVITATIONS, REDUCTIONS, STAGE
from vpp_desk.markets.mengxi.tables.awards import last_reduction
from vpp_desk.markets.mengxi.words import DAY_AHEAD, MARKET_ID

_LATELY = timedelta(7)


def tasks(source: Source, now: datetime) -> list[Task]:
    today = now.date()
    missed = missed_days(source, today, now)
    return [
        *_bar_tasks(source, missed, today),
        *_invitation_tasks(source, missed, now),
        *_capacity_tasks(source, today),
        *_registration_tasks(source, today),
    ]


def _bar_tasks(source: Source, missed: Sequence[date], today: date) -> Iterator[Task]:
    unanswered = count_unanswered(source.rules(MARKET_ID), missed, today)
    place = Place("bids", INVITATIONS.name)
    counts = msg(
        "Unanswered invitations: {month} this month, {year} this year (Art. 26)",
        month=unanswered.in_month,
        year=unanswered.in_year,
    )
    if unanswered.barred:
        yield Task(unanswered.barred, counts, place, blocking=True)
    if unanswered.barred_next_year:
        yield Task(msg("Barred from bidding in {year}", year=today.year + 1), counts, place, blocking=True)
    if caution := unanswered.warning():
        yield Task(caution, counts, place)


def _invitation_tasks(source: Source, missed: Sequence[date], now: datetime) -> Iterator[Task]:
    """The next step for each recent invitation."""
    recent = invitations(source, now.date() - _LATELY, now.date() + _LATELY)
    in_round = Counter((each.day, each.stage) for each in recent)
    for invitation in recent:
        # A round and a day name one saved bid, which must not pass for the answer to a second invitation.
        is_alone = in_round[invitation.day, invitation.stage] == 1
        place = Place("bids", f"{MARKET_ID}.{invitation.stage}", invitation.day) if is_alone else Place("bids")
        if invitation.missed(now):
            yield _missed_task(invitation)
        elif not invitation.answered:
            caution = count_unanswered(source.rules(MARKET_ID), missed, invitation.day).warning()
            yield _answer_task(invitation, place, caution)
        elif not invitation.has_result:
            yield _result_task(source, invitation, place, now)
        elif invitation.stage == DAY_AHEAD and invitation.has_awards:
            yield from _reduction_tasks(source, invitation, now)


def _placeholders(invitation: Invitation) -> dict[str, object]:
    return {"stage": STAGE.shown(invitation.stage), "day": invitation.day, "hours": invitation.hours}


def _missed_task(invitation: Invitation) -> Task:
    title = msg("No bid recorded: {stage}, {day} {hours}", **_placeholders(invitation))
    detail = msg("It counts as unanswered. If a bid was made, mark the invitation as answered.")
    return Task(title, detail, Place("bids", INVITATIONS.name, invitation.day), due=invitation.closes)


def _answer_task(invitation: Invitation, place: Place, caution: Words | None) -> Task:
    title = msg("Answer the invitation: {stage}, {day} {hours}", **_placeholders(invitation))
    detail = caution or msg("One bid for each account and period: capacity, shortest and longest time")
    return Task(title, detail, place, due=invitation.closes, blocking=bool(caution))


def _result_task(source: Source, invitation: Invitation, place: Place, now: datetime) -> Task:
    detail = msg("Then tell the members what they were awarded")
    if now >= invitation.result_due:
        title = msg("Enter the result: {stage}, {day} {hours}", **_placeholders(invitation))
        response_starts = datetime.combine(invitation.day, time(invitation.first_hour))
        return Task(title, detail, place, due=response_starts)
    title = msg("Result awaited: {stage}, {day} {hours}", **_placeholders(invitation))
    if invitation.stage == DAY_AHEAD:
        fixed_by = source.rules(MARKET_ID).text("day_ahead_fixed_by", invitation.day)
        detail = msg("The grid fixes it by {time}, and then publishes it", time=fixed_by)
    return Task(title, detail, place, due=invitation.result_due, ours=False)


def _reduction_tasks(source: Source, invitation: Invitation, now: datetime) -> Iterator[Task]:
    latest = last_reduction(source, invitation.day, invitation.first_hour)
    if now <= latest:
        title = msg("The grid may still cancel or reduce {day} {hours}", day=invitation.day, hours=invitation.hours)
        detail = msg("If it does, record its notice and tell the members (Art. 17)")
        yield Task(title, detail, Place("bids", REDUCTIONS.name, invitation.day), due=latest, ours=False)


def _capacity_tasks(source: Source, today: date) -> Iterator[Task]:
    if not contracted_accounts(source, MARKET_ID, today):
        return
    if shortfall := operator_shortfall(source, today):
        yield Task(msg("Below the capacity needed for entry"), shortfall, Place("members"))


def _registration_tasks(source: Source, today: date) -> Iterator[Task]:
    """Art. 10: an account whose first contract starts next month must be registered in this one."""
    next_month = add_months(month_of(today), 1)
    filed = set(source.read(FILINGS, only=("account",))["account"])
    joining = []
    for account, contracts in source.contracts(MARKET_ID).by_account.items():
        first_start = min(each.start for each in contracts)
        if month_of(first_start) == next_month and account not in filed:
            joining.append(account)
    if not joining:
        return
    last_day_to_file = today.replace(day=source.rules(MARKET_ID).whole("filing_before_day", today) - 1)
    title = msg("Register {count} accounts whose contracts start next month", count=len(joining))
    detail = msg("A filing after {day} takes effect a month later (Art. 10)", day=last_day_to_file)
    yield Task(title, detail, Place("bids", FILINGS.name), due=datetime.combine(last_day_to_file, time(23, 59)))
