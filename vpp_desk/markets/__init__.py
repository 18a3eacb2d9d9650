"""The markets, each a pure package with a `MARKET`. A new one is registered here and in the `market` column."""

from functools import cache
from importlib import import_module

from vpp_desk.core.portfolio_tables import MARKET
from vpp_desk.markets.market import Market

MARKET_IDS = tuple(choice.id for choice in MARKET.choices)


def market(id: str) -> Market:
    """Imported on demand, so that a command pays only for the market that it settles."""
    return import_module(f"{__name__}.{id.replace('-', '_')}").MARKET


@cache
def all_markets() -> tuple[Market, ...]:
    return tuple(map(market, MARKET_IDS))
