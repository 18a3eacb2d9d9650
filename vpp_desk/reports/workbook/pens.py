"""Pens turn values into openpyxl's cells. Text stays text here, whatever it starts with.

Giving a cell its font, border and the like takes openpyxl far longer than writing the cell. So each look is given to
one sample cell in a workbook, and all other cells of that look carry only the sample's `style_id`.
"""

from datetime import datetime
from decimal import Decimal
from functools import cache, cached_property

from openpyxl import Workbook
from openpyxl.cell import Cell, WriteOnlyCell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils.datetime import to_excel
from openpyxl.worksheet.worksheet import Worksheet

from vpp_desk.reports.workbook.styles import FONT, RULE, Style
from vpp_desk.reports.workbook.values import GENERAL_FORMAT, CellValue, Formula

_TEXT_FORMAT = "@"
_DAY_FORMAT = "yyyy-mm-dd"
_MOMENT_FORMAT = "yyyy-mm-dd hh:mm"
_THIN = Side("thin", color=RULE)
_BOX = Border(left=_THIN, right=_THIN, top=_THIN, bottom=_THIN)


class _StyledCell(Cell):
    """A cell that is told its style's id, where openpyxl's own works the id out from its font, border and so on."""

    __slots__ = ("style_id",)
    style_id: int
    has_style = True


class Pens:
    """One workbook's pens, and the ids of its styles."""

    def __init__(self, workbook: Workbook) -> None:
        self._workbook = workbook
        self._pens: dict[tuple[Style, str], Pen] = {}
        self._style_ids: dict[tuple[Style, str], int] = {}

    def pen(self, style: Style, number_format: str) -> "Pen":
        key = (style, number_format)
        if key not in self._pens:
            self._pens[key] = Pen(self, style, number_format)
        return self._pens[key]

    def style_id(self, style: Style, cell_format: str) -> int:
        key = (style, cell_format)
        if key not in self._style_ids:
            self._style_ids[key] = self._sample(style, cell_format).style_id
        return self._style_ids[key]

    def _sample(self, style: Style, cell_format: str) -> Cell:
        """The sample is on no sheet. Styling it is what makes the style known to the workbook."""
        cell = WriteOnlyCell(self._workbook.worksheets[0])
        cell.number_format = cell_format
        cell.font = _font(style.size, style.bold, style.colour)
        cell.alignment = _alignment(style, is_text=cell_format in (_TEXT_FORMAT, _DAY_FORMAT, _MOMENT_FORMAT))
        if style.fill:
            cell.fill = _fill(style.fill)
        if style.boxed:
            cell.border = _BOX
        return cell


class Pen:
    """Writes any value in one style. Numbers and formulas get the pen's number format."""

    def __init__(self, pens: Pens, style: Style, number_format: str) -> None:
        self._pens = pens
        self._style = style
        self._number_format = number_format

    @cached_property
    def _number_style_id(self) -> int:
        return self._pens.style_id(self._style, self._number_format)

    def cell(self, worksheet: Worksheet, value: CellValue) -> Cell:
        """A cell to append to the sheet, which then gives it its row and column."""
        cell = _StyledCell(worksheet, 1, 1)
        if isinstance(value, (float, int)):
            cell.value = value
            cell.style_id = self._number_style_id
        elif isinstance(value, Formula):
            cell.value = f"={value.expression}"
            cell.style_id = self._number_style_id
        elif isinstance(value, Decimal):
            cell.value = f"{value:.16g}"  # given a Decimal, openpyxl would write 0.07 as 0.07000000000000001
            cell.data_type = "n"
            cell.style_id = self._number_style_id
        elif isinstance(value, str):
            if value:
                cell.value = value
                cell.data_type = "s"  # openpyxl takes "=1+1" for a formula and "#N/A" for an error
            cell.style_id = self._pens.style_id(self._style, _TEXT_FORMAT)
        elif value is None:
            cell.style_id = self._pens.style_id(self._style, GENERAL_FORMAT)
        else:
            cell.value = to_excel(value)
            date_format = _MOMENT_FORMAT if isinstance(value, datetime) else _DAY_FORMAT
            cell.style_id = self._pens.style_id(self._style, date_format)
        return cell


# Equal fonts, fills and alignments are one object, which spares openpyxl comparing them field by field.


@cache
def _font(size: int, bold: bool, colour: str) -> Font:
    return Font(name=FONT, size=size, bold=bold, color=colour)


@cache
def _fill(colour: str) -> PatternFill:
    return PatternFill("solid", fgColor=colour)


def _alignment(style: Style, is_text: bool) -> Alignment:
    horizontal = style.align
    if style.boxed and horizontal is None:
        horizontal = "left" if is_text else "right"
    is_indented = style.boxed and horizontal != "center"  # so that nothing touches its border
    return _shared_alignment(horizontal, style.wrap, is_indented)


@cache
def _shared_alignment(horizontal: str | None, wrap: bool, is_indented: bool) -> Alignment:
    return Alignment(horizontal=horizontal, vertical="center", wrap_text=wrap, indent=int(is_indented))
