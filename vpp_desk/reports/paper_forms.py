"""Paper forms as workbooks: an A4 page each, with blanks that can still be typed in before printing."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import ceil
from pathlib import Path

from vpp_desk.markets.interface.forms import PaperForm, Section
from vpp_desk.reports.workbook import Book
from vpp_desk.reports.workbook.sheet import Sheet
from vpp_desk.reports.workbook.styles import INK, LABEL, NOTE, WRAPPED, Style
from vpp_desk.reports.workbook.values import text_width

_LABEL_WIDTH = 25
_VALUE_WIDTH = 21
_WIDTHS = (_LABEL_WIDTH, _VALUE_WIDTH, _LABEL_WIDTH, _VALUE_WIDTH)  # two fields to a row
_LAST_COLUMN = len(_WIDTHS)
_TITLE = Style(size=17, bold=True, align="center")
_REFERENCE = replace(NOTE, align="center")
_TEXT = Style(size=11, wrap=True)
_HEADING = Style(size=11, bold=True, colour=INK)
_LINE_POINTS = 16

_Field = tuple[str, str]
"""A label and its value."""


def write_forms(path: Path, forms: Sequence[PaperForm]) -> None:
    book = Book()
    for form in forms:
        _lay_out(book.sheet(form.name), form)
    book.save(path)


def _lay_out(sheet: Sheet, form: PaperForm) -> None:
    for column, width in enumerate(_WIDTHS, 1):
        sheet.widen(column, width)
    _write_paragraph(sheet, 1, form.title, _TITLE, spacing_points=26)
    _write_paragraph(sheet, 2, form.reference, _REFERENCE, spacing_points=14)
    row = 3
    for text in form.opening:
        _write_paragraph(sheet, row, text, _TEXT)
        row += 1
    for section in form.sections:
        row = _write_section(sheet, row, section)
    sheet.height(row, 30)
    _write_signatures(sheet, row + 1, form.signatures)
    sheet.fit_to_a4(one_page=True)


def _lines_needed(text: str, width: int) -> int:
    return max(1, ceil(text_width(text) * 1.1 / width))


def _write_paragraph(sheet: Sheet, row: int, text: str, style: Style, spacing_points: int = 8) -> None:
    sheet.span(row, 1, _LAST_COLUMN, text, style)
    sheet.height(row, _lines_needed(text, sum(_WIDTHS)) * _LINE_POINTS + spacing_points)


def _write_section(sheet: Sheet, row: int, section: Section) -> int:
    """Returns the next free row."""
    _write_paragraph(sheet, row, section.heading, _HEADING, spacing_points=16)
    row += 1
    for fields in _in_rows(section.fields):
        _write_fields(sheet, row, fields)
        row += 1
    if section.note:
        _write_paragraph(sheet, row, section.note, NOTE)
        row += 1
    return row


def _in_rows(fields: Sequence[_Field]) -> Iterator[Sequence[_Field]]:
    """Two fields to a row, in their order. If either has a long value, each gets a row of its own."""
    for start in range(0, len(fields), 2):
        pair = fields[start : start + 2]
        if all(text_width(value) < _VALUE_WIDTH - 2 for _, value in pair):
            yield pair
        else:
            for field in pair:
                yield [field]


def _write_fields(sheet: Sheet, row: int, fields: Sequence[_Field]) -> None:
    """The value of a field that is alone in its row reaches to the last column."""
    most_lines = 0
    label_column = 1
    for label, value in fields:
        value_column = label_column + 1
        last_column = _LAST_COLUMN if len(fields) == 1 else value_column
        sheet.put(row, label_column, label, LABEL)
        sheet.span(row, value_column, last_column, value, WRAPPED)
        label_lines = _lines_needed(label, _LABEL_WIDTH)
        value_lines = _lines_needed(value, sum(_WIDTHS) - _LABEL_WIDTH)
        most_lines = max(most_lines, label_lines, value_lines)
        label_column += 2
    sheet.height(row, max(30, most_lines * _LINE_POINTS + 4))


def _write_signatures(sheet: Sheet, first_row: int, signatures: Sequence[Sequence[str]]) -> None:
    """Each party gets two columns. A single party signs on the right."""
    column = _LAST_COLUMN + 1 - 2 * len(signatures)
    for lines in signatures:
        for row, line in enumerate(lines, first_row):
            sheet.span(row, column, column + 1, line, _TEXT)
            sheet.height(row, 36)
        column += 2
