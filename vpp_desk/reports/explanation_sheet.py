"""An explanation as a sheet, to send to whoever asks how an amount came about."""

from math import ceil

from vpp_desk.core.explanations import Explanation, Step
from vpp_desk.core.grids import Grid
from vpp_desk.core.i18n import Words, tr
from vpp_desk.core.money import show_fen
from vpp_desk.reports.workbook import Book
from vpp_desk.reports.workbook.sheet import Sheet
from vpp_desk.reports.workbook.styles import HEADING, LABEL, PARAGRAPH, TITLE, WRAPPED, Style
from vpp_desk.reports.workbook.values import text_width

_COLUMNS = 12
_COLUMN_WIDTH = 14
_CAPTION = Style(bold=True)


def add_explanation(book: Book, explanation: Explanation, title: Words | None = None) -> None:
    sheet = book.sheet(title or tr("How it was worked out"))
    for column in range(1, _COLUMNS + 1):
        sheet.widen(column, _COLUMN_WIDTH)
    sheet.put(1, 1, explanation.title, TITLE)
    sheet.height(1, 28)
    sheet.put(2, 1, tr("{amount} yuan", amount=show_fen(explanation.amount_fen)), HEADING)
    row = 3
    for section in explanation.sections:
        sheet.put(row + 1, 1, section.title, HEADING)  # after a blank row
        row += 2
        for part in section.parts:
            row = _write_part(sheet, row, part)
    sheet.fit_to_a4(landscape=True)


def _write_part(sheet: Sheet, row: int, part: Grid | Step | Words) -> int:
    """Returns the next free row."""
    if isinstance(part, Grid):
        sheet.put(row, 1, part.title, _CAPTION)
        return sheet.grid(part, row + 1)
    if isinstance(part, Step):
        _write_row(
            sheet,
            row,
            (2, part.label, LABEL),
            (5, part.working, WRAPPED),
            (2, part.result, WRAPPED),
            (3, part.article, WRAPPED),
        )
    else:
        _write_row(sheet, row, (_COLUMNS, part, PARAGRAPH))
    return row + 1


def _write_row(sheet: Sheet, row: int, *pieces: tuple[int, Words, Style]) -> None:
    """Each piece gives how many columns it takes, its words and its style."""
    first = 1
    most_lines = 0
    for columns, words, style in pieces:
        sheet.span(row, first, first + columns - 1, words, style)
        line_width = columns * _COLUMN_WIDTH - 2
        most_lines = max(most_lines, ceil(text_width(str(words)) / line_width))
        first += columns
    sheet.height(row, 5 + 15 * most_lines)
