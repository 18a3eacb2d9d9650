"""A sheet, which may be filled in any order. It keeps its values until the workbook is saved."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from openpyxl.cell import Cell
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.cell_range import CellRange
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from vpp_desk.core.grids import Field, Grid
from vpp_desk.reports.workbook.pens import Pen, Pens
from vpp_desk.reports.workbook.styles import CELL, HEADER, PLAIN, Style
from vpp_desk.reports.workbook.values import CellValue, cell_value, number_format, text_width, widest

_MANY_COLUMNS = 9  # beyond this, headers take three lines and not two
_HEADER_LINE_POINTS = 16
_NARROWEST_COLUMN = 9
_WIDEST_COLUMN = 60
_TALLEST_ROW_POINTS = 409  # Excel's limit
_MARGIN_INCHES = 0.6
HEADER_MARGIN_INCHES = 0.3
# A long grid is taken a run of rows at a time, since one long step would keep the window's thread waiting.
_ROWS_AT_ONCE = 500


class Sheet:
    """Rows and columns count from 1.

    `worksheet` is openpyxl's own sheet, for charts, validation and the like. Never read or write cells through it.
    """

    def __init__(self, worksheet: Worksheet, pens: Pens) -> None:
        self.worksheet = worksheet
        self._pens = pens
        self._widths: dict[int, float] = {}
        self._single_cells: dict[int, dict[int, tuple[Pen, CellValue]]] = defaultdict(dict)  # by row, then column
        self._grid_rows: dict[int, tuple[Sequence[Pen], Sequence[CellValue]]] = {}

    def put(self, row: int, column: int, value: object, style: Style = PLAIN, field: Field | None = None) -> None:
        """`value` is words, a date, a number (shown as `field` says), a `Formula` or None."""
        pen = self._pens.pen(style, number_format(field))
        self._single_cells[row][column] = (pen, cell_value(value))

    def span(
        self, row: int, first: int, last: int, value: object, style: Style = PLAIN, field: Field | None = None
    ) -> None:
        """Puts one value across the columns from `first` to `last`."""
        self.put(row, first, value, style, field)
        if last <= first:
            return
        if style.boxed:  # each of the merged cells draws its own part of the border
            for column in range(first + 1, last + 1):
                self.put(row, column, None, style)
        self.worksheet.merged_cells.ranges.add(CellRange(min_col=first, min_row=row, max_col=last, max_row=row))

    def put_row(self, row: int, values: Iterable[object], fields: Sequence[Field], style: Style = CELL) -> None:
        for column, (value, field) in enumerate(zip(values, fields, strict=True), 1):
            self.put(row, column, value, style, field)

    def grid(self, grid: Grid, row: int = 1) -> int:
        """Puts the header and the rows from `row` on, in columns widened to fit. Returns the next free row.

        Nothing else may be put in the rows below the header.
        """
        self._put_header(row, grid.fields)
        for start in range(0, len(grid.rows), _ROWS_AT_ONCE):
            self._put_grid_rows(row + 1 + start, grid.rows[start : start + _ROWS_AT_ONCE], grid.fields)
        return row + len(grid.rows) + 1

    def _put_header(self, row: int, fields: Sequence[Field]) -> None:
        self.put_row(row, [field.label for field in fields], fields, HEADER)
        lines = 3 if len(fields) > _MANY_COLUMNS else 2
        self.height(row, _HEADER_LINE_POINTS * lines)
        for column, field in enumerate(fields, 1):
            label_width = text_width(str(field.label))
            on_one_line = label_width + 3
            wrapped = label_width / lines + 5
            width = max(min(on_one_line, wrapped), _NARROWEST_COLUMN)
            self.widen(column, min(width, _WIDEST_COLUMN))

    def _put_grid_rows(self, first_row: int, rows: Sequence[Sequence[object]], fields: Sequence[Field]) -> None:
        columns = [list(map(cell_value, values)) for values in zip(*rows, strict=True)]
        for column, (field, values) in enumerate(zip(fields, columns, strict=True), 1):
            width = widest(values, field) * 1.1 + 4
            self.widen(column, min(width, _WIDEST_COLUMN))
        pens = [self._pens.pen(CELL, number_format(field)) for field in fields]
        for row, row_values in enumerate(zip(*columns, strict=True), first_row):
            self._grid_rows[row] = (pens, row_values)

    def widen(self, column: int, width: float) -> None:
        """Makes the column at least this wide."""
        if width > self._widths.get(column, 0):
            self._widths[column] = width

    def height(self, row: int, points: float) -> None:
        self.worksheet.row_dimensions[row].height = min(points, _TALLEST_ROW_POINTS)

    def fit_to_a4(self, landscape: bool = False, one_page: bool = False) -> None:
        """Prints one page wide. A sheet that may run to several pages gets its name and page numbers at the foot."""
        worksheet = self.worksheet
        worksheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
        worksheet.print_options.horizontalCentered = True
        setup = worksheet.page_setup
        setup.paperSize = Worksheet.PAPERSIZE_A4
        setup.orientation = "landscape" if landscape else "portrait"
        setup.fitToWidth = 1
        setup.fitToHeight = int(one_page)
        margins = worksheet.page_margins
        margins.left = margins.right = margins.top = margins.bottom = _MARGIN_INCHES
        footer = worksheet.oddFooter
        if not one_page and footer is not None:  # an empty footer is falsy
            footer.center.text = "&A  &P / &N"
            margins.footer = HEADER_MARGIN_INCHES

    def finish(self) -> None:
        """Hands the rows to openpyxl, from top to bottom. The sheet cannot be changed afterwards."""
        if not self._single_cells.keys().isdisjoint(self._grid_rows):
            raise ValueError("A cell was put among a grid's rows")
        for column, width in self._widths.items():
            self.worksheet.column_dimensions[get_column_letter(column)].width = width
        last_row = max([0, *self._single_cells, *self._grid_rows, *self.worksheet.row_dimensions])
        for row in range(1, last_row + 1):
            self.worksheet.append(self._cells_of(row))

    def _cells_of(self, row: int) -> list[Cell | None]:
        """The row's cells from the first column on. Its values are let go, to free memory as the sheet is written."""
        worksheet = self.worksheet
        if row in self._grid_rows:
            pens, values = self._grid_rows.pop(row)
            return [pen.cell(worksheet, value) for pen, value in zip(pens, values, strict=True)]
        by_column = self._single_cells.pop(row, {})
        cells: list[Cell | None] = [None] * max(by_column, default=0)
        for column, (pen, value) in by_column.items():
            cells[column - 1] = pen.cell(worksheet, value)
        return cells
