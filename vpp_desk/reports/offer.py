"""An offer on one A4 page, for the member."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path

from vpp_desk.analysis.whatif.offers import Offer
from vpp_desk.core.i18n import tr
from vpp_desk.markets.interface.market import Market
from vpp_desk.reports.workbook import Book
from vpp_desk.reports.workbook.charts import bar_chart
from vpp_desk.reports.workbook.page import COLUMNS, LABEL_COLUMNS, PageLayout
from vpp_desk.reports.workbook.styles import CELL, HEADER, PAGE_TITLE, SUBTITLE, TOTAL, WARNING, Style


def write_offer(path: Path, market: Market, offer: Offer, operator: str, member: str, today: date) -> None:
    book = Book()
    page = PageLayout(book.sheet(tr("Offer")))
    page.line(tr("{market}: an offer of terms", market=market.title), PAGE_TITLE, 38)
    page.line(tr("Issued on: {day}", day=today), SUBTITLE)
    if not_in_force := market.not_in_force(today, today):
        page.line(not_in_force, WARNING)
    page.fact(tr("Member"), member)
    page.fact(tr("Operator"), operator)
    page.heading(tr("Terms of the contract"))
    for name, terms in offer.terms:
        page.fact(name, terms)
    _write_amounts(page, offer)
    page.gap(8)
    amounts_sheet = book.add_grid(offer.amounts)
    amount_columns = range(2, len(offer.amounts.fields) + 1)
    page.chart(bar_chart(amounts_sheet, offer.amounts, amount_columns))
    page.heading(tr("Payment and basis"))
    page.notes(
        [
            *offer.basis,
            market.payer,
            tr("Calculated under {texts}.", texts=market.regulation),
            tr("These are estimates. The signed contract and the actual settlement prevail."),
        ]
    )
    book.save(path)


def _write_amounts(page: PageLayout, offer: Offer) -> None:
    grid = offer.amounts
    page.heading(grid.title)
    _write_row(page, [field.label for field in grid.fields], HEADER)
    for row in grid.rows:
        _write_row(page, row, CELL)
    if offer.has_total:
        sums = [sum(row[index] for row in grid.rows) for index in range(1, len(grid.fields))]
        _write_row(page, [tr("Total"), *sums], TOTAL)


def _write_row(page: PageLayout, cells: Sequence[object], style: Style) -> None:
    """The first cell is a label, and the others share the rest of the row evenly."""
    label, *amounts = cells
    columns = (COLUMNS - LABEL_COLUMNS) // len(amounts)
    page.row((LABEL_COLUMNS, label, style), *[(columns, amount, style) for amount in amounts])
