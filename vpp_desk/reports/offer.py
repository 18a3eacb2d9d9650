"""An offer on one A4 page, for the member."""

from datetime import date
from pathlib import Path

from vpp_desk.analysis.whatif.offers import Offer
from vpp_desk.core.i18n import tr
from vpp_desk.markets.interface.market import Market
from vpp_desk.reports.statements.layout import COLUMNS, PAGE_TITLE, PageLayout
from vpp_desk.reports.statements.summary import SUBTITLE
from vpp_desk.reports.workbook import CELL, HEADER, LABEL, TOTAL, WARNING, WRAPPED, Book


def write_offer(path: Path, market: Market, offer: Offer, operator: str, member: str, today: date) -> None:
    book = Book()
    page = PageLayout(book.sheet(tr("Offer")))
    page.line(tr("{market}: an offer of terms", market=market.title), PAGE_TITLE, 38)
    page.line(tr("Issued on: {day}", day=today), SUBTITLE)
    if standing := market.not_in_force(today, today):
        page.line(standing, WARNING)
    page.row((2, tr("Member"), LABEL), (6, member, WRAPPED))
    page.row((2, tr("Operator"), LABEL), (6, operator, WRAPPED))
    page.heading(tr("Terms of the contract"))
    for name, terms in offer.terms:
        page.row((2, name, LABEL), (6, terms, WRAPPED))
    _write_amounts(page, offer)
    page.row(points=8)
    page.chart(book.add_grid(offer.amounts), offer.amounts, *range(2, len(offer.amounts.fields) + 1))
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
    widths = [2, *[(COLUMNS - 2) // (len(grid.fields) - 1)] * (len(grid.fields) - 1)]
    lines = [([field.label for field in grid.fields], HEADER), *((cells, CELL) for cells in grid.rows)]
    if offer.has_total:
        lines.append(([tr("Total"), *map(sum, list(zip(*grid.rows, strict=True))[1:])], TOTAL))
    page.heading(grid.title)
    for cells, style in lines:
        page.row(*((width, value, style) for width, value in zip(widths, cells, strict=True)))
