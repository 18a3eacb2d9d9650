"""A sheet that is a page: eight even columns, filled from the top, with rows as tall as their text needs."""

from collections.abc import Sequence
from itertools import cycle
from math import ceil
from typing import Any

from openpyxl.chart import BarChart, Reference, Series
from openpyxl.chart.data_source import AxDataSource, NumData, NumVal, StrData, StrRef, StrVal
from openpyxl.chart.legend import Legend
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor
from openpyxl.utils import quote_sheetname

from vpp_desk.core.grids import Grid
from vpp_desk.core.i18n import Text, Words
from vpp_desk.reports.workbook import ACCENT, HEADING, MONEY, PARAGRAPH, RULE, Sheet, Style, text_width

COLUMNS = 8
_COLUMN_WIDTH = 12
PAGE_TITLE = Style(size=18, bold=True, colour=ACCENT, align="center")
_CHART_POINTS = 160
_PALE = "9DB4CE"

Piece = tuple[int, Any, Style]
"""How many columns it takes, its value and its style. A number is money."""


class PageLayout:
    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self.next_row = 1
        for column in range(1, COLUMNS + 1):
            sheet.widen(column, _COLUMN_WIDTH)
        sheet.fit_to_a4(one_page=True)

    def row(self, *pieces: Piece, points: float = 21) -> None:
        """Spreadsheets do not fit a row to merged cells, so its height is worked out here."""
        column = 1
        for columns, value, style in pieces:
            self.sheet.span(self.next_row, column, column + columns - 1, value, style, MONEY)
            if style.wrap and isinstance(value, (str, Text)):
                room = (columns * _COLUMN_WIDTH - 4) * 10 / style.size
                lines = sum(ceil(text_width(line) / room) or 1 for line in str(value).split("\n"))
                points = max(points, lines * style.size * 1.5 + 5)
            column += columns
        self.sheet.height(self.next_row, points)
        self.next_row += 1

    def line(self, words: Words, style: Style, points: float = 16) -> None:
        self.row((COLUMNS, words, style), points=points)

    def heading(self, words: Words) -> None:
        self.row(points=6)
        self.line(words, HEADING, 22)

    def notes(self, notes: Sequence[Words]) -> None:
        self.line("\n".join(f"{number}. {note}" for number, note in enumerate(notes, 1)), PARAGRAPH)

    def chart(self, data: Sheet, grid: Grid, *columns: int) -> None:
        """Bars of some columns of `grid` by its first, as `data` holds it from its first row."""
        chart = BarChart()
        last = len(grid.rows) + 1
        for column, colour in zip(reversed(columns), cycle((ACCENT, _PALE))):
            name = str(grid.fields[column - 1].label) if len(columns) > 1 else None  # Excel makes a lone name a title
            series = Series(Reference(data.worksheet, column, 2, column, last), title=name)
            _remember_values(series, data.worksheet.title, [(row[0], row[column - 1]) for row in grid.rows])
            series.graphicalProperties = GraphicalProperties(solidFill=colour)
            series.invertIfNegative = False
            chart.series.insert(0, series)
        chart.legend = Legend("b", overlay=False) if len(columns) > 1 else None
        chart.roundedCorners = False
        chart.varyColors = False
        chart.gapWidth = 90
        chart.x_axis.delete = chart.y_axis.delete = False
        chart.x_axis.tickLblPos, chart.y_axis.number_format = "low", "#,##0"
        chart.y_axis.majorGridlines.spPr = GraphicalProperties(ln=LineProperties(solidFill=RULE))  # type: ignore[union-attr]
        chart.graphical_properties = GraphicalProperties(ln=LineProperties(noFill=True))
        corners = AnchorMarker(0, 0, self.next_row - 1, 0), AnchorMarker(COLUMNS, 0, self.next_row, 0)
        chart.anchor = TwoCellAnchor("twoCell", *corners)  # type: ignore[assignment]
        self.sheet.worksheet.add_chart(chart)
        self.row(points=_CHART_POINTS)


def _remember_values(series: Any, sheet_name: str, points: Sequence[tuple[str, Any]]) -> None:
    """Previews draw a chart from the values that it carries, without looking at the cells."""
    labels = StrData(len(points), [StrVal(index, label) for index, (label, _) in enumerate(points)])
    cells = f"{quote_sheetname(sheet_name)}!$A$2:$A${len(points) + 1}"
    series.cat = AxDataSource(strRef=StrRef(cells, labels))
    values = [NumVal(index, v=str(value)) for index, (_, value) in enumerate(points)]
    series.val.numRef.numCache = NumData(ptCount=len(points), pt=values)
