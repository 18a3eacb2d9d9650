"""Paper forms as workbooks: an A4 page each, with blanks that can still be typed in before printing."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import ceil
from pathlib import Path

from vpp_desk.markets.interface.forms import PaperForm, Section
from vpp_desk.reports.workbook import INK, LABEL, NOTE, WRAPPED, Book, Sheet, Style, text_width

_WIDTHS = (25, 21, 25, 21)  # two fields to a line
_TITLE = Style(size=17, bold=True, align="center")
_REFERENCE = replace(NOTE, align="center")
_TEXT = Style(size=11, wrap=True)
_HEADING = Style(size=11, bold=True, colour=INK)
_LINE_POINTS = 16


def write_forms(path: Path, forms: Sequence[PaperForm]) -> None:
    book = Book()
    for form in forms:
        _lay_out(book.sheet(form.name), form)
    book.save(path)


def _lay_out(sheet: Sheet, form: PaperForm) -> None:
    for column, width in enumerate(_WIDTHS, 1):
        sheet.widen(column, width)
    _paragraph(sheet, 1, form.title, _TITLE, 26)
    _paragraph(sheet, 2, form.reference, _REFERENCE, 14)
    row = 3
    for text in form.opening:
        _paragraph(sheet, row, text, _TEXT)
        row += 1
    for section in form.sections:
        row = _section(sheet, row, section)
    sheet.height(row, 30)
    for party, lines in enumerate(form.signatures, 2 - len(form.signatures)):  # a single party signs on the right
        for offset, line in enumerate(lines, 1):
            sheet.span(row + offset, 2 * party + 1, 2 * party + 2, line, _TEXT)
            sheet.height(row + offset, 36)
    sheet.fit_to_a4(one_page=True)


def _lines(text: str, width: int) -> int:
    return max(1, ceil(text_width(text) * 1.1 / width))


def _paragraph(sheet: Sheet, row: int, text: str, style: Style, spacing: int = 8) -> None:
    sheet.span(row, 1, len(_WIDTHS), text, style)
    sheet.height(row, _lines(text, sum(_WIDTHS)) * _LINE_POINTS + spacing)


def _paired(fields: Sequence[tuple[str, str]]) -> Iterator[Sequence[tuple[str, str]]]:
    """Two to a line, as they are declared; a pair with a long value takes a line each."""
    for start in range(0, len(fields), 2):
        pair = fields[start : start + 2]
        yield from [pair] if all(text_width(value) < _WIDTHS[1] - 2 for _, value in pair) else zip(pair)


def _section(sheet: Sheet, row: int, section: Section) -> int:
    _paragraph(sheet, row, section.heading, _HEADING, 16)
    for line in _paired(section.fields):
        row = row + 1
        paired = len(line) > 1
        for index, (label, value) in enumerate(line):
            sheet.put(row, 2 * index + 1, label, LABEL)
            sheet.span(row, 2 * index + 2, 2 * index + 2 if paired else len(_WIDTHS), value, WRAPPED)
        lines = max(max(_lines(label, _WIDTHS[0]), _lines(value, sum(_WIDTHS[1:]))) for label, value in line)
        sheet.height(row, max(30, lines * _LINE_POINTS + 4))
    if section.note:
        row += 1
        _paragraph(sheet, row, section.note, NOTE)
    return row + 1
