"""What is due in Shanxi power response."""

from collections.abc import Iterator
from datetime import date, datetime, time, timedelta

from vpp_desk.core.findings import Place
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.source import Source
from vpp_desk.core.typed_rows import as_records
from vpp_desk.markets.common.combinations import Combinations
from vpp_desk.markets.common.contracts import contracted_accounts
from vpp_desk.markets.common.formatting import in_mw, slots_text
from vpp_desk.markets.interface.market import Task
from vpp_desk.markets.shanxi_response.eligibility import capacity_bar, next_step, retest_reason, unmet_conditions
from vpp_desk.markets.shanxi_response.tables import (
    CALLS,
    CONDITIONS,
    REGISTRATION,
    REMEDY,
    TESTS,
    CapacityTests,
    Matter,
    award_rows,
    awards_between,
    bid_rows,
    calls_between,
    total_mw,
)
from vpp_desk.markets.shanxi_response.words import (
    D2,
    DIRECTION,
    DIRECTIONS,
    LISTING,
    MARKET_ID,
    MONTHLY,
    TEN_DAY,
    Period,
    commitments,
    period_of,
    round_id,
    trade_name,
    window_hours,
    window_slots,
)

_REMINDER_AHEAD = {MONTHLY: timedelta(10), TEN_DAY: timedelta(4), D2: timedelta(0)}  # of the last trading day
_RESULTS_BACK = timedelta(7)
_RESULTS_AHEAD = timedelta(62)
_ONE_DAY = timedelta(1)
_TWO_DAYS = timedelta(2)


def end_of(day: date) -> datetime:
    return datetime.combine(day, time(23, 59))


def next_period(stage: str, today: date) -> Period:
    """The first period that can still be bid for in this stage."""
    if stage in (MONTHLY, TEN_DAY):
        return period_of(stage, period_of(stage, today).last + _ONE_DAY)
    return period_of(stage, today + _TWO_DAYS)


def last_trading_day(stage: str, period: Period) -> date:
    """Art. 20 names no hour. A month or ten days are traded at the end of the period before, and a day on D−2."""
    return period.first - (_ONE_DAY if stage in (MONTHLY, TEN_DAY) else _TWO_DAYS)


def tasks(source: Source, now: datetime) -> list[Task]:
    today = now.date()
    found = [*_registration_tasks(source), *_result_tasks(source, today), *_call_tasks(source, now)]
    next_month = next_period(MONTHLY, today)
    if contracted_accounts(source, MARKET_ID, today) or contracted_accounts(source, MARKET_ID, next_month.first):
        found += [*_capacity_tasks(source, today), *_condition_tasks(source, today), *_bid_tasks(source, today)]
    return found


def _registration_tasks(source: Source) -> Iterator[Task]:
    for matter in as_records(Matter, source.rows(REGISTRATION)):
        if matter.completed_on:
            continue
        step = next_step(source, matter)
        detail: Words = matter.particulars or msg("Enter the day on which it is completed")
        if step.due and not source.calendar.covers(step.due):
            detail = msg(
                "{detail} (the holiday calendar for {year} has not been checked)", detail=detail, year=step.due.year
            )
        yield Task(
            title=step.title,
            detail=detail,
            place=Place("bids", REGISTRATION.name),
            due=end_of(step.due) if step.due else None,
            blocking=matter.matter == REMEDY,
            ours=step.ours,
        )


def _capacity_tasks(source: Source, today: date) -> Iterator[Task]:
    """A direction in which today's combination commits nothing needs no test."""
    tests = CapacityTests(source)
    combination = Combinations(source, MARKET_ID).on(today)
    place = Place("bids", TESTS.name)
    for direction in DIRECTIONS:
        name = DIRECTION.shown(direction)
        committed_mw = commitments(combination, direction).total_mw
        if combination.accounts and not committed_mw:
            continue
        if bar := capacity_bar(tests, today, direction):
            yield Task(msg("{direction}: we cannot bid", direction=name), bar, place, blocking=True)
        elif combination.accounts and (reason := retest_reason(tests, today, direction, committed_mw)):
            yield Task(msg("{direction}: have the capacity tested again", direction=name), reason, place)


def _condition_tasks(source: Source, today: date) -> Iterator[Task]:
    title = msg("A condition of entry is not met (Art. 11)")
    for condition in unmet_conditions(source, today):
        yield Task(title, condition.name, Place("bids", CONDITIONS.name), blocking=True)


def _bid_tasks(source: Source, today: date) -> Iterator[Task]:
    for stage, ahead in _REMINDER_AHEAD.items():
        period = next_period(stage, today)
        closes_on = last_trading_day(stage, period)
        if closes_on - today <= ahead and not _is_traded(source, stage, period):
            title = msg("Bid in the {trade}", trade=trade_name(stage, period.first))
            detail = msg("If the exchange opens it. Its notice gives the demand and the closing time (Art. 20)")
            yield Task(title, detail, Place("bids", round_id(stage), period.first), due=end_of(closes_on))


def _is_traded(source: Source, stage: str, period: Period) -> bool:
    """Whether a bid or a result is recorded. On D−2 the exchange holds either an auction or a listing (Art. 19)."""
    stages = {bid.stage for bid in bid_rows(source, *period)} | {award.stage for award in award_rows(source, *period)}
    return stage in stages or (stage == D2 and LISTING in stages)


def _result_tasks(source: Source, today: date) -> Iterator[Task]:
    """A task for each trade that has a bid and no result yet. A trade is known by its first day and its stage."""
    since = period_of(MONTHLY, today - _RESULTS_BACK).first
    until = today + _RESULTS_AHEAD
    bids = [bid for bid in bid_rows(source, since, until) if bid.bid_mw]
    bid_in = {(period_of(bid.stage, bid.day).first, bid.stage) for bid in bids}
    decided = {(period_of(award.stage, award.day).first, award.stage) for award in award_rows(source, since, until)}
    for first, stage in sorted(bid_in - decided):
        title = msg("Enter the result of the {trade}", trade=trade_name(stage, first))
        detail = msg("What was won counts towards the limit of later stages")
        yield Task(title, detail, Place("bids", round_id(stage), first), due=end_of(first - _ONE_DAY))


def _call_tasks(source: Source, now: datetime) -> Iterator[Task]:
    """For today's and tomorrow's windows: a call to pass on, or one that may still come (Art. 17)."""
    rules = source.rules(MARKET_ID)
    today = now.date()
    calls = calls_between(source, today, today + _ONE_DAY)
    for (day, direction), awards in sorted(awards_between(source, today, today + _ONE_DAY).items()):
        place = Place("bids", CALLS.name, day)
        name = DIRECTION.shown(direction)
        if called_mw := calls.get((day, direction)):
            starts_at = _start_of(day, min(called_mw))
            if now < starts_at:
                title = msg("Called on {day}, {direction}: tell the members", day=day, direction=name)
                detail = msg(
                    "Up to {called} in {times}", called=in_mw(max(called_mw.values())), times=slots_text(called_mw)
                )
                yield Task(title, detail, place, due=starts_at)
            continue
        starts_at = _start_of(day, min(window_slots(rules, day, direction)))
        last_call_at = starts_at - timedelta(hours=rules.whole("intraday_call_hours", day))
        if now < last_call_at:
            title = msg("A call may come for {day}, {direction}", day=day, direction=name)
            detail = msg(
                "{won} is won for {hours}. Without a call, the load must stay near its baseline (Art. 17, 31)",
                won=in_mw(total_mw(awards)),
                hours=window_hours(rules, day, direction),
            )
            yield Task(title, detail, place, due=last_call_at, ours=False)


def _start_of(day: date, slot: int) -> datetime:
    return datetime.combine(day, time()) + timedelta(minutes=15 * slot)
