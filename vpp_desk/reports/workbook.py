"""The one writer of workbooks. Text stays text whatever it starts with, and every sheet has the house style."""

import re
from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import dataclass, replace
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from functools import cache
from numbers import Integral
from pathlib import Path
from typing import Any, Literal

from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.cell_range import CellRange
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from vpp_desk.core.grids import Field, Grid
from vpp_desk.core.i18n import Words, tr
from vpp_desk.reports.files import written_whole
from vpp_desk.reports.saving import save_quickly

FONT = "Microsoft YaHei"
INK, MUTED, ACCENT, ALERT, TINT, RULE = "1F2933", "66727F", "1F4E79", "B42318", "EAF0F7", "C5CED8"
MONEY = Field("", 2)

_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_NOT_IN_SHEET_NAME = re.compile(r"[\\/*?:\[\]\t\r\n]")
_LONGEST_TEXT, _LONGEST_SHEET_NAME, _MOST_ROWS = 32767, 31, 1_048_576
_ROWS_MEASURED, _MANY_COLUMNS = 60, 9


@dataclass(frozen=True, eq=False)
class Style:
    """Styles are told apart by identity, which is quick: keep them as constants."""

    size: int = 10
    bold: bool = False
    colour: str = INK
    fill: str | None = None
    align: Literal["left", "center", "right"] | None = None
    wrap: bool = False
    boxed: bool = False


PLAIN = Style()
PARAGRAPH = Style(wrap=True)
TITLE = Style(size=16, bold=True, colour=ACCENT)
HEADING = Style(size=11, bold=True, colour=ACCENT)
NOTE = Style(size=9, colour=MUTED, wrap=True)
WARNING = Style(bold=True, colour=ALERT, wrap=True)
CELL = Style(boxed=True)
WRAPPED = replace(CELL, wrap=True)
LABEL = replace(CELL, fill=TINT, wrap=True)
TOTAL = replace(CELL, bold=True, fill=TINT)
HEADER = replace(CELL, bold=True, colour="FFFFFF", fill=ACCENT, align="center", wrap=True)


@dataclass(frozen=True)
class Formula:
    """The only way to a live formula. Never build one from a user's text."""

    expression: str  # without the leading "="


def clean_text(text: Words) -> str:
    return _CONTROL.sub("", str(text))[:_LONGEST_TEXT]


def text_width(text: str) -> int:
    """In the digits that column widths are counted in; a Chinese character takes two."""
    return len(text) + (len(text.encode(errors="replace")) - len(text)) // 2


@cache
def _number_format(places: int, trim: bool) -> str:
    """A format cannot drop its decimal point, so a trimmed number keeps two decimals."""
    decimals = ("0" * min(places, 2)).ljust(places, "#" if trim else "0")
    return f"#,##0.{decimals}".rstrip(".")


def _cell_value(value: Any, field: Field | None) -> tuple[Any, str, str]:
    """What is stored, its type and its format."""
    if value is None or value != value:  # a statistic's NaN is a missing value
        return None, "n", "General"
    if isinstance(value, bool):
        value = tr("Yes") if value else tr("No")
    elif isinstance(value, date):
        return value, "d", "yyyy-mm-dd hh:mm" if isinstance(value, datetime) else "yyyy-mm-dd"
    elif isinstance(value, (int, Decimal, Fraction, float, Formula, Integral)):
        shown = "General" if field is None or field.places is None else _number_format(field.places, field.trim)
        if isinstance(value, Formula):
            return f"={value.expression}", "f", shown
        return value if isinstance(value, Decimal) else float(value), "n", shown
    text = clean_text(value)
    return (text, "s", "@") if text else (None, "n", "@")


class Sheet:
    """Rows and columns count from 1. `worksheet` is openpyxl's own, for charts, validation and the like."""

    def __init__(self, book: "Book", worksheet: Worksheet) -> None:
        self._styles, self.worksheet = book.styles, worksheet
        self._widths: dict[int, float] = {}

    def put(self, row: int, column: int, value: Any, style: Style = PLAIN, field: Field | None = None) -> None:
        """`value` is words, a date, a number (shown as `field` says), a `Formula` or None."""
        stored, data_type, number_format = _cell_value(value, field)
        cell: Any = self.worksheet.cell(row, column)
        cell._value, cell.data_type = stored, data_type  # assigning to `value` would guess the type from the text
        if known := self._styles.get((style, number_format)):
            cell._style = known.__class__(known)  # several times quicker than looking each part up again
        else:
            cell.font, cell.fill, cell.border, cell.alignment = _parts(style, number_format.startswith(("@", "y")))
            cell.number_format = number_format
            self._styles[style, number_format] = copy(cell._style)

    def span(
        self, row: int, first: int, last: int, value: Any, style: Style = PLAIN, field: Field | None = None
    ) -> None:
        """One value across several columns."""
        self.put(row, first, value, style, field)
        if last > first:
            for column in range(first + 1, last + 1) if style.boxed else ():
                self.put(row, column, None, style)
            self.worksheet.merged_cells.ranges.add(CellRange(None, first, row, last, row))

    def put_row(self, row: int, values: Iterable[Any], fields: Sequence[Field], style: Style = CELL) -> None:
        for column, (value, field) in enumerate(zip(values, fields, strict=True), 1):
            self.put(row, column, value, style, field)

    def grid(self, grid: Grid, row: int = 1) -> int:
        """The header and rows from `row` on, in columns widened to fit. Returns the next free row."""
        self.put_row(row, (field.label for field in grid.fields), grid.fields, HEADER)
        for offset, values in enumerate(grid.rows, 1):
            self.put_row(row + offset, values, grid.fields)
        lines = 3 if len(grid.fields) > _MANY_COLUMNS else 2
        self.height(row, 16 * lines)
        self._fit(grid, lines)
        return row + len(grid.rows) + 1

    def _fit(self, grid: Grid, lines: int) -> None:
        """`lines` is how many the header may take."""
        sample = [*grid.rows[:_ROWS_MEASURED], *grid.rows[_ROWS_MEASURED:][-1:]]
        for index, field in enumerate(grid.fields):
            longest = max((_shown_width(values[index], field) for values in sample), default=0)
            label = text_width(str(field.label))
            self.widen(index + 1, min(60, max(longest * 1.1 + 4, min(label + 3, label / lines + 5), 9)))

    def widen(self, column: int, width: float) -> None:
        if width > self._widths.get(column, 0):
            self._widths[column] = self.worksheet.column_dimensions[get_column_letter(column)].width = width

    def height(self, row: int, points: float) -> None:
        self.worksheet.row_dimensions[row].height = min(points, 409)

    def fit_to_a4(self, landscape: bool = False, one_page: bool = False) -> None:
        """Prints one page wide."""
        setup, margins = self.worksheet.page_setup, self.worksheet.page_margins
        self.worksheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
        setup.paperSize, setup.orientation = 9, "landscape" if landscape else "portrait"
        setup.fitToWidth, setup.fitToHeight = 1, int(one_page)
        margins.left = margins.right = margins.top = margins.bottom = 0.6
        self.worksheet.print_options.horizontalCentered = True
        if not one_page and (footer := self.worksheet.oddFooter):
            footer.center.text, margins.footer = "&A  &P / &N", 0.3  # the sheet's name and the page


def _shown_width(value: Any, field: Field) -> int:
    if value is None or isinstance(value, Formula):
        return 0 if value is None else 12
    if field.places is not None and isinstance(value, (int, Decimal, Fraction, float)):
        return len(f"{float(value):,.{min(field.places, 4) if field.trim else field.places}f}")
    return text_width(str(value))


@cache
def _parts(style: Style, is_text: bool) -> tuple[Font, PatternFill, Border, Alignment]:
    side = Side("thin", color=RULE) if style.boxed else Side()
    align = style.align or (("left" if is_text else "right") if style.boxed else None)
    indent = int(style.boxed and align != "center")  # so that nothing touches its border
    return (
        Font(name=FONT, size=style.size, bold=style.bold, color=style.colour),
        PatternFill("solid", fgColor=style.fill) if style.fill else PatternFill(),
        Border(side, side, side, side),
        Alignment(horizontal=align, vertical="center", wrap_text=style.wrap, indent=indent),
    )


class Book:
    def __init__(self) -> None:
        self.workbook = Workbook()
        self.workbook.remove(self.workbook.worksheets[0])
        self.workbook.properties.creator = "VPP Desk"
        self.styles: dict[tuple[Style, str], Any] = {}

    def sheet(self, title: Words) -> Sheet:
        """A new last sheet, under the nearest name that Excel allows."""
        wanted = _NOT_IN_SHEET_NAME.sub(" ", clean_text(title))[:_LONGEST_SHEET_NAME].strip(" '") or "Sheet"
        taken = {"history", *(name.casefold() for name in self.workbook.sheetnames)}  # Excel reserves the first
        name, count = wanted, 1
        while name.casefold() in taken:
            count += 1
            name = f"{wanted[: _LONGEST_SHEET_NAME - len(str(count)) - 3]} ({count})"
        worksheet = self.workbook.create_sheet(name)
        worksheet.sheet_view.showGridLines = False
        return Sheet(self, worksheet)

    def add_grid(self, grid: Grid) -> Sheet:
        """A sheet whose first row is the header: frozen, filtered and repeated in print. Too many rows run on."""
        rows, rest = grid.rows[: _MOST_ROWS - 1], grid.rows[_MOST_ROWS - 1 :]
        sheet = self.sheet(grid.title)
        sheet.grid(replace(grid, rows=rows))
        sheet.worksheet.freeze_panes = "A2"
        sheet.worksheet.print_title_rows = "1:1"
        sheet.worksheet.auto_filter.ref = f"A1:{get_column_letter(len(grid.fields) or 1)}{len(rows) + 1}"
        sheet.fit_to_a4(landscape=len(grid.fields) > 6)
        if rest:
            self.add_grid(replace(grid, rows=rest))
        return sheet

    def save(self, path: Path) -> None:
        """Raises `Refused` if the file cannot be written; what was there is then unchanged."""
        if not self.workbook.worksheets:
            self.sheet("")
        with written_whole(path) as temporary:
            save_quickly(self.workbook, temporary)


def write_grids(path: Path, grids: Iterable[Grid]) -> None:
    """A workbook with a sheet for each grid."""
    book = Book()
    for grid in grids:
        book.add_grid(grid)
    book.save(path)
