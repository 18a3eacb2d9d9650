"""Day-ahead matching of one quarter hour (§2.2.2)."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from vpp_desk.core.money import Exact, apportion, scaled, unscaled
from vpp_desk.markets.common.clearing import Clearing, clear_pro_rata, offer
from vpp_desk.markets.common.stored import KW_PLACES
from vpp_desk.markets.shanxi_ev.tables.records import Listed


def shared_kw(total_kw: Exact, weights: Sequence[Exact]) -> list[Decimal]:
    """Parts in proportion to `weights`. They still add up to the total once they are stored."""
    if not any(weights):
        return [Decimal(0)] * len(weights)
    stored_parts = apportion(scaled(total_kw, KW_PLACES), weights)
    return [unscaled(part, KW_PLACES) for part in stored_parts]


@dataclass(frozen=True)
class Match:
    clearing: Clearing  # of the generators, against the smaller of demand and offer
    generators_kw: Sequence[Decimal]  # what each of them trades


def match(demand_kw: Exact, offered_kw: Exact, generators: Sequence[Listed]) -> Match:
    """The smaller of demand and offer is traded. The cheapest generators fill it, those at one price in proportion."""
    wanted_kw = min(demand_kw, offered_kw)
    offers = []
    for listed in generators:
        available_kw = wanted_kw if listed.listed_kw is None else listed.listed_kw
        offers.append(offer(available_kw, listed.listing_price))
    clearing = clear_pro_rata(offers, wanted_kw)
    return Match(clearing, shared_kw(clearing.total, clearing.taken))
