"""Packages side by side across market prices, for one member that delivers so much."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cache
from itertools import combinations, pairwise
from typing import NamedTuple

from vpp_desk.analysis.whatif.inputs import AWARD, DELIVERED, above_cap, event_terms, example_terms
from vpp_desk.analysis.whatif.margins import pass_through_terms
from vpp_desk.analysis.whatif.quick import settle_sketch
from vpp_desk.core.clock import first_day
from vpp_desk.core.columns import Column, Row
from vpp_desk.core.findings import Refused
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.ledger import OPERATOR_PARTY, totals
from vpp_desk.core.money import rounded
from vpp_desk.core.portfolio_tables import CONTRACTS
from vpp_desk.core.progress import Progress, silent
from vpp_desk.markets.interface.market import Market, Sketch

_STRETCHES = 10


class Deal(NamedTuple):
    name: Words
    terms: Row
    is_offered: bool  # False for the yardstick of keeping everything


class Split(NamedTuple):
    member_fen: int
    operator_fen: int


class BreakEven(NamedTuple):
    price: Decimal
    member_fen: int
    better_below: Deal
    better_above: Deal


class Loss(NamedTuple):
    """The operator loses from `low` up to `high`."""

    deal: Deal
    low: Decimal
    high: Decimal


@dataclass(frozen=True)
class Comparison:
    deals: Sequence[Deal]
    prices: Sequence[Decimal]
    splits: Sequence[Sequence[Split]]  # by deal, then price
    break_evens: Sequence[BreakEven]
    losses: Sequence[Loss]


def columns(market: Market) -> list[Column]:
    terms = {each.id: replace(each, note="") for each in event_terms(market) if each.id != "package"}
    if "fixed" in market.packages:
        floor = replace(terms.pop("price"), chinese="保底价格", english="Floor price")
        fixed = replace(floor, id="fixed_price", chinese="固定价格", english="Fixed price")
        return [AWARD, DELIVERED, fixed, floor, *terms.values()]
    return [AWARD, DELIVERED, *terms.values()]


def example(market: Market) -> Row:
    award = market.example_award_kw
    fixed = market.example_price * Decimal("0.7")
    return {**example_terms(market), "award_kw": award, "delivered_kw": award, "fixed_price": fixed}


def _deals(market: Market, inputs: Row) -> list[Deal]:
    typed = {each.id: inputs.get(each.id) for each in event_terms(market)}
    name = CONTRACTS.by_id["package"].shown
    changes: dict[str, Row] = {"fixed": {"price": inputs.get("fixed_price"), "member_gain_pct": None}}
    offered = [package for package in market.packages if package != "direct"]
    deals = [Deal(name(package), typed | {"package": package} | changes.get(package, {}), True) for package in offered]
    if "direct" in market.packages:
        return [*deals, Deal(name("direct"), {"package": "direct"}, False)]
    return [*deals, Deal(msg("All passed on"), deals[0].terms | pass_through_terms(market), False)]


def _highest_price(market: Market, inputs: Row) -> Decimal:
    """The cap, or else well past the prices that were typed."""
    member = Sketch("01", inputs["award_kw"], inputs["delivered_kw"], example_terms(market))
    source, month = market.sketch([member], market.example_price)
    day = first_day(month)
    typed = {id: inputs[id] for id in ("price", "fixed_price") if inputs.get(id) is not None}
    if problems := [each for id, value in typed.items() for each in above_cap(market, source, day, value, id)]:
        raise Refused(*problems)
    cap = market.price_cap(source, day)
    return rounded(cap, 6) if cap else 2 * max(market.example_price, *typed.values())


def compare(market: Market, inputs: Row, progress: Progress = silent) -> Comparison:
    """`inputs` are the values of `columns`. Prices are searched in ticks of about a ten-thousandth of their range."""
    deals = _deals(market, inputs)
    highest = _highest_price(market, inputs)
    tick = Decimal(1).scaleb(highest.adjusted() - 4)
    last = int(highest / tick)
    bends = [int(deal.terms["price"] / tick) for deal in deals if deal.terms.get("price")]
    ticks = sorted({*(last * step // _STRETCHES for step in range(_STRETCHES + 1)), *bends})

    @cache
    def split(deal: int, at: int) -> Split:
        progress(deal, len(deals))
        lines = settle_sketch(market, [inputs | deals[deal].terms | {"member": "-"}], at * tick).lines
        sides = totals(lines, lambda line: line.party == OPERATOR_PARTY)
        return Split(sides.get(False, 0), sides.get(True, 0))

    break_evens = [
        BreakEven(at * tick, split(one, at).member_fen, *((deals[one], deals[other])[:: 1 if was_ahead else -1]))
        for one, other in combinations(range(len(deals)), 2)
        for at, was_ahead in _crossings(ticks, _lead(split, one, other))
    ]
    losses = [
        Loss(deals[deal], low * tick, high * tick)
        for deal in range(len(deals))
        if deals[deal].is_offered
        for low, high in _losing(ticks, split, deal)
    ]
    # Where a loss is not passed on, the lines bend at its edge.
    ticks = sorted({*ticks, *(int(edge / tick) for loss in losses for edge in (loss.low, loss.high))})
    prices = [at * tick for at in ticks]
    splits = [[split(deal, at) for at in ticks] for deal in range(len(deals))]
    return Comparison(deals, prices, splits, sorted(break_evens, key=lambda each: each.price), losses)


def _lead(split: Callable[[int, int], Split], one: int, other: int) -> Callable[[int], int]:
    return lambda at: split(one, at).member_fen - split(other, at).member_fen


def _turning_point(amount: Callable[[int], int], low: int, high: int, has_turned: Callable[[int], bool]) -> int:
    """The first tick after `low` whose amount has turned. It is nearly always where a straight line meets zero."""
    guess = low - amount(low) * (low - high) // (amount(low) - amount(high))
    for at in (guess, guess - 1, guess + 1):
        if low < at < high:
            low, high = (low, at) if has_turned(amount(at)) else (at, high)
    return low + 1 + bisect_left(range(low + 1, high), True, key=lambda at: has_turned(amount(at)))


def _crossings(ticks: Sequence[int], lead: Callable[[int], int]) -> list[tuple[int, bool]]:
    """Where the lead changes hands, and whether it was positive before. Merely drawing level is no crossing."""

    def crossing(low: int, high: int) -> tuple[int, bool]:
        return _turning_point(lead, low, high, lambda amount: amount * lead(low) <= 0), lead(low) > 0

    return [crossing(low, high) for low, high in pairwise(filter(lead, ticks)) if lead(low) * lead(high) < 0]


def _losing(ticks: Sequence[int], split: Callable[[int, int], Split], deal: int) -> list[tuple[int, int]]:
    """Each range runs between prices at which the operator does not lose, or to the end of all prices."""

    def margin(at: int) -> int:
        return split(deal, at).operator_fen

    def edge(low: int, high: int) -> int:
        was_losing = margin(low) < 0
        return _turning_point(margin, low, high, lambda amount: (amount < 0) != was_losing) - (not was_losing)

    edges = [edge(low, high) for low, high in pairwise(ticks) if (margin(low) < 0) != (margin(high) < 0)]
    edges = [ticks[0]] * (margin(ticks[0]) < 0) + edges + [ticks[-1]] * (margin(ticks[-1]) < 0)
    return list(zip(edges[::2], edges[1::2], strict=True))
