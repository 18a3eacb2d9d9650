"""The operator's own workbook: totals, its margin by member and by day, and the whole ledger."""

from collections import Counter
from collections.abc import Mapping
from datetime import date

from vpp_desk.analysis.ledger.grids import day_name, days_first, lines_grid, side_fields, unsettled_grid, warnings_grid
from vpp_desk.analysis.ledger.items import ledger_items
from vpp_desk.analysis.ledger.words import items_in, member_name
from vpp_desk.analysis.month_end.editions import changes_grid
from vpp_desk.analysis.whatif.margins import margin_by_account
from vpp_desk.core.grids import Field, Grid
from vpp_desk.core.i18n import tr
from vpp_desk.core.ledger import OPERATOR_PARTY, totals
from vpp_desk.core.money import yuan
from vpp_desk.reports.statements.gathering import MarketMonth
from vpp_desk.reports.statements.layout import PAGE_TITLE, PageLayout
from vpp_desk.reports.statements.member import add_totalled
from vpp_desk.reports.statements.summary import SUBTITLE, dateline, listed, write_correction
from vpp_desk.reports.workbook import CELL, HEADER, NOTE, TOTAL, WARNING, Book, Sheet

_Sides = Mapping[tuple[str, bool], int]
"""Amounts by some key and by whether they are the operator's."""


def operator_workbook(month: MarketMonth, issued_on: date) -> Book:
    book = Book()
    summary = book.sheet(tr("Totals"))
    add_totalled(book, _by_member(month))
    by_day = _by_day(month)
    _write_totals(summary, month, issued_on, by_day, add_totalled(book, by_day))
    settlement = month.settlement
    edition = month.edition
    corrected = changes_grid(edition.changes if edition else (), ledger_items(month.market))
    notes = unsettled_grid(settlement), warnings_grid(settlement)
    for grid in (
        corrected,
        *settlement.operator_details(),
        lines_grid(month.market, settlement, settlement.lines),
        *notes,
    ):
        if grid.rows:
            book.add_grid(grid)
    return book


def _split(sides: _Sides, key: str) -> list:
    members = sides.get((key, False), 0)
    operator = sides.get((key, True), 0)
    return [yuan(members + operator), yuan(members), yuan(operator)]


def _write_totals(sheet: Sheet, month: MarketMonth, issued_on: date, by_day: Grid, by_day_sheet: Sheet) -> None:
    page = PageLayout(sheet)
    market = month.market
    settlement = month.settlement
    title = tr("{market}: the operator's summary", market=market.title)
    page.line(tr("{title} (provisional)", title=title) if settlement.unsettled else title, PAGE_TITLE, 38)
    name = (settlement.source.operator or {}).get("operator_name", "")
    page.line(f"{name}\n{dateline(settlement.month, issued_on, [month.number([OPERATOR_PARTY])])}", SUBTITLE)
    page.line(tr("Internal: it shows every member and the operator's margin. Do not send it to a member."), WARNING)
    if standing := market.not_in_force(month.first, month.last):
        page.line(standing, WARNING)
    if days := listed(sorted({each.day for each in settlement.unsettled})):
        page.line(tr("Provisional: these days are not settled, and are not in the amounts: {days}", days=days), WARNING)
    page.heading(tr("Amounts settled"))
    page.row((2, tr("Item"), HEADER), *((2, field.label, HEADER) for field in side_fields()))
    sides = totals(settlement.lines, lambda line: (line.item, line.party == OPERATOR_PARTY))
    for item, label in items_in(market, settlement.lines).items():
        page.row((2, label, CELL), *((2, amount, CELL) for amount in _split(sides, item)))
    whole = totals(settlement.lines, lambda line: ("", line.party == OPERATOR_PARTY))
    page.row((2, tr("Total"), TOTAL), *((2, amount, TOTAL) for amount in _split(whole, "")))
    if correction := month.correction([OPERATOR_PARTY]):
        write_correction(page, tr("Correction of the operator's margin"), correction, whole.get(("", True), 0))
    if by_day.rows:
        page.heading(tr("The operator's margin by day (yuan)"))
        page.chart(by_day_sheet, by_day, len(by_day.fields))
    note = tr(
        "The margin from a member is what it would have had if the operator kept nothing and bore no charge, "
        "less what it had."
    )
    page.line(note, NOTE)


def _by_day(month: MarketMonth) -> Grid:
    sides = totals(month.settlement.lines, lambda line: (line.day, line.party == OPERATOR_PARTY))
    days = sorted({day for day, _ in sides}, key=days_first)
    return Grid(
        tr("Margin by day"), [Field(tr("Day")), *side_fields()], [[day_name(day), *_split(sides, day)] for day in days]
    )


def _by_member(month: MarketMonth) -> Grid:
    settlement = month.settlement
    accounts = month.settlement.source.accounts
    paid = totals(settlement.lines, lambda line: line.party)
    margins = margin_by_account(month.market, settlement)
    rest = paid.pop(OPERATOR_PARTY, 0) - sum(margins.values())
    sides: Counter[tuple[str, bool]] = Counter()
    first_accounts: dict[str, str] = {}
    for number in sorted({*month.accounts, *paid, *margins}):
        key = accounts[number].member_key if number in accounts else number
        first_accounts.setdefault(key, number)
        sides.update({(key, False): paid.get(number, 0), (key, True): margins.get(number, 0)})
    rows = [
        [member_name(settlement.source, first), first, *_split(sides, key)] for key, first in first_accounts.items()
    ]
    rows.sort(key=lambda row: row[-1], reverse=True)
    if rest:
        rows.append(
            [tr("From no one member: rounding, the pool's own items, adjustments"), "", yuan(rest), 0, yuan(rest)]
        )
    return Grid(tr("Margin by member"), [Field(tr("Member")), Field(tr("First account")), *side_fields()], rows)
