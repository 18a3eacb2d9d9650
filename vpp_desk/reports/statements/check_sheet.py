"""The sheet on which a member's own spreadsheet works the total out again. It alone holds formulas."""

from itertools import count

from openpyxl.utils import get_column_letter

from vpp_desk.core.grids import Grid
from vpp_desk.core.i18n import tr
from vpp_desk.core.money import yuan
from vpp_desk.markets.interface.settlement import CheckBlock
from vpp_desk.reports.statements.content import Statement
from vpp_desk.reports.workbook import CELL, HEADING, LABEL, MONEY, NOTE, TITLE, TOTAL, Formula, Sheet

RECALCULATED = "C4"
STATED = "C5"
DIFFERENCE = "C6"
_FIRST_BLOCK_ROW = 8


def write_check_sheet(sheet: Sheet, statement: Statement) -> None:
    row = _FIRST_BLOCK_ROW
    subtotals = []
    for part in statement.parts:
        for block in part.checks:
            sheet.put(row, 1, statement.named(part, block.inputs.title), HEADING)
            row, subtotal = _write_block(sheet, block, row + 1)
            subtotals.append(subtotal)
    sheet.put(1, 1, tr("Check the total"), TITLE)
    sheet.height(1, 28)
    advice = tr(
        "Every amount on this sheet is a live formula on the figures to its left. "
        "If the cells look blank, open the file in Excel or WPS and enable editing."
    )
    sheet.span(2, 1, 9, advice, NOTE)
    sheet.height(2, 30)
    heads = (
        (tr("Total by formulas (yuan)"), Formula(f"ROUND({'+'.join(subtotals) or 0},2)"), CELL),
        (tr("Total on the statement (yuan)"), yuan(statement.total_fen), CELL),
        (tr("Difference, which should be 0"), Formula(f"ROUND({RECALCULATED}-{STATED},2)"), TOTAL),
    )
    for row, (label, value, style) in enumerate(heads, 4):
        sheet.span(row, 1, 2, label, LABEL)
        sheet.span(row, 3, 4, value, style, MONEY)
        sheet.height(row, 20)
    for column in (1, 2):
        sheet.widen(column, 15)
    sheet.fit_to_a4(landscape=True)


def _write_block(sheet: Sheet, block: CheckBlock, header_row: int) -> tuple[int, str]:
    """Returns the row for the next block, and the cell of this one's sum."""
    fields = [*block.inputs.fields, *(field for field, _ in block.formulas)]
    letters = [get_column_letter(column) for column in range(1, len(fields) + 1)]
    # Filled in two steps, so that a row costs one substitution however many cells its formulas name.
    templates = [text.format(*(f"{letter}\0" for letter in letters)) for _, text in block.formulas]
    rows = [
        [*inputs, *[Formula(template.replace("\0", row)) for template in templates]]
        for row, inputs in zip(map(str, count(header_row + 1)), block.inputs.rows, strict=False)
    ]
    sum_row = sheet.grid(Grid("", fields, rows), header_row)
    amounts = Formula(f"SUM({letters[-1]}{header_row + 1}:{letters[-1]}{sum_row - 1})")
    if len(fields) > 1:
        sheet.span(sum_row, 1, len(fields) - 1, tr("Subtotal"), TOTAL)
    sheet.put(sum_row, len(fields), amounts, TOTAL, MONEY)
    return sum_row + 2, f"{letters[-1]}{sum_row}"
