"""The markets. Each is a pure package, registered by its id in the choices of the `market` column."""

from functools import cache

from vpp_desk.core.portfolio_tables import MARKET
from vpp_desk.markets.interface.market import Market
from vpp_desk.markets.interface.parts import load_part

MARKET_IDS = tuple(choice.id for choice in MARKET.choices)


def market(id: str) -> Market:
    return load_part(id, "market").MARKET


@cache
def all_markets() -> tuple[Market, ...]:
    return tuple(map(market, MARKET_IDS))
