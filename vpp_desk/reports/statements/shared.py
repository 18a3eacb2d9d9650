"""What a member's workbook and the operator's have in common."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from vpp_desk.core.clock import first_day, last_day
from vpp_desk.core.grids import Grid
from vpp_desk.core.i18n import pick, tr
from vpp_desk.core.money import yuan
from vpp_desk.reports.statements.capitals import in_capitals
from vpp_desk.reports.statements.content import Correction
from vpp_desk.reports.workbook import Book
from vpp_desk.reports.workbook.page import PageLayout
from vpp_desk.reports.workbook.sheet import Sheet
from vpp_desk.reports.workbook.styles import CELL, TOTAL, Style

_CAPITALS = replace(TOTAL, align="right", wrap=True)


def listed(texts: Sequence[str]) -> str:
    return pick("、", ", ").join(texts)


def dateline(month: str, issued_on: date, numbers: Sequence[str]) -> str:
    facts = [
        tr("Period: {first} to {last}", first=first_day(month), last=last_day(month)),
        tr("Issued on: {day}", day=issued_on),
    ]
    if given := [number for number in numbers if number]:
        facts.append(tr("Number: {number}", number=listed(given)))
    return "    ".join(facts)


def provisional_warning(unsettled_days: Sequence[str]) -> str:
    return tr(
        "Provisional: these days are not settled, and are not in the amounts: {days}", days=listed(unsettled_days)
    )


def write_amount(page: PageLayout, label: str, amount_fen: int, style: Style = CELL, points: float = 21) -> None:
    page.row((5, label, style), (3, yuan(amount_fen), style), points=points)


def write_in_capitals(page: PageLayout, label: str, amount_fen: int) -> None:
    page.row((2, label, TOTAL), (6, f"人民币{in_capitals(amount_fen)}", _CAPITALS))


def write_correction(page: PageLayout, heading: str, correction: Correction, total_fen: int) -> None:
    """`total_fen` is the total after the correction."""
    difference_fen = correction.difference_fen
    page.heading(heading)
    page.fact(tr("Replaces statement"), correction.replaces)
    page.fact(tr("Why it is corrected"), correction.reason)
    write_amount(page, tr("Total stated earlier"), total_fen - difference_fen)
    write_amount(page, tr("Difference now to be settled"), difference_fen, TOTAL)
    write_in_capitals(page, tr("Difference in capitals"), difference_fen)


def add_totalled(book: Book, grid: Grid) -> Sheet:
    """Adds a sheet whose numbers are all amounts. Their sums go below them, as values and not as formulas."""
    sheet = book.add_grid(grid)
    sums = []
    for index, field in enumerate(grid.fields):
        is_amount = field.places is not None
        total = sum(row[index] or 0 for row in grid.rows) if is_amount else None
        sums.append(total)
        sheet.widen(index + 1, len(field.show(total)) + 4)
    total_row = len(grid.rows) + 2
    sheet.put_row(total_row, [tr("Total"), *sums[1:]], grid.fields, TOTAL)
    return sheet
