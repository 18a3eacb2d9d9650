"""Bids, awards, calls and published baselines. Results are facts: only a price past its cap is refused."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from fractions import Fraction

from vpp_desk.core.clock import first_day, slot_time
from vpp_desk.core.columns import ACCOUNT, DAY, MONTH, TIME, kilowatts, megawatts, price
from vpp_desk.core.findings import Finding, warning
from vpp_desk.core.i18n import msg
from vpp_desk.core.money import plain
from vpp_desk.core.rules import Rules
from vpp_desk.core.source import Source
from vpp_desk.core.tables import Records, Table
from vpp_desk.markets.common.price_cap import cap_error
from vpp_desk.markets.shanxi_response.capacity import TestedCapacity
from vpp_desk.markets.shanxi_response.terms import (
    DIRECTION,
    DIRECTIONS,
    LISTING,
    MARKET_ID,
    PRICE_UNIT,
    STAGE,
    slots_of,
    window_hours,
)


def direction_at(rules: Rules, day: date, slot: int) -> str | None:
    return next((each for each in DIRECTIONS if slot in slots_of(window_hours(rules, day, each))), None)


def _won_mw(source: Source, days: list[date]) -> dict[tuple[date, str], Fraction]:
    won: dict[tuple[date, str], Fraction] = defaultdict(Fraction)
    for row in source.rows(AWARDS, min(days), max(days)) if days else ():
        won[row["day"], row["direction"]] += Fraction(row["award_mw"])
    return won


def _bids(source: Source, records: Records) -> Iterator[Finding]:
    for position, row in enumerate(records.rows(), 1):
        cap = source.rules(MARKET_ID).number(f"{row['direction']}_price_cap", row["day"])
        yield from cap_error(row["bid_price"], cap, position, "bid_price")


def _awards(source: Source, records: Records) -> Iterator[Finding]:
    rules = source.rules(MARKET_ID)
    tested = TestedCapacity(source)
    rows = records.rows()
    won = _won_mw(source, [row["day"] for row in rows])
    for position, row in enumerate(rows, 1):
        day, direction = window = row["day"], row["direction"]
        listed = rules.number(f"{direction}_listing_price", day)
        cap = rules.number(f"{direction}_price_cap", day)
        if refused := cap_error(row["price"], max(cap, listed) if row["stage"] == LISTING else cap, position, "price"):
            yield from refused
        elif row["stage"] == LISTING and row["price"] != listed:
            cause = msg("The listing price is {price} (Art. 21)", price=plain(listed))
            yield warning("not-the-listing-price", cause, position, "price")
        total = won.pop(window, 0)
        limit = tested.limit_mw(day, direction)
        if limit is not None and total > limit:
            cause = msg(
                "The stages add up to {total} MW, above the limit of {limit} MW that the test sets (Art. 23)",
                total=plain(total),
                limit=plain(limit),
            )
            yield warning("above-tested-limit", cause, position, "award_mw")


def _calls(source: Source, records: Records) -> Iterator[Finding]:
    rules = source.rules(MARKET_ID)
    rows = records.rows()
    won = _won_mw(source, [row["day"] for row in rows])
    told = set()
    for position, row in enumerate(rows, 1):
        day = row["day"]
        direction = direction_at(rules, row["day"], row["time"])
        if not row["called_mw"] or (day, direction) in told:
            continue
        if direction is None:
            cause = msg(
                "{time} is in neither window of this day, so the call counts for nothing", time=slot_time(row["time"])
            )
            yield warning("call-outside-window", cause, position, "time")
        elif row["called_mw"] > won[day, direction]:
            cause = msg(
                "The call is above the {won} MW recorded as won for this window", won=plain(won[day, direction])
            )
            yield warning("call-above-award", cause, position, "called_mw")
        else:
            continue
        told.add((day, direction))


def _baselines(source: Source, records: Records) -> Iterator[Finding]:
    rules = source.rules(MARKET_ID)
    hours = {month: rules.text("baseline_hours", first_day(month)) for month in set(records["month"])}
    slots = {month: set(slots_of(text)) for month, text in hours.items()}
    for position, (month, slot) in enumerate(zip(records["month"], records["time"], strict=True), 1):
        if slot not in slots[month]:
            cause = msg("Baselines cover {hours}, and a time is its slot's start: check the labels", hours=hours[month])
            yield warning("baseline-outside-hours", cause, position, "time")
            return


BIDS = Table(
    "shanxi_bids",
    "响应申报记录",
    "Response bids made",
    ("day", "direction", "stage"),
    (
        DAY,
        DIRECTION,
        STAGE,
        megawatts("bid_mw", "申报容量", "Bid", required=True),
        price("bid_price", "申报价格", "Bid price", PRICE_UNIT),
    ),
    _bids,
    note=msg("Written when a bid is submitted. The desk page asks for the result of each."),
)

AWARDS = Table(
    "shanxi_awards",
    "电力响应中标",
    "Response awards",
    ("day", "direction", "stage"),
    (
        DAY,
        DIRECTION,
        STAGE,
        megawatts("award_mw", "中标容量", "Award", required=True, synonyms=("中标响应容量", "成交容量", "成交量")),
        price("price", "中标价格", "Award price", PRICE_UNIT, required=True, synonyms=("价格", "成交价格", "补偿价格")),
    ),
    _awards,
    note=msg("What each stage won for a day's window. The stages add up, each at its own price."),
)

CALLS = Table(
    "shanxi_calls",
    "调用记录",
    "Response calls",
    ("day", "time"),
    (DAY, TIME, megawatts("called_mw", "调用容量", "Called", required=True, synonyms=("调用响应容量",))),
    _calls,
    note=msg("One row for each quarter hour that was called. Any other quarter hour of a window stands by."),
)

BASELINES = Table(
    "shanxi_baselines",
    "月度公布基线",
    "Monthly baselines",
    ("account", "month", "time"),
    (ACCOUNT, MONTH, TIME, kilowatts("baseline_kw", "基线负荷", "Baseline", required=True, low=-(10**9))),
    _baselines,
    note=msg("A published baseline replaces ours, quarter hour by quarter hour."),
)
