"""A member's first sheet: the one A4 page that is signed, sealed and sent."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from vpp_desk.core.clock import first_day, last_day
from vpp_desk.core.grids import Grid
from vpp_desk.core.i18n import pick, tr
from vpp_desk.core.ledger import totals
from vpp_desk.core.money import yuan
from vpp_desk.core.portfolio_tables import PARTY_DETAILS
from vpp_desk.reports.statements.capitals import in_capitals
from vpp_desk.reports.statements.content import Correction, Statement
from vpp_desk.reports.statements.layout import PAGE_TITLE, PageLayout
from vpp_desk.reports.workbook import (
    CELL,
    HEADER,
    LABEL,
    MUTED,
    NOTE,
    PLAIN,
    TOTAL,
    WARNING,
    WRAPPED,
    Sheet,
    Style,
)

MOST_ACCOUNTS = 4
MOST_AGREEMENTS = 4
"""What the page has room for; beyond these it points to the sheet of contracts."""

SUBTITLE = Style(colour=MUTED, align="center", wrap=True)
_GRAND_TOTAL = replace(TOTAL, size=12)
_CAPITALS = replace(TOTAL, align="right", wrap=True)
_DETAILS_SHOWN = ("tax_id", "contact", "office_phone", "bank", "bank_account")


def listed(texts: Sequence[str]) -> str:
    return pick("、", ", ").join(texts)


def dateline(month: str, issued_on: date, numbers: Sequence[str]) -> str:
    facts = [
        tr("Period: {first} to {last}", first=first_day(month), last=last_day(month)),
        tr("Issued on: {day}", day=issued_on),
    ]
    if given := [number for number in numbers if number]:
        facts.append(tr("Number: {number}", number=listed(given)))
    return "    ".join(facts)


def overflows(statement: Statement) -> bool:
    agreements = sum(len(part.agreements) for part in statement.parts)
    return len(statement.accounts) > MOST_ACCOUNTS or agreements > MOST_AGREEMENTS


def write_summary(sheet: Sheet, statement: Statement, by_day: Grid, by_day_sheet: Sheet | None) -> None:
    page = PageLayout(sheet)
    _head(page, statement)
    _parties(page, statement)
    _terms(page, statement)
    _amounts(page, statement)
    for part in statement.parts:
        if part.correction:
            write_correction(
                page, statement.named(part, tr("Correction of an earlier statement")), part.correction, part.total_fen
            )
    if by_day_sheet:
        page.heading(tr("Amount by day (yuan)"))
        page.chart(by_day_sheet, by_day, len(by_day.fields))
    _notes(page, statement)
    page.row(points=14)
    page.row((4, tr("Member (seal):"), PLAIN), (4, tr("Operator (seal):"), PLAIN), points=24)
    page.row(points=70)
    page.row(*[(4, tr("Signed by:                    Date:"), PLAIN)] * 2)


def _head(page: PageLayout, statement: Statement) -> None:
    parts = statement.parts
    title = tr("{market} statement", market=parts[0].market) if len(parts) == 1 else tr("Combined statement")
    if any(part.correction for part in parts):
        title = tr("{title} (corrected)", title=title)
    page.line(tr("{title} (provisional)", title=title) if statement.is_provisional else title, PAGE_TITLE, 38)
    page.line(dateline(statement.month, statement.issued_on, [part.number for part in parts]), SUBTITLE)
    for part in parts:
        if part.standing:
            page.line(statement.named(part, part.standing), WARNING)
        if days := sorted({day for day, _ in part.unsettled}):
            words = tr("Provisional: these days are not settled, and are not in the amounts: {days}", days=listed(days))
            page.line(statement.named(part, words), WARNING)


def _accounts_text(accounts: Sequence[str]) -> str:
    if len(accounts) <= MOST_ACCOUNTS:
        return listed(accounts)
    return tr("{first} and others, {count} in all", first=accounts[0], count=len(accounts))


def _parties(page: PageLayout, statement: Statement) -> None:
    page.heading(tr("Parties to this statement"))
    member = statement.member
    operator = statement.operator
    page.row((2, None, HEADER), (3, tr("Member"), HEADER), (3, tr("Operator"), HEADER))
    page.row((2, tr("Company name"), LABEL), (3, member.name, WRAPPED), (3, operator.name, WRAPPED))
    for column in PARTY_DETAILS:
        values = [party.details.get(column.id) for party in (member, operator)]
        if column.id in _DETAILS_SHOWN and any(values):
            page.row((2, column.name, LABEL), *((3, value, WRAPPED) for value in values))
    page.row((2, tr("Accounts covered"), LABEL), (6, _accounts_text(statement.accounts), WRAPPED))


def _terms(page: PageLayout, statement: Statement) -> None:
    page.heading(tr("Terms of the contract"))
    agreements = [(part, each) for part in statement.parts for each in part.agreements]
    for part, each in agreements[:MOST_AGREEMENTS]:
        during = tr("{first} to {last}", first=each.start, last=each.end)
        whose = "" if list(each.accounts) == list(statement.accounts) else f"\n{_accounts_text(each.accounts)}"
        page.row((3, during + whose, LABEL), (5, statement.named(part, each.terms), WRAPPED))
    if not agreements:
        page.line(tr("No contract was in force in this period."), WRAPPED, 21)
    if overflows(statement):
        page.line(tr("The sheet “{sheet}” lists every account and its terms.", sheet=tr("Accounts and terms")), NOTE)


def _amounts(page: PageLayout, statement: Statement) -> None:
    page.heading(tr("Amounts settled"))
    page.row((5, tr("Item"), HEADER), (3, tr("Amount (yuan)"), HEADER))
    for part in statement.parts:
        sums = totals(part.lines, lambda line: line.item)
        for item, name in part.items.items():
            page.row((5, statement.named(part, name), CELL), (3, yuan(sums[item]), CELL))
        if not part.lines:
            page.row((5, statement.named(part, tr("Nothing to settle in this period")), CELL), (3, 0, CELL))
        if len(statement.parts) > 1 and len(part.items) > 1:  # each market has its own payer
            page.row((5, statement.named(part, tr("Subtotal")), TOTAL), (3, yuan(part.total_fen), TOTAL))
    page.row((5, tr("Total"), _GRAND_TOTAL), (3, yuan(statement.total_fen), _GRAND_TOTAL), points=26)
    page.row((2, tr("Total in capitals"), TOTAL), (6, f"人民币{in_capitals(statement.total_fen)}", _CAPITALS))


def write_correction(page: PageLayout, heading: str, correction: Correction, total_fen: int) -> None:
    difference = correction.difference_fen
    page.heading(heading)
    page.row((2, tr("Replaces statement"), LABEL), (6, correction.replaces, WRAPPED))
    page.row((2, tr("Why it is corrected"), LABEL), (6, correction.reason, WRAPPED))
    page.row((5, tr("Total stated earlier"), CELL), (3, yuan(total_fen - difference), CELL))
    page.row((5, tr("Difference now to be settled"), TOTAL), (3, yuan(difference), TOTAL))
    page.row((2, tr("Difference in capitals"), TOTAL), (6, f"人民币{in_capitals(difference)}", _CAPITALS))


def _notes(page: PageLayout, statement: Statement) -> None:
    page.heading(tr("Payment and basis"))
    notes = [statement.named(part, part.payer) for part in statement.parts]
    notes.append(tr("A positive amount is the member's income, and a negative one is borne by the member."))
    notes.append(tr("Calculated under {texts}.", texts=listed([str(part.regulation) for part in statement.parts])))
    notes.append(tr("The following sheets give the detail, and formulas with which to check the total."))
    page.notes(notes)
