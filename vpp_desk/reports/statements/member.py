"""A member's workbook: the summary page, the amounts by day, the detail and the check sheet."""

from collections.abc import Iterator
from dataclasses import replace

from vpp_desk.analysis.ledger.grids import day_name, days_first, money_field
from vpp_desk.core.grids import Field, Grid
from vpp_desk.core.i18n import tr
from vpp_desk.core.ledger import totals
from vpp_desk.core.money import yuan
from vpp_desk.core.portfolio_tables import END, START
from vpp_desk.reports.statements.check_sheet import write_check_sheet
from vpp_desk.reports.statements.content import Statement
from vpp_desk.reports.statements.shared import add_totalled
from vpp_desk.reports.statements.summary import overflows, write_summary
from vpp_desk.reports.workbook import Book
from vpp_desk.reports.workbook.charts import bar_chart

_FEW_ROWS = 2000  # up to here a workbook is small enough to be made in memory


def member_workbook(statement: Statement) -> Book:
    book = Book(small=_detail_rows(statement) <= _FEW_ROWS)
    summary = book.sheet(tr("Statement"))
    by_day = _by_day(statement)
    by_day_chart = None
    if by_day.rows:
        total_column = len(by_day.fields)
        by_day_chart = bar_chart(add_totalled(book, by_day), by_day, [total_column])
    write_summary(summary, statement, by_day_chart)
    for grid in _further_grids(statement):
        if grid.rows:
            book.add_grid(grid)
    write_check_sheet(book.sheet(tr("Check sheet")), statement)
    book.head_pages(f"{statement.member.name}  {statement.month}")
    return book


def _detail_rows(statement: Statement) -> int:
    """How many rows there are in the grids that grow with the member's accounts and events."""
    rows = 0
    for part in statement.parts:
        rows += len(part.lines)
        rows += sum(len(grid.rows) for grid in part.details)
        rows += sum(len(block.inputs.rows) for block in part.checks)
    return rows


def _by_day(statement: Statement) -> Grid:
    """A row for each day, and a column for each item of each market."""
    item_fields = []
    items_by_day_fen = []
    for part in statement.parts:
        for item, name in part.items.items():
            lines = [line for line in part.lines if line.item == item]
            item_fields.append(money_field(statement.named(part, name)))
            items_by_day_fen.append(totals(lines, lambda line: line.day))
    days = {day for by_day_fen in items_by_day_fen for day in by_day_fen}
    rows = []
    for day in sorted(days, key=days_first):
        amounts_fen = [by_day_fen.get(day, 0) for by_day_fen in items_by_day_fen]
        rows.append([day_name(day), *map(yuan, amounts_fen), yuan(sum(amounts_fen))])
    fields = [Field(tr("Day")), *item_fields, money_field(tr("Total"))]
    return Grid(tr("By day"), fields, rows)


def _further_grids(statement: Statement) -> Iterator[Grid]:
    if len(statement.accounts) > 1:
        yield _by_account(statement)
    for part in statement.parts:
        grids = [part.correction.changes, *part.details] if part.correction else part.details
        for grid in grids:
            yield replace(grid, title=statement.named(part, grid.title))
    if overflows(statement):
        yield _contracts(statement)
    yield _unsettled_days(statement)


def _by_account(statement: Statement) -> Grid:
    rows = []
    for part in statement.parts:
        for line in part.lines:
            item_name = statement.named(part, part.items[line.item])
            rows.append([line.party, line.day, item_name, yuan(line.amount_fen)])
    fields = [Field(tr("Account")), Field(tr("Day")), Field(tr("Item")), Field(tr("Amount (yuan)"), 2)]
    return Grid(tr("By account"), fields, rows)


def _contracts(statement: Statement) -> Grid:
    """Every account's terms, in order of account."""
    rows_by_account: dict[str, list[list[object]]] = {account: [] for account in statement.accounts}
    for part in statement.parts:
        for agreement in part.agreements:
            terms = statement.named(part, agreement.terms)
            for account in agreement.accounts:
                rows_by_account[account].append([account, agreement.start, agreement.end, terms])
    rows = []
    for account in sorted(rows_by_account):
        rows += rows_by_account[account]
        if not rows_by_account[account]:
            rows.append([account, None, None, tr("No contract was in force in this period.")])
    fields = [Field(tr("Account")), Field(START.name), Field(END.name), Field(tr("Terms of the contract"))]
    return Grid(tr("Accounts and terms"), fields, rows)


def _unsettled_days(statement: Statement) -> Grid:
    rows = [[day, statement.named(part, cause)] for part in statement.parts for day, cause in part.unsettled]
    return Grid(tr("Why days are not settled"), [Field(tr("Day")), Field(tr("Cause"))], rows)
