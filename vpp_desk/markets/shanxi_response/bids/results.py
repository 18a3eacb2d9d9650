"""A stage's result and the calls that follow it: the grid that they are typed into, and what they record."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from vpp_desk.core.columns import DAY, Column, Kind, Row, price
from vpp_desk.core.findings import Finding, Refused, error
from vpp_desk.core.i18n import msg
from vpp_desk.core.tables import Records
from vpp_desk.core.typed_rows import as_record, as_records
from vpp_desk.markets.common.formatting import in_mw
from vpp_desk.markets.interface.bidding import Entry
from vpp_desk.markets.shanxi_response.bids.limits import Opening
from vpp_desk.markets.shanxi_response.pay import WindowRules
from vpp_desk.markets.shanxi_response.tables import AWARDS, BIDS, CALLS, WindowKey
from vpp_desk.markets.shanxi_response.words import DIRECTION, DOWN, PRICE_UNIT, UP

HIGHEST_PRICES = {
    UP: price("up_price", "正调节最高中标价", "Highest price accepted, up", PRICE_UNIT),
    DOWN: price("down_price", "负调节最高中标价", "Highest price accepted, down", PRICE_UNIT),
}
_BID = BIDS.by_id["bid_mw"]
_AWARD = AWARDS.by_id["award_mw"]
_CALLED = replace(
    CALLS.by_id["called_mw"], required=False, note=msg("For all stages together. It can be added once the call comes.")
)
_CALLED_FROM = Column("called_from", "调用开始", "Called from", Kind.TIME, note=msg("The window's start if blank"))
_CALLED_UNTIL = Column("called_until", "调用结束", "Called until", Kind.TIME, note=msg("The window's end if blank"))
_FROM_THE_BID = (DAY, DIRECTION, _BID, BIDS.by_id["bid_price"])
_TYPED = (_AWARD, _CALLED, _CALLED_FROM, _CALLED_UNTIL)


@dataclass(frozen=True, kw_only=True)
class _LodgedBid:
    day: date
    direction: str
    bid_mw: Decimal
    bid_price: Decimal


@dataclass(frozen=True, kw_only=True)
class WindowResult(_LodgedBid):
    """A row of the result grid, once its award is filled in."""

    award_mw: Decimal
    called_mw: Decimal | None
    called_from: int | None  # the call's first slot
    called_until: int | None  # the slot after its last

    def called_slots(self, rules: WindowRules) -> list[int]:
        if not self.called_mw:
            return []
        first = rules.slots[0] if self.called_from is None else self.called_from
        end = rules.slots[-1] + 1 if self.called_until is None else self.called_until
        return [slot for slot in rules.slots if first <= slot < end]


def blank_results(bids: Sequence[Row], *, is_listing: bool) -> Entry:
    """There is a row for each window that was bid for. What was taken from a listing starts out as won."""
    blanks = dict.fromkeys(column.id for column in _TYPED)
    rows = []
    for bid in bids:
        if not bid[_BID.id]:
            continue
        row = {column.id: bid[column.id] for column in _FROM_THE_BID} | blanks
        if is_listing:
            row[_AWARD.id] = bid[_BID.id]
        rows.append(row)
    return Entry(columns=(*_FROM_THE_BID, *_TYPED), rows=rows, editable=frozenset(blanks), key=(DAY.id, DIRECTION.id))


def filled_results(results: Sequence[Row], highest_prices: Row) -> list[Row]:
    return [row | _implied_cells(as_record(_LodgedBid, row), highest_prices) for row in results]


def _implied_cells(bid: _LodgedBid, highest_prices: Row) -> Row:
    """A bid at exactly the highest price shares with its equals (Art. 20(6)), so its award has to be typed."""
    highest_price = highest_prices.get(HIGHEST_PRICES[bid.direction].id)
    if highest_price is None or bid.bid_price == highest_price:
        return {}
    return {_AWARD.id: bid.bid_mw if bid.bid_price < highest_price else Decimal(0)}


def result_records(stage: str, openings: Mapping[WindowKey, Opening], results: Sequence[Row]) -> list[Records]:
    """An award has the bid's own price. A lost bid is written as an award of 0, to show that its result is in."""
    faults: list[Finding] = []
    awards = []
    calls = []
    for position, result in enumerate(as_records(WindowResult, results), 1):
        rules = openings[result.day, result.direction].rules
        if result.award_mw > result.bid_mw:
            cause = msg("The award is above the {bid} that was bid", bid=in_mw(result.bid_mw))
            faults.append(error("award-above-bid", cause, position, _AWARD.id))
        faults += _call_faults(rules, result, position)
        window = {"day": result.day, "direction": result.direction}
        awards.append({**window, "stage": stage, "award_mw": result.award_mw, "price": result.bid_price})
        for slot in result.called_slots(rules):
            calls.append({"day": result.day, "time": slot, "called_mw": result.called_mw})
    if faults:
        raise Refused(*faults)
    return [Records.of(AWARDS, awards), Records.of(CALLS, calls)]


def _call_faults(rules: WindowRules, result: WindowResult, position: int) -> Iterator[Finding]:
    outside = msg("A call lies within the window, {hours}", hours=rules.hours)
    has_times = result.called_from is not None or result.called_until is not None
    if result.called_from is not None and result.called_from not in rules.slots:
        yield error("call-outside-window", outside, position, _CALLED_FROM.id)
    elif result.called_until is not None and result.called_until - 1 not in rules.slots:
        yield error("call-outside-window", outside, position, _CALLED_UNTIL.id)
    elif has_times and result.called_mw is None:
        yield error("call-without-capacity", msg("Enter the capacity that was called"), position, _CALLED.id)
    elif result.called_mw and not result.called_slots(rules):
        yield error("ends-before-start", msg("The call must end after it starts"), position, _CALLED_UNTIL.id)
