"""What is checked when rows are written. Results are facts, so only a price above its cap is refused."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from fractions import Fraction

from vpp_desk.core.clock import first_day, slot_time
from vpp_desk.core.findings import Finding, error, warning
from vpp_desk.core.i18n import msg
from vpp_desk.core.money import plain
from vpp_desk.core.rules import Rules
from vpp_desk.core.source import Source
from vpp_desk.core.tables import Records
from vpp_desk.core.typed_rows import as_records
from vpp_desk.markets.common.price_cap import cap_error
from vpp_desk.markets.shanxi_response.tables.capacity_tests import CapacityTests
from vpp_desk.markets.shanxi_response.tables.records import AwardRow, BidRow, CallRow, Matter
from vpp_desk.markets.shanxi_response.tables.trades import WindowKey, award_rows
from vpp_desk.markets.shanxi_response.words import (
    LISTING,
    MARKET_ID,
    direction_at,
    direction_cap,
    listing_price,
    slots_of,
)


def check_bids(source: Source, records: Records) -> Iterator[Finding]:
    rules = source.rules(MARKET_ID)
    for position, bid in enumerate(as_records(BidRow, records.rows()), 1):
        yield from cap_error(bid.bid_price, direction_cap(rules, bid.day, bid.direction), position, "bid_price")


def check_awards(source: Source, records: Records) -> Iterator[Finding]:
    """A window's total is compared with the tested limit once, at the first of its rows."""
    rules = source.rules(MARKET_ID)
    tests = CapacityTests(source)
    awards = as_records(AwardRow, records.rows())
    unchecked_mw = _won_mw(source, [award.day for award in awards])
    for position, award in enumerate(awards, 1):
        yield from _price_findings(rules, award, position)
        won_mw = unchecked_mw.pop((award.day, award.direction), 0)
        limit_mw = tests.limit_mw(award.day, award.direction)
        if limit_mw is not None and won_mw > limit_mw:
            cause = msg(
                "The stages add up to {total} MW, above the limit of {limit} MW that the test sets (Art. 23)",
                total=plain(won_mw),
                limit=plain(limit_mw),
            )
            yield warning("above-tested-limit", cause, position, "award_mw")


def _price_findings(rules: Rules, award: AwardRow, position: int) -> list[Finding]:
    cap = direction_cap(rules, award.day, award.direction)
    if award.stage != LISTING:
        return cap_error(award.price, cap, position, "price")
    listed = listing_price(rules, award.day, award.direction)
    if refusal := cap_error(award.price, max(cap, listed), position, "price"):
        return refusal
    if award.price != listed:
        cause = msg("The listing price is {price} (Art. 21)", price=plain(listed))
        return [warning("not-the-listing-price", cause, position, "price")]
    return []


def check_calls(source: Source, records: Records) -> Iterator[Finding]:
    """A window draws at most one warning, and so do a day's calls outside its windows."""
    rules = source.rules(MARKET_ID)
    calls = as_records(CallRow, records.rows())
    won_mw = _won_mw(source, [call.day for call in calls])
    warned: set[tuple[date, str | None]] = set()
    for position, call in enumerate(calls, 1):
        direction = direction_at(rules, call.day, call.time)
        if not call.called_mw or (call.day, direction) in warned:
            continue
        if direction is None:
            warned.add((call.day, direction))
            cause = msg(
                "{time} is in neither window of this day, so the call counts for nothing", time=slot_time(call.time)
            )
            yield warning("call-outside-window", cause, position, "time")
        elif call.called_mw > won_mw[call.day, direction]:
            warned.add((call.day, direction))
            cause = msg(
                "The call is above the {won} MW recorded as won for this window", won=plain(won_mw[call.day, direction])
            )
            yield warning("call-above-award", cause, position, "called_mw")


def _won_mw(source: Source, days: Sequence[date]) -> dict[WindowKey, Fraction]:
    """What all the stages have won for each window, from the first of these days to the last."""
    won_mw: dict[WindowKey, Fraction] = defaultdict(Fraction)
    if days:
        for award in award_rows(source, min(days), max(days)):
            won_mw[award.day, award.direction] += Fraction(award.award_mw)
    return won_mw


def check_baselines(source: Source, records: Records) -> Iterator[Finding]:
    """One warning is enough, because times that are labelled by their ends are all wrong in the same way."""
    rules = source.rules(MARKET_ID)
    hours = {month: rules.text("baseline_hours", first_day(month)) for month in set(records["month"])}
    slots = {month: set(slots_of(text)) for month, text in hours.items()}
    for position, (month, slot) in enumerate(zip(records["month"], records["time"], strict=True), 1):
        if slot not in slots[month]:
            cause = msg("Baselines cover {hours}, and a time is its slot's start: check the labels", hours=hours[month])
            yield warning("baseline-outside-hours", cause, position, "time")
            return


def check_registration(source: Source, records: Records) -> Iterator[Finding]:
    for position, matter in enumerate(as_records(Matter, records.rows()), 1):
        steps = {"filed_on": matter.filed_on, "notice_on": matter.notice_on, "completed_on": matter.completed_on}
        for column, day in steps.items():
            if day and day < matter.arose_on:
                cause = msg("This is before the day on which the matter arose")
                yield error("before-it-arose", cause, position, column)
