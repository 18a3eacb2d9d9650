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
from vpp_desk.reports.workbook import HEADER, LABEL, NOTE, TITLE, WRAPPED, Book, Sheet, Style, text_width

_LAST_ROW = 100_000
_OPTIONAL = Style(bold=True, fill=LABEL.fill, align="center", wrap=True, boxed=True)
_FORMATS = {Kind.DAY: "yyyy-mm-dd", Kind.NUMBER: "General", Kind.INTEGER: "General"}  # all else is text


def write_template(path: Path, table: Table) -> None:
    _write(path, table.chinese, table.note, table.columns, table.columns)


def write_load_template(path: Path) -> None:
    note = msg(
        "Average kW over the quarter hour that ends at this time. Leave it blank if it is missing; 0 means no load."
    )
    points = [number("kw", slot_time(slot + 1), "", note=note) for slot in range(SLOTS)]
    about = msg(
        "One row for each account and day. Files from a grid portal can be imported as they are, without this template."
    )
    _write(path, "负荷(kW)", about, [ACCOUNT, DAY, *points], [ACCOUNT, DAY, points[0]], "单位：kW")


def _write(
    path: Path, title: str, about: Words, columns: Sequence[Column], explained: Sequence[Column], above: str = ""
) -> None:
    book = Book()
    top = 2 if above else 1
    sheet = book.sheet(title)
    if above:
        sheet.put(1, 1, above)
    for at, column in enumerate(columns, 1):
        sheet.put(top, at, column.header, HEADER if column.required else _OPTIONAL)
        least = (
            24 if column.kind in (Kind.ACCOUNT, Kind.HOURS) or column.id == "member" else 9 if column.id == "kw" else 14
        )
        sheet.widen(at, max(least, text_width(column.header) + 3))
        letter = get_column_letter(at)
        sheet.worksheet.column_dimensions[letter].number_format = _FORMATS.get(column.kind, "@")
        validation = _validation(column)
        validation.add(f"{letter}{top + 1}:{letter}{_LAST_ROW}")
        sheet.worksheet.add_data_validation(validation)
    sheet.height(top, 26)
    sheet.worksheet.sheet_view.showGridLines = True
    sheet.worksheet.freeze_panes = f"A{top + 1}"
    sheet.fit_to_a4(landscape=True)
    _notes(book.sheet(tr("How to fill in")), about, explained)
    book.save(path)


def _options(column: Column) -> list[str]:
    if column.kind is Kind.HOUR:
        return [str(hour) for hour in range(24)]
    return ["是", "否"] if column.kind is Kind.FLAG else [choice.chinese for choice in column.choices]


def _validation(column: Column) -> DataValidation:
    validation = DataValidation(allow_blank=True, showInputMessage=True, prompt=_advice(column)[:255] or None)
    if (options := ",".join(_options(column))) and len(options) <= 255:  # Excel's limit for a list given in place
        validation.type = "list"
        validation.formula1 = f'"{options}"'
        validation.showErrorMessage = True
    elif column.kind is Kind.NUMBER and column.low is not None and column.high is not None:
        validation.type = "decimal"
        validation.showErrorMessage = True
        validation.formula1 = plain(column.low)
        validation.formula2 = plain(column.high)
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


def _notes(sheet: Sheet, about: Words, columns: Sequence[Column]) -> None:
    sheet.put(1, 1, tr("How to fill in"), TITLE)
    general = tr("Fill in the first sheet and keep its header. Columns with a dark header are required.")
    sheet.span(2, 1, 3, f"{about}\n{general}".strip(), NOTE)
    sheet.height(2, 44)
    for row, column in enumerate(columns, 4):
        # With its letter, a header here is not taken for a table's when the workbook is imported.
        sheet.put(row, 1, f"{get_column_letter(row - 3)}  {column.label}", LABEL)
        sheet.put(row, 2, tr("Must be filled in") if column.required else tr("May be blank"), WRAPPED)
        sheet.put(row, 3, advice := _advice(column), WRAPPED)
        lines = sum(text_width(line) // 76 + 1 for line in advice.splitlines())
        sheet.height(row, 6 + 16 * max(lines, text_width(column.label) // 34 + 1))
    for at, width in enumerate((38, 18, 80), 1):
        sheet.widen(at, width)
    sheet.fit_to_a4(landscape=True)
