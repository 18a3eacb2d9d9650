"""The parts of a merit-order auction that the markets share. All of it is exact, and in the caller's units."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby
from typing import Any

from vpp_desk.core.columns import Column, Kind
from vpp_desk.core.money import Exact
from vpp_desk.markets.interface.calculators import SupplyCurve

BIDDER = Column(
    "bidder",
    "申报主体",
    "Bidder",
    required=True,
    synonyms=("户号", "account", "主体", "市场主体", "经营主体", "名称"),
)
OURS = Column("ours", "我方", "Ours", Kind.FLAG, synonyms=("是否我方", "本方"))
BID_AT = Column("bid_at", "申报时间", "Time of bid", Kind.MOMENT, synonyms=("提交时间",))


@dataclass(frozen=True, slots=True)
class Offer:
    capacity: Fraction
    price: Fraction
    ours: bool = False
    tie: tuple[Any, ...] = ()  # orders offers at one price, where the rule does; after it, the order given


def offer(capacity: Exact, price: Exact, ours: bool = False, tie: tuple[Any, ...] = ()) -> Offer:
    return Offer(Fraction(capacity), Fraction(price), ours, tie)


@dataclass(frozen=True)
class Clearing:
    offers: Sequence[Offer]
    demand: Fraction
    order: Sequence[int]  # the order of merit, as indexes of `offers`
    taken: Sequence[Fraction]  # for each of `offers`

    @property
    def total(self) -> Fraction:
        return sum(self.taken, Fraction(0))

    @property
    def ours(self) -> Fraction:
        return sum((won for each, won in zip(self.offers, self.taken, strict=True) if each.ours), Fraction(0))

    @property
    def shortage(self) -> Fraction:
        return max(self.demand - self.total, Fraction(0))

    @property
    def price(self) -> Fraction | None:
        """The dearest accepted price; None if nothing was accepted."""
        return max((each.price for each, won in zip(self.offers, self.taken, strict=True) if won), default=None)

    def paid_as_bid(self, ours_only: bool = False) -> Fraction:
        """Accepted capacity × each offer's own price."""
        pairs = zip(self.offers, self.taken, strict=True)
        return sum((won * each.price for each, won in pairs if each.ours or not ours_only), Fraction(0))

    def supply_curve(self, capacity_unit: str, price_unit: str) -> SupplyCurve:
        ranked = (self.offers[index] for index in self.order)
        steps = [(each.capacity, each.price, each.ours) for each in ranked if each.capacity]
        return SupplyCurve(capacity_unit, price_unit, steps, self.demand, self.price)


def merit_order(offers: Sequence[Offer], key: Callable[[Offer], Any] | None = None) -> list[int]:
    """Cheapest first, then by `tie`, unless `key` ranks them otherwise."""
    rank = key or (lambda each: (each.price, each.tie))
    return sorted(range(len(offers)), key=lambda index: rank(offers[index]))


def clear_whole(offers: Sequence[Offer], demand: Exact, key: Callable[[Offer], Any] | None = None) -> Clearing:
    """Takes offers in order of merit until the demand is reached, the marginal one whole; all, if they fall short."""
    order = merit_order(offers, key)
    taken = [Fraction(0)] * len(offers)
    left = Fraction(demand)
    for index in order:
        if left <= 0:
            break
        taken[index] = offers[index].capacity
        left -= taken[index]
    return Clearing(offers, Fraction(demand), order, taken)


def clear_pro_rata(offers: Sequence[Offer], demand: Exact) -> Clearing:
    """Takes the cheapest up to exactly the demand; offers at the marginal price share in proportion to capacity."""
    order = merit_order(offers)
    taken = [Fraction(0)] * len(offers)
    left = Fraction(demand)
    for _, group in groupby(order, key=lambda index: offers[index].price):
        level = list(group)
        for index, share in zip(level, pro_rata(left, [offers[index].capacity for index in level]), strict=True):
            taken[index] = share
            left -= share
    return Clearing(offers, Fraction(demand), order, taken)


def pro_rata(wanted: Exact, capacities: Sequence[Exact]) -> list[Fraction]:
    """`wanted` shared in proportion to `capacities`, none getting more than its own."""
    exact = [Fraction(capacity) for capacity in capacities]
    total = sum(exact)
    share = min(max(Fraction(wanted), Fraction(0)) / total, Fraction(1)) if total else Fraction(0)
    return [capacity * share for capacity in exact]
