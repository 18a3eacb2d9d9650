"""The sheet on which a member's own spreadsheet works the total out again. No other sheet holds formulas."""

from decimal import Decimal

from openpyxl.utils import get_column_letter

from vpp_desk.core.grids import Grid
from vpp_desk.core.i18n import tr
from vpp_desk.core.money import yuan
from vpp_desk.markets.interface.settlement import CheckBlock
from vpp_desk.reports.statements.content import Statement
from vpp_desk.reports.workbook.sheet import Sheet
from vpp_desk.reports.workbook.styles import CELL, HEADING, LABEL, MONEY, NOTE, TITLE, TOTAL, Style
from vpp_desk.reports.workbook.values import Formula

_RECALCULATED_ROW = 4
_STATED_ROW = 5
_DIFFERENCE_ROW = 6
_FIRST_BLOCK_ROW = 8
_ROW_MARK = "\0"  # stands for the row's number in a formula


def write_check_sheet(sheet: Sheet, statement: Statement) -> None:
    _write_head(sheet)
    row = _FIRST_BLOCK_ROW
    subtotal_cells = []
    for part in statement.parts:
        for block in part.checks:
            sheet.put(row, 1, statement.named(part, block.inputs.title), HEADING)
            row, subtotal_cell = _write_block(sheet, block, header_row=row + 1)
            subtotal_cells.append(subtotal_cell)
    all_subtotals = "+".join(subtotal_cells) or "0"
    recalculated = Formula(f"ROUND({all_subtotals},2)")
    difference = Formula(f"ROUND(C{_RECALCULATED_ROW}-C{_STATED_ROW},2)")
    _write_total(sheet, _RECALCULATED_ROW, tr("Total by formulas (yuan)"), recalculated, CELL)
    _write_total(sheet, _STATED_ROW, tr("Total on the statement (yuan)"), yuan(statement.total_fen), CELL)
    _write_total(sheet, _DIFFERENCE_ROW, tr("Difference, which should be 0"), difference, TOTAL)
    for column in (1, 2):
        sheet.widen(column, 15)
    sheet.fit_to_a4(landscape=True)


def _write_head(sheet: Sheet) -> None:
    sheet.put(1, 1, tr("Check the total"), TITLE)
    sheet.height(1, 28)
    advice = tr(
        "Every amount on this sheet is a live formula on the figures to its left. "
        "If the cells look blank, open the file in Excel or WPS and enable editing."
    )
    sheet.span(2, 1, 9, advice, NOTE)
    sheet.height(2, 30)


def _write_total(sheet: Sheet, row: int, label: str, amount: Formula | Decimal, style: Style) -> None:
    """The amount is in column C."""
    sheet.span(row, 1, 2, label, LABEL)
    sheet.span(row, 3, 4, amount, style, MONEY)
    sheet.height(row, 20)


def _write_block(sheet: Sheet, block: CheckBlock, header_row: int) -> tuple[int, str]:
    """Returns the row for the next block, and the cell that holds this one's subtotal."""
    first_row = header_row + 1
    grid = _with_formulas(block, first_row)
    subtotal_row = sheet.grid(grid, header_row)
    amount_column = len(grid.fields)
    letter = get_column_letter(amount_column)
    if amount_column > 1:
        sheet.span(subtotal_row, 1, amount_column - 1, tr("Subtotal"), TOTAL)
    subtotal = Formula(f"SUM({letter}{first_row}:{letter}{subtotal_row - 1})")
    sheet.put(subtotal_row, amount_column, subtotal, TOTAL, MONEY)
    return subtotal_row + 2, f"{letter}{subtotal_row}"


def _with_formulas(block: CheckBlock, first_row: int) -> Grid:
    """The block's inputs, with its formulas to their right. The last formula gives the row's amount."""
    fields = [*block.inputs.fields, *(field for field, _ in block.formulas)]
    # Columns are filled in once and rows afterwards, so a formula costs one substitution however many cells it names.
    cells = [get_column_letter(column) + _ROW_MARK for column in range(1, len(fields) + 1)]
    templates = [formula.format(*cells) for _, formula in block.formulas]
    rows = []
    for row, inputs in enumerate(block.inputs.rows, first_row):
        formulas = [Formula(template.replace(_ROW_MARK, str(row))) for template in templates]
        rows.append([*inputs, *formulas])
    return Grid("", fields, rows)
