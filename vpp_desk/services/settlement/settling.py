"""Settling a month and working out baselines."""

from datetime import date

from vpp_desk.analysis.month_end.bookings import settle_with_bookings
from vpp_desk.core.findings import Refused
from vpp_desk.core.i18n import msg
from vpp_desk.markets import market
from vpp_desk.markets.interface.market import Baselines
from vpp_desk.markets.interface.settlement import Settlement
from vpp_desk.store.month_end.closings import closings
from vpp_desk.store.portfolio import Portfolio


def settle(portfolio: Portfolio, market_id: str, month: str, revision: int | None = None) -> Settlement:
    """An open month from today's data; a closed one as its latest edition, or the one asked for, was issued."""
    editions = [each for each in closings(portfolio, market_id, month) if revision in (None, each.revision)]
    if editions:
        from vpp_desk.store.month_end.closed_month import ClosedMonth

        return ClosedMonth(portfolio, editions[-1])
    if revision is not None:
        raise Refused(msg("{month} has no closed edition {revision}", month=month, revision=revision))
    return settle_afresh(portfolio, market_id, month)


def settle_afresh(portfolio: Portfolio, market_id: str, month: str) -> Settlement:
    """From today's data, whether the month is closed or not."""
    return settle_with_bookings(market(market_id), portfolio.source(), month)


def baselines(portfolio: Portfolio, market_id: str, day: date, stage: str | None = None) -> Baselines:
    """For every account, with those known only by their load."""
    source = portfolio.source()
    return market(market_id).baselines(source, day, sorted([*source.accounts, *source.incomplete_accounts()]), stage)
