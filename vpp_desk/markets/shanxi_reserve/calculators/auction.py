"""The rules of one period's auction (Art. 31–38): zonal minimums, forced allocation and the price."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from vpp_desk.core.money import exact_sum
from vpp_desk.markets.common.clearing import Clearing, Offer, clear_pro_rata, merit_order, pro_rata

REST_OF_GRID = ""
"""The zone of a supplier that names none, and the key of the price that holds outside the zones with their own."""


@dataclass(frozen=True)
class Supplier:
    """A supplier that takes part, which means that it is not stopped and has not won regulation (Art. 31)."""

    offer: Offer
    range_mw: Fraction  # the upper less the lower limit
    zone: str = REST_OF_GRID


@dataclass(frozen=True, kw_only=True)
class AuctionResult:
    cleared: Clearing
    forced_mw: Sequence[Fraction]  # for each supplier
    zones_short_mw: Mapping[str, Fraction]  # dispatch then redraws the zones or commits other units (Art. 37)
    binding_zones: frozenset[str]  # those whose minimum the open auction would not have met

    @property
    def unmet_mw(self) -> Fraction:
        return self.cleared.shortage - exact_sum(self.forced_mw)


class _Auction:
    """What each supplier has won so far, while parts of the grid are cleared one after another."""

    def __init__(self, suppliers: Sequence[Supplier]) -> None:
        self._suppliers = suppliers
        self.taken_mw = [Fraction(0)] * len(suppliers)

    def inside(self, zone: str) -> list[int]:
        return [index for index, supplier in enumerate(self._suppliers) if supplier.zone == zone]

    def outside(self, zones: set[str]) -> list[int]:
        return [index for index, supplier in enumerate(self._suppliers) if supplier.zone not in zones]

    def taken_in(self, zone: str) -> Fraction:
        return exact_sum(self.taken_mw[index] for index in self.inside(zone))

    def clear_among(self, indexes: Sequence[int], wanted_mw: Fraction) -> None:
        """The cheapest bids are taken first, and equal prices share by capacity (Art. 33, 35)."""
        offers = [self._suppliers[index].offer for index in indexes]
        for index, won_mw in zip(indexes, clear_pro_rata(offers, wanted_mw).taken, strict=True):
            self.taken_mw[index] = won_mw


def clear(suppliers: Sequence[Supplier], demand_mw: Fraction, minimums_mw: Mapping[str, Fraction]) -> AuctionResult:
    """A zone that the open auction leaves short is cleared by itself at its minimum, and the rest are cleared again.

    That is the cheapest way to meet the minimums of Art. 34, and it leaves ties in proportion wherever none binds.
    """
    auction = _Auction(suppliers)
    binding: set[str] = set()
    while True:
        taken_in_binding_mw = exact_sum(auction.taken_in(zone) for zone in binding)
        auction.clear_among(auction.outside(binding), demand_mw - taken_in_binding_mw)
        open_zones = minimums_mw.keys() - binding
        short_zones = {zone for zone in open_zones if auction.taken_in(zone) < minimums_mw[zone]}
        if not short_zones:
            break
        for zone in short_zones:
            auction.clear_among(auction.inside(zone), minimums_mw[zone])
        binding |= short_zones
    offers = [supplier.offer for supplier in suppliers]
    cleared = Clearing(offers, demand_mw, merit_order(offers), auction.taken_mw)

    # Art. 38: what the bids leave unmet is forced on the suppliers, in proportion to the range that they did not bid.
    unbid_mw = [supplier.range_mw - supplier.offer.capacity for supplier in suppliers]
    forced_mw = pro_rata(cleared.shortage, unbid_mw)

    zones_short_mw = {}
    for zone, minimum_mw in minimums_mw.items():
        held_mw = auction.taken_in(zone) + exact_sum(forced_mw[index] for index in auction.inside(zone))
        if held_mw < minimum_mw:
            zones_short_mw[zone] = minimum_mw - held_mw
    return AuctionResult(
        cleared=cleared, forced_mw=forced_mw, zones_short_mw=zones_short_mw, binding_zones=frozenset(binding)
    )


def single_price(result: AuctionResult) -> dict[str, Fraction | None]:
    """The dearest accepted bid sets one price for the whole grid (Art. 36)."""
    return {REST_OF_GRID: result.cleared.price}


def zonal_prices(suppliers: Sequence[Supplier], result: AuctionResult) -> dict[str, Fraction | None]:
    """Prices by zone. Art. 36 allows them, but gives no formula.

    The rest of the grid is priced by its own dearest accepted bid. So is a zone whose minimum binds, but never below
    the rest. A shortage keeps the one price of Art. 38.
    """
    if result.cleared.shortage:
        return single_price(result)
    accepted = [supplier for supplier, won_mw in zip(suppliers, result.cleared.taken, strict=True) if won_mw]
    rest_prices = [supplier.offer.price for supplier in accepted if supplier.zone not in result.binding_zones]
    prices = {}
    for zone in (REST_OF_GRID, *sorted(result.binding_zones)):
        own_prices = [supplier.offer.price for supplier in accepted if supplier.zone == zone]
        prices[zone] = max(own_prices + rest_prices, default=None)
    return prices
