"""Which markets and months a portfolio is about. A user who works in one province never sees the others."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from vpp_desk.core.clock import month_of
from vpp_desk.core.portfolio_tables import CONTRACTS
from vpp_desk.markets import MARKET_IDS, market
from vpp_desk.store.portfolio import Portfolio


@dataclass(frozen=True)
class Choices:
    market_ids: Sequence[str]
    months: Sequence[str]  # those in which the market has events, in order


def markets_in_use(portfolio: Portfolio) -> set[str]:
    """The markets with contracts, which cannot be switched off."""
    return portfolio.source().distinct(CONTRACTS, "market")


def active_markets(portfolio: Portfolio) -> list[str]:
    """The markets in use and those switched on. A portfolio with neither shows the first market."""
    active = markets_in_use(portfolio) | set(portfolio.setting("markets", []))
    return [id for id in MARKET_IDS if id in active] or list(MARKET_IDS[:1])


def choose_markets(portfolio: Portfolio, market_ids: Sequence[str]) -> None:
    portfolio.set_setting("markets", list(market_ids))


def choices(portfolio: Portfolio, market_id: str) -> Choices:
    return Choices(active_markets(portfolio), portfolio.source().months_of(market(market_id).event_table))


def opening_scope(portfolio: Portfolio, today: date, market_id: str | None = None) -> tuple[str, str]:
    """The market to start in, and its latest month with events up to today."""
    active = active_markets(portfolio)
    chosen = market_id if market_id in active else active[0]
    months = portfolio.source().months_of(market(chosen).event_table)
    present = month_of(today)
    return chosen, max((month for month in months if month <= present), default=present)
