"""The parts of a merit-order auction that the markets share. All of it is exact, and in the caller's units."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby

from vpp_desk.core.columns import Column, Kind
from vpp_desk.core.money import Exact, exact_sum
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
    tie: tuple[object, ...] = ()  # ranks offers of one price; those that still tie keep the order given


def offer(capacity: Exact, price: Exact, ours: bool = False, tie: tuple[object, ...] = ()) -> Offer:
    return Offer(Fraction(capacity), Fraction(price), ours, tie)


@dataclass(frozen=True)
class Clearing:
    offers: Sequence[Offer]
    demand: Fraction
    order: Sequence[int]  # the order of merit, as indexes of `offers`
    taken: Sequence[Fraction]  # the accepted capacity of each of `offers`

    @property
    def total(self) -> Fraction:
        return exact_sum(self.taken)

    @property
    def ours(self) -> Fraction:
        """The capacity that our own offers won."""
        return exact_sum(taken for each, taken in self._accepted() if each.ours)

    @property
    def offered_by_us(self) -> Fraction:
        return exact_sum(each.capacity for each in self.offers if each.ours)

    @property
    def shortage(self) -> Fraction:
        return max(self.demand - self.total, Fraction(0))

    @property
    def price(self) -> Fraction | None:
        """The dearest accepted price, or None if nothing was accepted."""
        return max((each.price for each, _ in self._accepted()), default=None)

    def paid_as_bid(self, ours_only: bool = False) -> Fraction:
        """The sum of each accepted capacity × its offer's own price."""
        return exact_sum(taken * each.price for each, taken in self._accepted() if each.ours or not ours_only)

    def supply_curve(self, capacity_unit: str, price_unit: str) -> SupplyCurve:
        ranked = [self.offers[index] for index in self.order]
        steps = [(each.capacity, each.price, each.ours) for each in ranked if each.capacity]
        return SupplyCurve(capacity_unit, price_unit, steps, self.demand, self.price)

    def _accepted(self) -> list[tuple[Offer, Fraction]]:
        """Each offer that won anything, with the capacity that it won."""
        return [(each, taken) for each, taken in zip(self.offers, self.taken, strict=True) if taken]


def merit_order(offers: Sequence[Offer]) -> list[int]:
    """The indexes of the offers, the cheapest first and then by `tie`."""
    return sorted(range(len(offers)), key=lambda index: (offers[index].price, offers[index].tie))


def clear_whole(offers: Sequence[Offer], demand: Exact) -> Clearing:
    """Takes offers in order of merit until the demand is reached. The marginal offer is taken whole."""
    order = merit_order(offers)
    taken = [Fraction(0)] * len(offers)
    unmet = Fraction(demand)
    for index in order:
        if unmet <= 0:
            break
        taken[index] = offers[index].capacity
        unmet -= taken[index]
    return Clearing(offers, Fraction(demand), order, taken)


def clear_pro_rata(offers: Sequence[Offer], demand: Exact) -> Clearing:
    """Takes the cheapest offers up to exactly the demand. Those at the marginal price share by their capacity."""
    order = merit_order(offers)
    taken = [Fraction(0)] * len(offers)
    unmet = Fraction(demand)
    for _, group in groupby(order, key=lambda index: offers[index].price):
        at_one_price = list(group)
        shares = pro_rata(unmet, [offers[index].capacity for index in at_one_price])
        for index, share in zip(at_one_price, shares, strict=True):
            taken[index] = share
            unmet -= share
    return Clearing(offers, Fraction(demand), order, taken)


def pro_rata(wanted: Exact, capacities: Sequence[Exact]) -> list[Fraction]:
    """Shares `wanted` in proportion to `capacities`. No share is above its capacity, or below 0."""
    total = exact_sum(capacities)
    if not total:
        return [Fraction(0)] * len(capacities)
    needed = max(Fraction(wanted), Fraction(0))
    proportion = min(needed / total, Fraction(1))
    return [Fraction(capacity) * proportion for capacity in capacities]
