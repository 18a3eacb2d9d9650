"""Blank workbooks to fill in and import: Chinese headers, drop-downs, and a note on each column."""

from collections.abc import Sequence
from pathlib import Path

from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation

from vpp_desk.core.clock import SLOTS, slot_time
from vpp_desk.core.columns import ACCOUNT, DAY, Column, Kind, number
from vpp_desk.core.i18n import Words, msg, tr
from vpp_desk.core.money import plain
from vpp_desk.core.tables import Table
from vpp_desk.reports.workbook import Book
from vpp_desk.reports.workbook.sheet import Sheet
from vpp_desk.reports.workbook.styles import HEADER, LABEL, NOTE, TITLE, WRAPPED, Style
from vpp_desk.reports.workbook.values import text_width

_LAST_ROW = 100_000
_LONGEST_IN_VALIDATION = 255  # Excel's limit for a prompt, and for a list that is given in place
_OPTIONAL = Style(bold=True, fill=LABEL.fill, align="center", wrap=True, boxed=True)
_FORMATS = {Kind.DAY: "yyyy-mm-dd", Kind.NUMBER: "General", Kind.INTEGER: "General"}  # all else is text


def write_template(path: Path, table: Table) -> None:
    book = Book()
    _write_headers(book.sheet(table.chinese), table.columns, header_row=1)
    _add_notes(book, table.note, table.columns)
    book.save(path)


def write_load_template(path: Path) -> None:
    note = msg(
        "Average kW over the quarter hour that ends at this time. Leave it blank if it is missing; 0 means no load."
    )
    points = [number("kw", slot_time(slot + 1), "", note=note) for slot in range(SLOTS)]
    about = msg(
        "One row for each account and day. Files from a grid portal can be imported as they are, without this template."
    )
    book = Book()
    sheet = book.sheet("负荷(kW)")
    sheet.put(1, 1, "单位：kW")
    _write_headers(sheet, [ACCOUNT, DAY, *points], header_row=2)
    _add_notes(book, about, [ACCOUNT, DAY, points[0]])
    book.save(path)


def _write_headers(sheet: Sheet, columns: Sequence[Column], header_row: int) -> None:
    """Also prepares each column's cells for typing, with a format and a validation."""
    worksheet = sheet.worksheet
    first_row = header_row + 1
    for position, column in enumerate(columns, 1):
        sheet.put(header_row, position, column.header, HEADER if column.required else _OPTIONAL)
        sheet.widen(position, max(_least_width(column), text_width(column.header) + 3))
        letter = get_column_letter(position)
        worksheet.column_dimensions[letter].number_format = _FORMATS.get(column.kind, "@")
        validation = _validation(column)
        validation.add(f"{letter}{first_row}:{letter}{_LAST_ROW}")
        worksheet.data_validations.append(validation)
    sheet.height(header_row, 26)
    worksheet.sheet_view.showGridLines = True
    worksheet.freeze_panes = f"A{first_row}"
    sheet.fit_to_a4(landscape=True)


def _least_width(column: Column) -> int:
    if column.kind in (Kind.ACCOUNT, Kind.HOURS) or column.id == "member":
        return 24
    return 9 if column.id == "kw" else 14


def _options(column: Column) -> list[str]:
    if column.kind is Kind.HOUR:
        return [str(hour) for hour in range(24)]
    if column.kind is Kind.FLAG:
        return ["是", "否"]
    return [choice.chinese for choice in column.choices]


def _validation(column: Column) -> DataValidation:
    prompt = _advice(column)[:_LONGEST_IN_VALIDATION]
    validation = DataValidation(allow_blank=True, showInputMessage=True, prompt=prompt or None)
    options = ",".join(_options(column))
    if 0 < len(options) <= _LONGEST_IN_VALIDATION:
        validation.type = "list"
        validation.formula1 = f'"{options}"'
        validation.showErrorMessage = True
    elif column.kind is Kind.NUMBER and column.low is not None and column.high is not None:
        validation.type = "decimal"
        validation.formula1 = plain(column.low)
        validation.formula2 = plain(column.high)
        validation.showErrorMessage = True
    return validation


def _advice(column: Column) -> str:
    by_kind = {
        Kind.ACCOUNT: tr("Keep the cell formatted as text, or Excel drops leading zeros and long numbers' digits"),
        Kind.DAY: tr("Like {example}", example="2026-07-15"),
        Kind.MONTH: tr("Like {example}", example="2026-07"),
        Kind.MOMENT: tr("Like {example}", example="2026-07-15 18:30"),
        Kind.HOUR: tr("The hour that starts then: 14 means 14:00-15:00"),
        Kind.TIME: tr("The start of the quarter hour, 00:00 to 23:45"),
        Kind.FLAG: "是 / 否",
        Kind.CHOICE: " / ".join(_options(column)),
    }
    form = tr("For 80%, write 80 or 80%") if column.unit == "%" else by_kind.get(column.kind, "")
    return "\n".join(filter(None, (str(column.note), form)))


def _add_notes(book: Book, about: Words, columns: Sequence[Column]) -> None:
    sheet = book.sheet(tr("How to fill in"))
    sheet.put(1, 1, tr("How to fill in"), TITLE)
    general = tr("Fill in the first sheet and keep its header. Columns with a dark header are required.")
    sheet.span(2, 1, 3, f"{about}\n{general}".strip(), NOTE)
    sheet.height(2, 44)
    for position, column in enumerate(columns, 1):
        row = position + 3
        advice = _advice(column)
        # The letter in front keeps this from being taken for a table's header when the workbook is imported.
        sheet.put(row, 1, f"{get_column_letter(position)}  {column.label}", LABEL)
        sheet.put(row, 2, tr("Must be filled in") if column.required else tr("May be blank"), WRAPPED)
        sheet.put(row, 3, advice, WRAPPED)
        label_lines = text_width(column.label) // 34 + 1
        advice_lines = sum(text_width(line) // 76 + 1 for line in advice.splitlines())
        sheet.height(row, 6 + 16 * max(label_lines, advice_lines))
    for position, width in enumerate((38, 18, 80), 1):
        sheet.widen(position, width)
    sheet.fit_to_a4(landscape=True)
