"""Day-ahead matching of one quarter hour (§2.2.2)."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from vpp_desk.core.money import Exact, apportion, scaled, unscaled
from vpp_desk.markets.common.clearing import Clearing, clear_pro_rata, offer

_PLACES = 6  # of a stored kW


def shared_kw(total_kw: Exact, weights: Sequence[Exact]) -> list[Decimal]:
    """Parts in proportion to `weights` that, as they are stored, add up to the total."""
    if not any(weights):
        return [Decimal(0)] * len(weights)
    return [unscaled(part, _PLACES) for part in apportion(scaled(total_kw, _PLACES), weights)]


@dataclass(frozen=True)
class Match:
    clearing: Clearing  # of the generators, against the smaller of demand and offer
    generators_kw: Sequence[Decimal]


def match(demand_kw: Exact, offered_kw: Exact, generators: Sequence[tuple[Exact | None, Exact]]) -> Match:
    """`generators` are each a power, None for no limit, and a price. Cheapest first; at one price, in proportion."""
    wanted_kw = min(demand_kw, offered_kw)
    offers = [offer(wanted_kw if kw is None else kw, price) for kw, price in generators]
    clearing = clear_pro_rata(offers, wanted_kw)
    return Match(clearing, shared_kw(clearing.total, clearing.taken))
