"""Charts that the spreadsheet draws from a grid. The grid is on a sheet of its own, as `Book.add_grid` puts it."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import cycle
from typing import Literal

from openpyxl.chart import BarChart, LineChart, Reference, Series
from openpyxl.chart.axis import ChartLines
from openpyxl.chart.data_source import AxDataSource, NumData, NumVal, StrData, StrRef, StrVal
from openpyxl.chart.legend import Legend, LegendEntry
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.drawing.line import LineProperties
from openpyxl.utils import quote_sheetname

from vpp_desk.core.grids import Grid
from vpp_desk.reports.workbook.sheet import Sheet
from vpp_desk.reports.workbook.styles import ACCENT, RULE

_PALE_BAR = "9DB4CE"
_PALE_RULE = "E1E6ED"
_EMU_PER_POINT = 12700


@dataclass(frozen=True)
class Stroke:
    colour: str
    width_points: float
    dashes: Literal["solid", "dash", "sysDot"] = "solid"


@dataclass(frozen=True)
class PlottedLine:
    column: int
    stroke: Stroke
    in_legend: bool = True


def bar_chart(sheet: Sheet, grid: Grid, columns: Sequence[int]) -> BarChart:
    """Bars of these columns of the grid, labelled by its first. The last of them has the strong colour."""
    chart = BarChart()
    is_grouped = len(columns) > 1
    last_row = len(grid.rows) + 1
    labels = [StrVal(index, row[0]) for index, row in enumerate(grid.rows)]
    for column, colour in zip(reversed(columns), cycle((ACCENT, _PALE_BAR))):
        name = str(grid.fields[column - 1].label) if is_grouped else None  # Excel makes a lone name the title
        cells = Reference(sheet.worksheet, min_col=column, min_row=2, max_row=last_row)
        series = Series(cells, title=name)
        # Previews draw a chart from the labels and values that it carries, without looking at the cells.
        values = [NumVal(index, v=str(row[column - 1])) for index, row in enumerate(grid.rows)]
        series.val.numRef.numCache = NumData(ptCount=len(values), pt=values)
        series.cat = _first_column(sheet, grid, StrData(len(labels), labels))
        series.graphicalProperties = GraphicalProperties(solidFill=colour)
        series.invertIfNegative = False
        chart.series.insert(0, series)
    chart.legend = Legend("b", overlay=False) if is_grouped else None
    chart.gapWidth = 90
    chart.graphical_properties = GraphicalProperties(ln=LineProperties(noFill=True))
    _apply_house_style(chart, number_format="#,##0", gridline_colour=RULE)
    return chart


def line_chart(sheet: Sheet, grid: Grid, lines: Sequence[PlottedLine], label_every: int) -> LineChart:
    """Later lines are drawn over earlier ones. The grid's first column labels one point in `label_every`."""
    chart = LineChart()
    last_row = len(grid.rows) + 1
    for line in lines:
        cells = Reference(sheet.worksheet, min_col=line.column, min_row=1, max_row=last_row)
        series = Series(cells, title_from_data=True)
        stroke = line.stroke
        width_emu = int(stroke.width_points * _EMU_PER_POINT)
        outline = LineProperties(solidFill=stroke.colour, w=width_emu, prstDash=stroke.dashes)
        series.graphicalProperties = GraphicalProperties(ln=outline)
        series.smooth = False
        series.cat = _first_column(sheet, grid)
        chart.series.append(series)
    unlisted = [LegendEntry(index, delete=True) for index, line in enumerate(lines) if not line.in_legend]
    chart.legend = Legend("b", legendEntry=unlisted)
    chart.x_axis.tickLblSkip = label_every  # type: ignore[attr-defined]
    chart.x_axis.tickMarkSkip = label_every  # type: ignore[attr-defined]
    _apply_house_style(chart, number_format="General", gridline_colour=_PALE_RULE)
    return chart


def _first_column(sheet: Sheet, grid: Grid, carried: StrData | None = None) -> AxDataSource:
    cells = f"{quote_sheetname(sheet.worksheet.title)}!$A$2:$A${len(grid.rows) + 1}"
    return AxDataSource(strRef=StrRef(cells, carried))


def _apply_house_style(chart: BarChart | LineChart, number_format: str, gridline_colour: str) -> None:
    chart.roundedCorners = False
    chart.varyColors = False
    chart.x_axis.delete = False
    chart.x_axis.tickLblPos = "low"  # below any negative values
    chart.y_axis.delete = False
    chart.y_axis.number_format = number_format
    chart.y_axis.majorGridlines = ChartLines(GraphicalProperties(ln=LineProperties(solidFill=gridline_colour)))
