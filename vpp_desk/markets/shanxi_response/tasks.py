"""What is due in Shanxi power response."""

from collections.abc import Iterator
from datetime import date, datetime, time, timedelta

from vpp_desk.core.findings import Place
from vpp_desk.core.i18n import msg
from vpp_desk.core.source import Source
from vpp_desk.markets.common.combinations import Combinations
from vpp_desk.markets.common.contracts import contracted_accounts
from vpp_desk.markets.common.formatting import in_mw, slots_text
from vpp_desk.markets.interface.market import Task
from vpp_desk.markets.shanxi_response.capacity import TestedCapacity
from vpp_desk.markets.shanxi_response.entry import conditions
from vpp_desk.markets.shanxi_response.entry_tables import CONDITIONS, TESTS
from vpp_desk.markets.shanxi_response.registration import end_of, registration_tasks
from vpp_desk.markets.shanxi_response.tables import AWARDS, BIDS, CALLS
from vpp_desk.markets.shanxi_response.terms import (
    D2,
    DIRECTION,
    DIRECTIONS,
    LISTING,
    MARKET_ID,
    MONTHLY,
    TEN_DAY,
    WindowRules,
    commitments,
    last_trading_day,
    next_period,
    period_of,
    trade_name,
)
from vpp_desk.markets.shanxi_response.trades import awards_between, calls_between, won_mw

_NOTICE = {MONTHLY: timedelta(10), TEN_DAY: timedelta(4), D2: timedelta(0)}
_LATELY = timedelta(7)
_AHEAD = timedelta(62)


def tasks(source: Source, now: datetime) -> list[Task]:
    today = now.date()
    found = [*registration_tasks(source), *_results(source, today), *_calls(source, now)]
    if contracted_accounts(source, MARKET_ID, today) or contracted_accounts(
        source, MARKET_ID, next_period(MONTHLY, today)[0]
    ):
        found += [*_standing(source, today), *_bids(source, today)]
    return found


def _standing(source: Source, today: date) -> Iterator[Task]:
    tested = TestedCapacity(source)
    combination = Combinations(source, MARKET_ID).on(today)
    place = Place("bids", TESTS.name)
    for direction in DIRECTIONS:
        name = DIRECTION.shown(direction)
        committed = commitments(combination, direction).total_mw
        if combination.accounts and not committed:
            continue
        if bar := tested.bar(today, direction):
            yield Task(msg("{direction}: we cannot bid", direction=name), bar, place, blocking=True)
        elif combination.accounts and (retest := tested.retest(today, direction, committed)):
            yield Task(msg("{direction}: have the capacity tested again", direction=name), retest, place)
    for each in conditions(source, today):
        if each.met is False:
            yield Task(
                msg("A condition of entry is not met (Art. 11)"),
                each.name,
                Place("bids", CONDITIONS.name),
                blocking=True,
            )


def _bids(source: Source, today: date) -> Iterator[Task]:
    for stage, notice in _NOTICE.items():
        first, last = next_period(stage, today)
        closes = last_trading_day(stage, first)
        stages = (D2, LISTING) if stage == D2 else (stage,)
        made = any(row["stage"] in stages for table in (BIDS, AWARDS) for row in source.rows(table, first, last))
        if closes - today <= notice and not made:
            detail = msg("If the exchange opens it. Its notice gives the demand and the closing time (Art. 20)")
            title = msg("Bid in the {trade}", trade=trade_name(stage, first))
            yield Task(title, detail, Place("bids", f"{MARKET_ID}.{stage}", first), end_of(closes))


def _results(source: Source, today: date) -> Iterator[Task]:
    def trades(rows: list) -> set[tuple[date, str]]:
        return {(period_of(row["stage"], row["day"])[0], row["stage"]) for row in rows}

    span = period_of(MONTHLY, today - _LATELY)[0], today + _AHEAD
    made = trades([row for row in source.rows(BIDS, *span) if row["bid_mw"]])
    for first, stage in sorted(made - trades(source.rows(AWARDS, *span))):
        title = msg("Enter the result of the {trade}", trade=trade_name(stage, first))
        detail = msg("What was won counts towards the limit of later stages")
        yield Task(title, detail, Place("bids", f"{MARKET_ID}.{stage}", first), end_of(first - timedelta(1)))


def _calls(source: Source, now: datetime) -> Iterator[Task]:
    rules = source.rules(MARKET_ID)
    span = (now.date(), now.date() + timedelta(1))
    calls = calls_between(source, *span)
    for (day, direction), awards in sorted(awards_between(source, *span).items()):
        window = WindowRules.of(rules, day, direction)
        place = Place("bids", CALLS.name, day)
        called = calls.get((day, direction))
        midnight = datetime.combine(day, time())
        starts = midnight + timedelta(minutes=15 * min(called or window.slots))
        names = {"day": day, "direction": DIRECTION.shown(direction)}
        if called and now < starts:
            title = msg("Called on {day}, {direction}: tell the members", **names)
            detail = msg(
                "Up to {called} in {times}", called=in_mw(max(called.values())), times=slots_text(list(called))
            )
            yield Task(title, detail, place, starts)
        elif not called and now < (latest := starts - timedelta(hours=rules.whole("intraday_call_hours", day))):
            title = msg("A call may come for {day}, {direction}", **names)
            detail = msg(
                "{won} is won for {hours}. Without a call, the load must stay near its baseline (Art. 17, 31)",
                won=in_mw(won_mw(awards)),
                hours=window.hours,
            )
            yield Task(title, detail, place, latest, ours=False)
