"""The one writer of workbooks. Text stays text whatever it starts with, and every sheet has the house style."""

import re
from array import array
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from functools import cache
from numbers import Real
from pathlib import Path
from typing import Any, Literal

from openpyxl import Workbook
from openpyxl.cell import Cell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.styles.cell_style import StyleArray
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.cell_range import CellRange
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from vpp_desk.core.grids import Field, Grid
from vpp_desk.core.i18n import Words, tr
from vpp_desk.reports.files import written_whole
from vpp_desk.reports.saving import ready_rows, save_quickly

FONT = "Microsoft YaHei"
INK = "1F2933"
MUTED = "66727F"
ACCENT = "1F4E79"
ALERT = "B42318"
TINT = "EAF0F7"
RULE = "C5CED8"
MONEY = Field("", 2)

_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_NOT_IN_SHEET_NAME = re.compile(r"[\\/*?:\[\]\t\r\n]")
_LONGEST_TEXT = 32767
_LONGEST_SHEET_NAME = 31
_MOST_ROWS = 1_048_576
_FORMULA_WIDTH = 12
_MANY_COLUMNS = 9
_RUN = 500  # rows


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


def _number_format(field: Field | None) -> str:
    """A format cannot drop its decimal point, so a trimmed number keeps two decimals."""
    if field is None or field.places is None:
        return "General"
    decimals = ("0" * min(field.places, 2)).ljust(field.places, "#" if field.trim else "0")
    return f"#,##0.{decimals}".rstrip(".")


def _cell_value(value: Any, number_format: str) -> tuple[Any, str, str]:
    """What is stored, its type and its format. The commonest types come first: this runs for every cell."""
    kind = type(value)
    if kind is Fraction:
        return value.numerator / value.denominator, "n", number_format
    if kind is Formula:
        return f"={value.expression}", "f", number_format
    if value is None or value != value:  # a statistic's NaN is a missing value
        return None, "n", "General"
    if kind is int or kind is Decimal:
        return value, "n", number_format
    if kind is bool:
        value = tr("Yes") if value else tr("No")
    elif isinstance(value, date):
        return value, "d", "yyyy-mm-dd hh:mm" if isinstance(value, datetime) else "yyyy-mm-dd"
    elif kind is not str and isinstance(value, Real):
        return float(value), "n", number_format
    text = clean_text(value)
    return (text, "s", "@") if text else (None, "n", "@")


class Sheet:
    """Rows and columns count from 1. `worksheet` is openpyxl's own, for charts, validation and the like."""

    def __init__(self, book: "Book", worksheet: Worksheet) -> None:
        self._book = book
        self.worksheet = worksheet
        self._widths: dict[int, float] = {}

    def put(self, row: int, column: int, value: Any, style: Style = PLAIN, field: Field | None = None) -> None:
        """`value` is words, a date, a number (shown as `field` says), a `Formula` or None."""
        self._put_column(row, column, [_cell_value(value, _number_format(field))], style)

    def _put_column(self, first_row: int, column: int, values: Sequence[tuple[Any, str, str]], style: Style) -> None:
        """Cells are filled in directly: assigning to `value` would guess a type from the text, and is slow."""
        worksheet: Any = self.worksheet
        cells = worksheet._cells
        last_format = ""
        style_ids = array("i")
        for row, (stored, data_type, number_format) in enumerate(values, first_row):
            if number_format is not last_format:
                last_format = number_format
                style_ids = self._book.style_ids(style, number_format)
            cell: Any = object.__new__(Cell)
            cell.parent = worksheet
            cell.row = row
            cell.column = column
            cell._hyperlink = None
            cell._comment = None
            cell._value = stored
            cell.data_type = data_type
            cell._style = array.__new__(StyleArray, "i", style_ids)
            cells[row, column] = cell
        worksheet._current_row = max(worksheet._current_row, first_row + len(values) - 1)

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
        header_lines = 3 if len(grid.fields) > _MANY_COLUMNS else 2
        self.height(row, 16 * header_lines)
        for column, field in enumerate(grid.fields, 1):
            label = text_width(str(field.label))
            self.widen(column, min(60, max(min(label + 3, label / header_lines + 5), 9)))
        for start in range(0, len(grid.rows), _RUN):
            inner = 0 < start < len(grid.rows) - _RUN
            self._put_run(row + 1 + start, grid.rows[start : start + _RUN], grid.fields, inner)
        return row + len(grid.rows) + 1

    def _put_run(self, first_row: int, rows: Sequence[Sequence[Any]], fields: Sequence[Field], inner: bool) -> None:
        """The inner rows of a long table get no cell objects: a million of them would take 400 MB, and sorting or
        freeing them would freeze the window. Its last rows do, since openpyxl takes the sheet's size from its cells."""
        columns = []
        for column, (field, values) in enumerate(zip(fields, zip(*rows, strict=True), strict=True), 1):
            number_format = _number_format(field)
            columns.append(stored := [_cell_value(value, number_format) for value in values])
            self.widen(column, min(60, _widest(stored, field) * 1.1 + 4))
            if not inner:
                self._put_column(first_row, column, stored, CELL)
        if inner:
            formats = dict.fromkeys(number_format for stored in columns for _, _, number_format in stored)
            styles = {number_format: self._book.style_id(CELL, number_format) for number_format in formats}
            self._book.ready.setdefault(self.worksheet, {})[first_row] = ready_rows(first_row, columns, styles)

    def widen(self, column: int, width: float) -> None:
        if width > self._widths.get(column, 0):
            self._widths[column] = self.worksheet.column_dimensions[get_column_letter(column)].width = width

    def height(self, row: int, points: float) -> None:
        self.worksheet.row_dimensions[row].height = min(points, 409)

    def fit_to_a4(self, landscape: bool = False, one_page: bool = False) -> None:
        """Prints one page wide."""
        setup = self.worksheet.page_setup
        margins = self.worksheet.page_margins
        self.worksheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
        setup.paperSize = 9
        setup.orientation = "landscape" if landscape else "portrait"
        setup.fitToWidth = 1
        setup.fitToHeight = int(one_page)
        margins.left = margins.right = margins.top = margins.bottom = 0.6
        self.worksheet.print_options.horizontalCentered = True
        if not one_page and (footer := self.worksheet.oddFooter) is not None:  # an empty footer is falsy
            footer.center.text, margins.footer = "&A  &P / &N", 0.3  # the sheet's name and the page


def _widest(stored: Sequence[tuple[Any, str, str]], field: Field) -> int:
    """Every row counts, because a number that does not fit its column is shown as ####."""
    numbers = [value for value, kind, _ in stored if kind == "n" and value is not None]
    widths = [text_width(str(value)) for value in {value for value, kind, _ in stored if kind in "sd"}]
    if numbers:
        places = field.places or 0
        if field.trim and all(round(value, 2) == value for value in numbers):
            places = min(places, 2)
        widths += [len(f"{value:,.{places}f}") for value in (min(numbers), max(numbers))]
    return max(widths, default=_FORMULA_WIDTH if stored and stored[0][1] == "f" else 0)


@cache
def _part(kind: type, *arguments: Any, **named: Any) -> Any:
    """Equal parts of styles are one object, so that a workbook can look them up by identity."""
    return kind(*arguments, **named)


@cache
def _parts(style: Style, is_text: bool) -> dict[str, Any]:
    """By the name of the cell's attribute."""
    side = _part(Side, "thin", color=RULE) if style.boxed else _part(Side)
    align = style.align or (("left" if is_text else "right") if style.boxed else None)
    indent = int(style.boxed and align != "center")  # so that nothing touches its border
    return {
        "font": _part(Font, name=FONT, size=style.size, bold=style.bold, color=style.colour),
        "fill": _part(PatternFill, "solid", fgColor=style.fill) if style.fill else _part(PatternFill),
        "border": _part(Border, side, side, side, side),
        "alignment": _part(Alignment, horizontal=align, vertical="center", wrap_text=style.wrap, indent=indent),
    }


class Book:
    def __init__(self) -> None:
        self.workbook = Workbook()
        self.workbook.remove(self.workbook.worksheets[0])
        self.workbook.properties.creator = "VPP Desk"
        self.ready: dict[Worksheet, dict[int, bytes]] = {}
        self._style_ids: dict[tuple[Style, str], StyleArray] = {}
        self._part_ids: dict[int, int] = {}

    def style_ids(self, style: Style, number_format: str) -> StyleArray:
        """openpyxl compares a font or border field by field each time it is given one, so it is given each once."""
        if (style, number_format) not in self._style_ids:
            sample: Any = Cell(self.workbook.worksheets[0], 1, 1)
            sample.number_format = number_format
            for name, part in _parts(style, number_format.startswith(("@", "y"))).items():
                if id(part) not in self._part_ids:
                    self._part_ids[id(part)] = getattr(self.workbook, f"_{name}s").add(part)
                setattr(sample._style, f"{name}Id", self._part_ids[id(part)])
            self._style_ids[style, number_format] = sample._style
        return self._style_ids[style, number_format]

    def style_id(self, style: Style, number_format: str) -> int:
        return Cell(self.workbook.worksheets[0], 1, 1, style_array=self.style_ids(style, number_format)).style_id

    def head_pages(self, text: str) -> None:
        """Over every printed page after the first sheet, so that a loose page says whose it is."""
        for worksheet in self.workbook.worksheets[1:]:
            if (header := worksheet.oddHeader) is not None:
                # In a header & starts a code, and Excel allows 255 characters.
                header.left.text = " ".join(clean_text(text).split())[:120].replace("&", "&&")
                worksheet.page_margins.header = 0.3

    def sheet(self, title: Words) -> Sheet:
        """A new last sheet, under the nearest name that Excel allows."""
        wanted = _NOT_IN_SHEET_NAME.sub(" ", clean_text(title))[:_LONGEST_SHEET_NAME].strip(" '") or "Sheet"
        taken = {"history", *(name.casefold() for name in self.workbook.sheetnames)}  # Excel reserves the first
        name = wanted
        count = 1
        while name.casefold() in taken:
            count += 1
            name = f"{wanted[: _LONGEST_SHEET_NAME - len(str(count)) - 3]} ({count})"
        worksheet = self.workbook.create_sheet(name)
        worksheet.sheet_view.showGridLines = False
        return Sheet(self, worksheet)

    def add_grid(self, grid: Grid) -> Sheet:
        """A sheet whose first row is the header: frozen, filtered and repeated in print. Too many rows run on."""
        rows = grid.rows[: _MOST_ROWS - 1]
        rest = grid.rows[_MOST_ROWS - 1 :]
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
            save_quickly(self.workbook, self.ready, temporary)


def write_grids(path: Path, grids: Iterable[Grid]) -> None:
    """A workbook with a sheet for each grid."""
    book = Book()
    for grid in grids:
        book.add_grid(grid)
    book.save(path)
