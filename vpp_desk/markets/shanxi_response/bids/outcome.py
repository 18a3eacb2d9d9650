"""A stage's result and the calls that follow it: entering them, and telling the members."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from vpp_desk.core.columns import DAY, Column, Kind, Row, price
from vpp_desk.core.findings import Finding, Refused, error
from vpp_desk.core.i18n import Words, msg, tr
from vpp_desk.core.source import Source
from vpp_desk.core.tables import Records
from vpp_desk.markets.common.combinations import Combination, part_kw
from vpp_desk.markets.common.formatting import in_mw, slots_text
from vpp_desk.markets.common.notices import member_notices
from vpp_desk.markets.interface.bidding import Entry, Notice
from vpp_desk.markets.shanxi_response.bids.openings import Opening
from vpp_desk.markets.shanxi_response.tables import AWARDS, BIDS, CALLS
from vpp_desk.markets.shanxi_response.terms import DIRECTION, PRICE_UNIT, UP, commitments
from vpp_desk.markets.shanxi_response.trades import WindowKey

SHORTCUT = (
    price("up_price", "正调节最高中标价", "Highest price accepted, up", PRICE_UNIT),
    price("down_price", "负调节最高中标价", "Highest price accepted, down", PRICE_UNIT),
)
_TYPED = (
    AWARDS.by_id["award_mw"],
    replace(
        CALLS.by_id["called_mw"],
        required=False,
        note=msg("For all stages together. It can be added once the call comes."),
    ),
    Column("called_from", "调用开始", "Called from", Kind.TIME, note=msg("The window's start if blank")),
    Column("called_until", "调用结束", "Called until", Kind.TIME, note=msg("The window's end if blank")),
)


def entry(bids: Sequence[Row], is_listing: bool) -> Entry:
    """Capacity taken from a listing is won, unless the user says otherwise."""
    given = (DAY, DIRECTION, BIDS.by_id["bid_mw"], BIDS.by_id["bid_price"])
    blank = dict.fromkeys(column.id for column in _TYPED)
    rows = [
        {**{column.id: row[column.id] for column in given}, **blank, "award_mw": row["bid_mw"] if is_listing else None}
        for row in bids
        if row["bid_mw"]
    ]
    return Entry((*given, *_TYPED), rows, frozenset(blank), ("day", "direction"))


def filled(results: Sequence[Row], shortcut: Row) -> list[Row]:
    """A bid at exactly the highest price shares with its equals, so its award has to be typed."""

    def award(row: Row) -> Decimal | None:
        highest = shortcut.get(f"{row['direction']}_price")
        if highest is None or row["bid_price"] == highest:
            return row["award_mw"]
        return row["bid_mw"] if row["bid_price"] < highest else Decimal(0)

    return [row | {"award_mw": award(row)} for row in results]


def _called_slots(opening: Opening, row: Row) -> list[int]:
    slots = opening.rules.slots
    first = slots[0] if row["called_from"] is None else row["called_from"]
    end = slots[-1] + 1 if row["called_until"] is None else row["called_until"]
    return [slot for slot in slots if first <= slot < end] if row["called_mw"] else []


def _faults(opening: Opening, row: Row, position: int) -> Iterator[Finding]:
    slots = opening.rules.slots
    if row["award_mw"] > row["bid_mw"]:
        yield error(
            "award-above-bid",
            msg("The award is above the {bid} that was bid", bid=in_mw(row["bid_mw"])),
            position,
            "award_mw",
        )
    times = {name: row[name] for name in ("called_from", "called_until") if row[name] is not None}
    outside = [name for name, slot in times.items() if slot - (name == "called_until") not in slots]
    if outside:
        cause = msg("A call lies within the window, {hours}", hours=opening.rules.hours)
        yield error("call-outside-window", cause, position, outside[0])
    elif times and row["called_mw"] is None:
        yield error("call-without-capacity", msg("Enter the capacity that was called"), position, "called_mw")
    elif row["called_mw"] and not _called_slots(opening, row):
        yield error("ends-before-start", msg("The call must end after it starts"), position, "called_until")


def records(stage: str, openings: Mapping[WindowKey, Opening], results: Sequence[Row]) -> list[Records]:
    """A bid that lost is written as an award of 0, which shows that its result is in."""
    pairs = [(openings[row["day"], row["direction"]], row) for row in results]
    if faults := [each for position, pair in enumerate(pairs, 1) for each in _faults(*pair, position)]:
        raise Refused(*faults)
    awards = [
        {"stage": stage, "price": row["bid_price"], **{name: row[name] for name in ("day", "direction", "award_mw")}}
        for row in results
    ]
    calls = [
        {"day": row["day"], "time": slot, "called_mw": row["called_mw"]}
        for opening, row in pairs
        for slot in _called_slots(opening, row)
    ]
    return [Records.of(AWARDS, awards), Records.of(CALLS, calls)]


def notices(
    source: Source,
    trade: Words,
    combination: Combination,
    openings: Mapping[WindowKey, Opening],
    results: Sequence[Row],
) -> list[Notice]:
    """Each account's part of all that is now won for a window, or of its call."""
    lines: dict[str, list[str]] = defaultdict(list)
    for row in sorted(results, key=lambda row: row["day"]):
        opening = openings[row["day"], row["direction"]]
        if not (row["award_mw"] or row["called_mw"]):
            continue
        committed = commitments(combination, row["direction"])
        called = _called_slots(opening, row)
        parts = part_kw(committed, row["called_mw"] or opening.won_mw + Fraction(row["award_mw"]))
        when = f"{row['day']} {slots_text(called) if called else opening.rules.hours}"
        for account, weight, kw in zip(combination.accounts, committed.weights, parts, strict=True):
            if weight:
                move = (
                    tr("lower the load by {kw} kW", kw=kw)
                    if row["direction"] == UP
                    else tr("raise the load by {kw} kW", kw=kw)
                )
                values = {"account": account, "when": when, "move": move}
                lines[account].append(
                    tr("{account}, {when}: called; {move}", **values)
                    if called
                    else tr("{account}, {when}: be ready to {move}", **values)
                )
    opening_line = tr("This is the result of the {trade}.", trade=trade)
    closing = tr(
        "Unless called, please keep your load at its usual level in these hours: straying from the baseline is charged."
    )
    return member_notices(source, lines, opening_line, closing)
