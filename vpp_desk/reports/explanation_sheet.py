"""An explanation as a sheet, to send to whoever asks how an amount came about."""

from math import ceil

from vpp_desk.core.explanations import Explanation, Step
from vpp_desk.core.grids import Grid
from vpp_desk.core.i18n import Words, tr
from vpp_desk.core.money import show_fen
from vpp_desk.reports.workbook import HEADING, LABEL, PARAGRAPH, TITLE, WRAPPED, Book, Sheet, Style, text_width

_COLUMNS = 12
_WIDTH = 14
_CAPTION = Style(bold=True)


def add_explanation(book: Book, explanation: Explanation) -> Sheet:
    sheet = book.sheet(tr("How it was worked out"))
    row = 3
    for column in range(1, _COLUMNS + 1):
        sheet.widen(column, _WIDTH)
    sheet.put(1, 1, explanation.title, TITLE)
    sheet.height(1, 28)
    sheet.put(2, 1, tr("{amount} yuan", amount=show_fen(explanation.amount_fen)), HEADING)
    for section in explanation.sections:
        sheet.put(row + 1, 1, section.title, HEADING)
        row += 2
        for part in section.parts:
            if isinstance(part, Grid):
                sheet.put(row, 1, part.title, _CAPTION)
                row = sheet.grid(part, row + 1)
            elif isinstance(part, Step):
                cells = (2, part.label, LABEL), (5, part.working, WRAPPED), (2, part.result, WRAPPED)
                row = _write_line(sheet, row, *cells, (3, part.article, WRAPPED))
            else:
                row = _write_line(sheet, row, (_COLUMNS, part, PARAGRAPH))
    sheet.fit_to_a4(landscape=True)
    return sheet


def _write_line(sheet: Sheet, row: int, *cells: tuple[int, Words, Style]) -> int:
    column = 1
    for columns, words, style in cells:
        sheet.span(row, column, column + columns - 1, words, style)
        column += columns
    sheet.height(row, 5 + 15 * max(ceil(text_width(str(words)) / (count * _WIDTH - 2)) for count, words, _ in cells))
    return row + 1
