"""What is due in West Inner Mongolia."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date, datetime, time, timedelta

from vpp_desk.core.clock import add_months, first_day, hours_of, month_of
from vpp_desk.core.findings import Place
from vpp_desk.core.i18n import msg
from vpp_desk.core.source import Source
from vpp_desk.markets.common.contracts import contracted_accounts
from vpp_desk.markets.interface.market import Task
from vpp_desk.markets.mengxi.entry import operator_shortfall
from vpp_desk.markets.mengxi.invitations import Invitation, invitations, missed_days, standing
from vpp_desk.markets.mengxi.tables import FILINGS, INVITATIONS, REDUCTIONS, STAGE, last_reduction
from vpp_desk.markets.mengxi.terms import DAY_AHEAD, MARKET_ID

_LATELY = timedelta(7)


def tasks(source: Source, now: datetime) -> list[Task]:
    today = now.date()
    missed = missed_days(source, today, now)
    found = list(_standing(source, missed, today))
    recent = invitations(source, today - _LATELY, today + _LATELY)
    in_round = Counter((each.day, each.stage) for each in recent)
    for each in recent:
        # A round and a day name one saved bid, which must not pass for the answer to a second invitation.
        alone = in_round[each.day, each.stage] == 1
        place = Place("bids", f"{MARKET_ID}.{each.stage}", each.day) if alone else Place("bids")
        found += _invitation(source, each, place, missed, now)
    return [*found, *_entry(source, today)]


def _standing(source: Source, missed: Sequence[date], today: date) -> Iterator[Task]:
    record = standing(source.rules(MARKET_ID), missed, today)
    place = Place("bids", INVITATIONS.name)
    counts = msg(
        "Unanswered invitations: {month} this month, {year} this year (Art. 26)",
        month=record.in_month,
        year=record.in_year,
    )
    if record.barred:
        yield Task(record.barred, counts, place, blocking=True)
    if record.barred_next_year:
        yield Task(msg("Barred from bidding in {year}", year=today.year + 1), counts, place, blocking=True)
    if caution := record.warning():
        yield Task(caution, counts, place)


def _invitation(
    source: Source, each: Invitation, place: Place, missed: Sequence[date], now: datetime
) -> Iterator[Task]:
    names = {"stage": STAGE.shown(each.stage), "day": each.day, "hours": each.hours}
    if each.missed(now):
        detail = msg("It counts as unanswered. If a bid was made, mark the invitation as answered.")
        title = msg("No bid recorded: {stage}, {day} {hours}", **names)
        yield Task(title, detail, Place("bids", INVITATIONS.name, each.day), each.closes)
    elif not each.answered:
        caution = standing(source.rules(MARKET_ID), missed, each.day).warning()
        detail = msg("One bid for each account and period: capacity, shortest and longest time")
        title = msg("Answer the invitation: {stage}, {day} {hours}", **names)
        yield Task(title, caution or detail, place, each.closes, blocking=bool(caution))
    elif not each.has_result:
        is_out = now >= each.result_due
        awaited = msg("Result awaited: {stage}, {day} {hours}", **names)
        title = msg("Enter the result: {stage}, {day} {hours}", **names) if is_out else awaited
        starts = datetime.combine(each.day, time(hours_of(each.hours)[0]))
        detail = msg("Then tell the members what they were awarded")
        if each.stage == DAY_AHEAD and not is_out:
            fixed_by = source.rules(MARKET_ID).text("day_ahead_fixed_by", each.day)
            detail = msg("The grid fixes it by {time}, and then publishes it", time=fixed_by)
        yield Task(title, detail, place, starts if is_out else each.result_due, ours=is_out)
    elif each.stage == DAY_AHEAD and each.has_awards:
        if now > (latest := last_reduction(source, each.day, hours_of(each.hours)[0])):
            return
        title = msg("The grid may still cancel or reduce {day} {hours}", day=each.day, hours=each.hours)
        detail = msg("If it does, record its notice and tell the members (Art. 17)")
        yield Task(title, detail, Place("bids", REDUCTIONS.name, each.day), latest, ours=False)


def _entry(source: Source, today: date) -> Iterator[Task]:
    if contracted_accounts(source, MARKET_ID, today) and (short := operator_shortfall(source, today)):
        yield Task(msg("Below the capacity needed for entry"), short, Place("members"))
    next_month = add_months(month_of(today), 1)
    filed = set(source.read(FILINGS, only=("account",))["account"])
    joining = [
        account
        for account, held in source.contracts(MARKET_ID).by_account.items()
        if month_of(min(each.start for each in held)) == next_month and account not in filed
    ]
    if joining:
        last = first_day(month_of(today)).replace(day=source.rules(MARKET_ID).whole("filing_before_day", today) - 1)
        title = msg("Register {count} accounts whose contracts start next month", count=len(joining))
        detail = msg("A filing after {day} takes effect a month later (Art. 10)", day=last)
        yield Task(title, detail, Place("bids", FILINGS.name), datetime.combine(last, time(23, 59)))
