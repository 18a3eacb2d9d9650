"""Packages side by side across market prices, for one member that delivers so much."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cache
from itertools import combinations
from typing import NamedTuple

from vpp_desk.analysis.whatif.inputs import AWARD, DELIVERED, event_terms, example_terms, refuse_above_cap
from vpp_desk.analysis.whatif.margins import pass_through_terms
from vpp_desk.analysis.whatif.price_search import crossings, negative_ranges
from vpp_desk.analysis.whatif.quick import settle_sketch
from vpp_desk.core.clock import first_day
from vpp_desk.core.columns import Column, Row
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.ledger import OPERATOR_PARTY
from vpp_desk.core.money import rounded
from vpp_desk.core.portfolio_tables import CONTRACTS
from vpp_desk.core.progress import Progress, silent
from vpp_desk.markets.interface.market import Market, Sketch

_STRETCHES = 10  # the range of prices is first sampled in so many equal stretches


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
    """A deal for each package that the operator can offer, and last the yardstick of the member keeping everything."""
    package_name = CONTRACTS.by_id["package"].shown
    typed = {column.id: inputs.get(column.id) for column in event_terms(market)}
    offered = []
    for package in market.packages:
        if package == "direct":
            continue
        terms = typed | {"package": package}
        if package == "fixed":
            terms |= {"price": inputs.get("fixed_price"), "member_gain_pct": None}
        offered.append(Deal(package_name(package), terms, is_offered=True))
    if "direct" in market.packages:
        yardstick = Deal(package_name("direct"), {"package": "direct"}, is_offered=False)
    else:
        yardstick = Deal(msg("All passed on"), offered[0].terms | pass_through_terms(market), is_offered=False)
    return [*offered, yardstick]


def _highest_price(market: Market, inputs: Row) -> Decimal:
    """The market's cap, or else a price well past those that were typed."""
    member = Sketch("01", inputs["award_kw"], inputs["delivered_kw"], example_terms(market))
    source, month = market.sketch([member], market.example_price)
    day = first_day(month)
    typed = {id: inputs[id] for id in ("price", "fixed_price") if inputs.get(id) is not None}
    refuse_above_cap(market, source, day, typed)
    cap = market.price_cap(source, day)
    return rounded(cap, 6) if cap else 2 * max(market.example_price, *typed.values())


class _Trials:
    """Settles the member under each deal, at prices that are whole numbers of ticks. Deals go by their position."""

    def __init__(self, market: Market, inputs: Row, progress: Progress) -> None:
        self._market = market
        self._inputs = inputs
        self._progress = progress
        self.deals = _deals(market, inputs)
        highest_price = _highest_price(market, inputs)
        self._tick_price = Decimal(1).scaleb(highest_price.adjusted() - 4)  # about a ten-thousandth of the range
        last_tick = self.tick_of(highest_price)
        even_ticks = {last_tick * step // _STRETCHES for step in range(_STRETCHES + 1)}
        # A deal's amounts bend at its own price.
        bends = {self.tick_of(deal.terms["price"]) for deal in self.deals if deal.terms.get("price")}
        self.sampled_ticks = sorted(even_ticks | bends)
        self.split = cache(self._settle)

    def tick_of(self, price: Decimal) -> int:
        return int(price / self._tick_price)

    def price_at(self, tick: int) -> Decimal:
        return tick * self._tick_price

    def _settle(self, deal: int, tick: int) -> Split:
        self._progress(deal, len(self.deals))
        member = self._inputs | self.deals[deal].terms | {"member": "-"}
        lines = settle_sketch(self._market, [member], self.price_at(tick)).lines
        return Split(
            member_fen=sum(line.amount_fen for line in lines if line.party != OPERATOR_PARTY),
            operator_fen=sum(line.amount_fen for line in lines if line.party == OPERATOR_PARTY),
        )

    def break_evens(self, one: int, other: int) -> list[BreakEven]:
        """The prices at which one deal takes over from the other as the better for the member."""

        def lead_fen(tick: int) -> int:
            return self.split(one, tick).member_fen - self.split(other, tick).member_fen

        return [
            BreakEven(
                price=self.price_at(tick),
                member_fen=self.split(one, tick).member_fen,
                better_below=self.deals[one if one_was_ahead else other],
                better_above=self.deals[other if one_was_ahead else one],
            )
            for tick, one_was_ahead in crossings(self.sampled_ticks, lead_fen)
        ]

    def losses(self, deal: int) -> list[Loss]:
        """The ranges of prices over which the operator loses on a deal that it offers."""
        if not self.deals[deal].is_offered:
            return []
        ranges = negative_ranges(self.sampled_ticks, lambda tick: self.split(deal, tick).operator_fen)
        return [Loss(self.deals[deal], self.price_at(low), self.price_at(high)) for low, high in ranges]


def compare(market: Market, inputs: Row, progress: Progress = silent) -> Comparison:
    """`inputs` are the values of `columns`."""
    trials = _Trials(market, inputs, progress)
    deals = range(len(trials.deals))
    break_evens = [found for one, other in combinations(deals, 2) for found in trials.break_evens(one, other)]
    losses = [loss for deal in deals for loss in trials.losses(deal)]
    # Where a loss is not passed on, the amounts bend at its edge.
    loss_edges = {trials.tick_of(price) for loss in losses for price in (loss.low, loss.high)}
    ticks = sorted(loss_edges.union(trials.sampled_ticks))
    return Comparison(
        deals=trials.deals,
        prices=[trials.price_at(tick) for tick in ticks],
        splits=[[trials.split(deal, tick) for tick in ticks] for deal in deals],
        break_evens=sorted(break_evens, key=lambda each: each.price),
        losses=losses,
    )
