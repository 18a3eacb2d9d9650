"""Starting a new portfolio."""

from collections.abc import Sequence
from pathlib import Path

from vpp_desk.core.columns import Row
from vpp_desk.core.portfolio_tables import OPERATOR
from vpp_desk.services.records import save_rows
from vpp_desk.services.scope import choose_markets
from vpp_desk.store.portfolio import Portfolio


def new_portfolio(path: Path, operator: Row, market_ids: Sequence[str]) -> Path:
    """Never over a file that exists."""
    with Portfolio.create(path) as portfolio, portfolio.transaction():
        save_rows(portfolio, OPERATOR, [operator])
        choose_markets(portfolio, market_ids)
    return path
