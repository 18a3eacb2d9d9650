"""A sheet that is a page: eight even columns, filled from the top, with rows as tall as their text needs."""

from collections.abc import Sequence
from math import ceil

from openpyxl.chart import BarChart, LineChart
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor

from vpp_desk.core.i18n import Text, Words
from vpp_desk.reports.workbook.sheet import Sheet
from vpp_desk.reports.workbook.styles import HEADING, LABEL, MONEY, PARAGRAPH, WRAPPED, Style
from vpp_desk.reports.workbook.values import text_width

COLUMNS = 8
LABEL_COLUMNS = 2
_COLUMN_WIDTH = 12
_USUAL_FONT_SIZE = 10  # the size at which column widths are counted

Piece = tuple[int, object, Style]
"""A part of a row: how many columns it takes, its value and its style. A number is shown as money."""


class PageLayout:
    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self._next_row = 1
        for column in range(1, COLUMNS + 1):
            sheet.widen(column, _COLUMN_WIDTH)
        sheet.fit_to_a4(one_page=True)

    def row(self, *pieces: Piece, points: float = 21) -> None:
        """A row at least `points` tall. Spreadsheets do not fit a row to merged cells, so that is done here."""
        first = 1
        for columns, value, style in pieces:
            self.sheet.span(self._next_row, first, first + columns - 1, value, style, MONEY)
            if style.wrap and isinstance(value, (str, Text)):
                points = max(points, _wrapped_points(str(value), columns, style))
            first += columns
        self.sheet.height(self._next_row, points)
        self._next_row += 1

    def gap(self, points: float) -> None:
        self.row(points=points)

    def line(self, words: Words, style: Style, points: float = 16) -> None:
        self.row((COLUMNS, words, style), points=points)

    def heading(self, words: Words) -> None:
        self.gap(6)
        self.line(words, HEADING, 22)

    def fact(self, label: Words, value: object, style: Style = WRAPPED) -> None:
        """A label, with its value across the rest of the row."""
        self.row((LABEL_COLUMNS, label, LABEL), (COLUMNS - LABEL_COLUMNS, value, style))

    def notes(self, notes: Sequence[Words]) -> None:
        numbered = [f"{number}. {note}" for number, note in enumerate(notes, 1)]
        self.line("\n".join(numbered), PARAGRAPH)

    def chart(self, chart: BarChart | LineChart, points: float = 160) -> None:
        """The chart fills one row of that height."""
        top_left = AnchorMarker(col=0, row=self._next_row - 1)  # anchors count from 0
        bottom_right = AnchorMarker(col=COLUMNS, row=self._next_row)
        chart.anchor = TwoCellAnchor("twoCell", top_left, bottom_right)  # type: ignore[assignment]
        self.sheet.worksheet.add_chart(chart)
        self.gap(points)


def _wrapped_points(text: str, columns: int, style: Style) -> float:
    """The height that the text needs when it wraps within so many columns."""
    line_width = (columns * _COLUMN_WIDTH - 4) * _USUAL_FONT_SIZE / style.size
    lines = sum(ceil(text_width(paragraph) / line_width) or 1 for paragraph in text.split("\n"))
    return lines * style.size * 1.5 + 5
