"""Settling a month and working out baselines."""

from datetime import date

from vpp_desk.markets import market
from vpp_desk.markets.bookings import settle_with_bookings
from vpp_desk.markets.market import Baselines
from vpp_desk.markets.settlement import Settlement
from vpp_desk.store.portfolio import Portfolio


def settle(
    portfolio: Portfolio, market_id: str, month: str, revision: int | None = None, version: int | None = None
) -> Settlement:
    """The month as it stands."""
    return settle_with_bookings(market(market_id), portfolio.source(version), month)


def baselines(portfolio: Portfolio, market_id: str, day: date, stage: str | None = None) -> Baselines:
    return market(market_id).baselines(portfolio.source(), day, stage=stage)
