"""One period's clearing (Art. 31–38): its price, zonal minimums, and forced allocation."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from vpp_desk.core.money import exact_sum
from vpp_desk.markets.common.clearing import Clearing, Offer, clear_pro_rata, merit_order, pro_rata


@dataclass(frozen=True)
class Supplier:
    """One that takes part: neither stopped, nor a winner of regulation."""

    offer: Offer
    range_mw: Fraction  # upper less lower limit
    zone: str = ""


@dataclass(frozen=True)
class Result:
    cleared: Clearing
    forced: Sequence[Fraction]
    zones_short: Mapping[str, Fraction]  # dispatch then redraws the zones or the commitment (Art. 37)
    binding: frozenset[str]  # the zones whose minimum the open auction would not have met

    @property
    def unmet_mw(self) -> Fraction:
        return self.cleared.shortage - exact_sum(self.forced)


def clear(suppliers: Sequence[Supplier], demand_mw: Fraction, minimums_mw: Mapping[str, Fraction]) -> Result:
    """A zone that the open auction leaves short is cleared by itself at its minimum, and the rest are cleared again.

    That is the cheapest way to meet the minimums, and it leaves ties in proportion wherever no minimum binds.
    """
    taken = [Fraction(0)] * len(suppliers)

    def auction(indexes: Sequence[int], wanted: Fraction) -> None:
        for index, won in zip(
            indexes, clear_pro_rata([suppliers[i].offer for i in indexes], wanted).taken, strict=True
        ):
            taken[index] = won

    members = {zone: [i for i, each in enumerate(suppliers) if each.zone == zone] for zone in minimums_mw}

    def held(zone: str) -> Fraction:
        return exact_sum(taken[index] for index in members[zone])

    pinned: set[str] = set()
    while True:
        auction(
            [i for i, each in enumerate(suppliers) if each.zone not in pinned], demand_mw - exact_sum(map(held, pinned))
        )
        short = {zone for zone, least in minimums_mw.items() if zone not in pinned and held(zone) < least}
        if not short:
            break
        for zone in short:
            auction(members[zone], minimums_mw[zone])
        pinned |= short
    offers = [each.offer for each in suppliers]
    cleared = Clearing(offers, demand_mw, merit_order(offers), taken)
    forced = pro_rata(cleared.shortage, [each.range_mw - each.offer.capacity for each in suppliers])
    lacking = {
        zone: least - held(zone) - exact_sum(forced[i] for i in members[zone]) for zone, least in minimums_mw.items()
    }
    return Result(cleared, forced, {zone: mw for zone, mw in lacking.items() if mw > 0}, frozenset(pinned))


def zonal_prices(suppliers: Sequence[Supplier], result: Result) -> dict[str, Fraction | None]:
    """By zone, with "" for the rest of the grid. Art. 36 allows zonal prices and gives no formula.

    A zone whose minimum binds is priced by its own dearest accepted bid, and never below the rest, which it no longer
    prices. A shortage keeps the one price of Art. 38.
    """
    if result.cleared.shortage:
        return {"": result.cleared.price}
    accepted = [each for each, won in zip(suppliers, result.cleared.taken, strict=True) if won]

    def dearest(zone: str) -> Fraction | None:
        prices = (each.offer.price for each in accepted if each.zone == zone or each.zone not in result.binding)
        return max(prices, default=None)

    return {zone: dearest(zone) for zone in ("", *sorted(result.binding))}
