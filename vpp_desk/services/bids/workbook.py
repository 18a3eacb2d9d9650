"""Exporting a submitted bid, in the column layout saved for its round."""

from dataclasses import astuple
from pathlib import Path

from vpp_desk.core.i18n import language
from vpp_desk.reports.bid_workbook import ColumnChoice, Layout, fitted, write_bid_workbook
from vpp_desk.services.bids.bid import Bid
from vpp_desk.store.portfolio import Portfolio


def _setting(bid: Bid) -> str:
    """Columns are known by their own headers, so each language has its layout."""
    return f"bid_layout.{bid.round.id}.{language()}"


def saved_layout(portfolio: Portfolio, bid: Bid) -> list[list[ColumnChoice]]:
    saved = [[ColumnChoice(*choice) for choice in sheet] for sheet in portfolio.setting(_setting(bid), [])]
    return fitted(saved, bid.sheets)


def save_layout(portfolio: Portfolio, bid: Bid, layout: Layout) -> None:
    portfolio.set_setting(_setting(bid), [[astuple(choice) for choice in sheet] for sheet in layout])


def export_bid(bid: Bid, path: Path, layout: Layout) -> None:
    """Writes the bid as it was submitted."""
    write_bid_workbook(path, bid.sheets, layout)
