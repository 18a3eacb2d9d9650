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
from vpp_desk.reports.statements.summary import overflows, write_summary
from vpp_desk.reports.workbook import TOTAL, Book, Sheet


def member_workbook(statement: Statement) -> Book:
    book = Book()
    summary = book.sheet(tr("Statement"))
    by_day = _by_day(statement)
    write_summary(summary, statement, by_day, add_totalled(book, by_day) if by_day.rows else None)
    for grid in _further_grids(statement):
        if grid.rows:
            book.add_grid(grid)
    write_check_sheet(book.sheet(tr("Check sheet")), statement)
    book.head_pages(f"{statement.member.name}  {statement.month}")
    return book


def add_totalled(book: Book, grid: Grid) -> Sheet:
    """A sheet whose numbers are all amounts, with their sums as values below them."""
    sheet = book.add_grid(grid)
    sums = [
        None if field.places is None else sum(row[index] or 0 for row in grid.rows)
        for index, field in enumerate(grid.fields)
    ]
    sheet.put_row(len(grid.rows) + 2, [tr("Total"), *sums[1:]], grid.fields, TOTAL)
    for column, (field, total) in enumerate(zip(grid.fields, sums, strict=True), 1):
        sheet.widen(column, len(field.show(total)) + 4)
    return sheet


def _by_day(statement: Statement) -> Grid:
    columns = [
        (statement.named(part, name), totals((line for line in part.lines if line.item == item), lambda line: line.day))
        for part in statement.parts
        for item, name in part.items.items()
    ]
    rows = []
    for day in sorted({day for _, sums in columns for day in sums}, key=days_first):
        amounts = [sums.get(day, 0) for _, sums in columns]
        rows.append([day_name(day), *map(yuan, amounts), yuan(sum(amounts))])
    fields = [Field(tr("Day")), *(money_field(name) for name, _ in columns), money_field(tr("Total"))]
    return Grid(tr("By day"), fields, rows)


def _further_grids(statement: Statement) -> Iterator[Grid]:
    parts = statement.parts
    day = Field(tr("Day"))
    account = Field(tr("Account"))
    if len(statement.accounts) > 1:
        lines = [
            [line.party, line.day, statement.named(part, part.items[line.item]), yuan(line.amount_fen)]
            for part in parts
            for line in part.lines
        ]
        yield Grid(tr("By account"), [account, day, Field(tr("Item")), Field(tr("Amount (yuan)"), 2)], lines)
    for part in parts:
        grids = [part.correction.changes, *part.details] if part.correction else part.details
        yield from (replace(grid, title=statement.named(part, grid.title)) for grid in grids)
    if overflows(statement):
        yield _contracts(statement)
    causes = [[day, statement.named(part, cause)] for part in parts for day, cause in part.unsettled]
    yield Grid(tr("Why days are not settled"), [day, Field(tr("Cause"))], causes)


def _contracts(statement: Statement) -> Grid:
    rows: list[list] = [
        [number, each.start, each.end, statement.named(part, each.terms)]
        for part in statement.parts
        for each in part.agreements
        for number in each.accounts
    ]
    without = set(statement.accounts) - {row[0] for row in rows}
    rows += [[number, None, None, tr("No contract was in force in this period.")] for number in without]
    labels = tr("Account"), START.name, END.name, tr("Terms of the contract")
    return Grid(tr("Accounts and terms"), [Field(label) for label in labels], sorted(rows, key=lambda row: row[0]))
