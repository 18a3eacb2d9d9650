"""The forms that add, change, end, apply and renew contracts."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import date, timedelta
from fractions import Fraction

from PySide6.QtWidgets import QWidget

from vpp_desk.analysis.ledger.words import applies_to
from vpp_desk.core.cells import BadCell
from vpp_desk.core.columns import Column, Row, unit_label
from vpp_desk.core.findings import Finding
from vpp_desk.core.i18n import Words, tr
from vpp_desk.core.money import plain
from vpp_desk.core.parties import Terms
from vpp_desk.core.portfolio_tables import CONTRACTS, END, START
from vpp_desk.markets.interface.market import Market
from vpp_desk.services.members import contracts
from vpp_desk.ui.kit import dialogs
from vpp_desk.ui.kit.form import FormDialog
from vpp_desk.ui.session import Session

SIGNED_ON = CONTRACTS.by_id["signed_on"]


def contract_columns(market: Market) -> list[Column]:
    return [START, END, *market.contract_columns, SIGNED_ON]


class TermsDialog(FormDialog):
    """Only the chosen package's terms can be typed, and a worked example shows whose share each is."""

    def __init__(
        self,
        parent: QWidget,
        session: Session,
        title: Words,
        row: Row,
        save: Callable[[Row], list[Finding]],
        intro: Words,
    ) -> None:
        self._terms = [each.id for each in session.market.contract_columns]
        parts: list[Column | Words] = [START, END, SIGNED_ON, tr("Terms"), *session.market.contract_columns]
        super().__init__(parent, session, title, parts, row, lambda typed: save(self._cleared(typed)), 3, intro)
        self.resize(self.width(), self.height() + 50)
        self.form.edited.connect(self._follow_package)
        self._follow_package()

    def _cleared(self, row: Row) -> Row:
        return row | {id: None for id in self._terms if not applies_to(row["package"], id)}

    def _follow_package(self) -> None:
        fields = self.form.fields
        for id in self._terms:
            fields[id].setEnabled(applies_to(fields["package"].text(), id))
        example = ""
        with suppress(BadCell):
            example = self._example(Terms.of(self._cleared({id: fields[id].value() for id in self._terms})))
        self.footnote.say(example)

    def _example(self, terms: Terms) -> str:
        if terms.lacks_price or terms.package not in ("floor_share", "fixed"):
            return ""
        market = self.session.market
        price = Fraction(market.example_price)
        member = terms.member_price(price)
        return tr(
            "Example: if the market pays {price} {unit}, the member gets {member} and the operator {operator}.",
            price=plain(price),
            unit=unit_label(market.price_unit),
            member=plain(member),
            operator=plain(price - member),
        )


def _rest_of_year(start: date, today: date) -> Row:
    return {"start": start, "end": date(start.year, 12, 31), "signed_on": min(start, today)}


def _whole_year(today: date) -> Row:
    return _rest_of_year(date(today.year, 1, 1), today) | {"signed_on": None}


def add_contract(parent: QWidget, session: Session, account: str, latest: Row | None) -> None:
    """It starts where the latest ends, on the same terms."""
    today = session.now().date()
    fixed = {"account": account, "market": session.market_id}
    follows = latest is not None and latest["end"] < date.max
    start = latest["end"] + timedelta(1) if latest and follows else date(today.year, 1, 1)

    def save(row: Row) -> list[Finding]:
        return contracts.save_contracts(session.portfolio, CONTRACTS, [row | fixed], overwrite=False)

    known = latest | _rest_of_year(start, today) if latest else _whole_year(today)
    TermsDialog(parent, session, f"{tr('Add a contract')} - {account}", known, save, "").open()


def _replace(session: Session, contract: Row, changes: Row) -> list[Finding]:
    key = CONTRACTS.key_of(contract)
    return contracts.save_contracts(session.portfolio, CONTRACTS, [contract | changes], [key], overwrite=False)


def edit_contract(parent: QWidget, session: Session, contract: Row) -> None:
    title = f"{tr('Edit the contract')} - {contract['account']}"
    TermsDialog(parent, session, title, contract, lambda row: _replace(session, contract, row), "").open()


def end_contract(parent: QWidget, session: Session, contract: Row) -> None:
    last = {"end": min(max(session.now().date(), contract["start"]), contract["end"])}
    intro = tr("The contract stays in force up to and including this day.")
    FormDialog(
        parent, session, tr("End the contract"), [END], last, lambda row: _replace(session, contract, row), 1, intro
    ).open()


def delete_contract(parent: QWidget, session: Session, contract: Row) -> None:
    def work() -> None:
        contracts.save_contracts(session.portfolio, CONTRACTS, [], [CONTRACTS.key_of(contract)])

    question = tr("Delete the contract of {start} to {end}?", start=contract["start"], end=contract["end"])
    dialogs.confirm(parent, question, tr("Delete"), lambda: session.write(parent, work))


def apply_terms(parent: QWidget, session: Session, accounts: Sequence[str], first: bool) -> None:
    """`first` contracts are most likely a record of what was agreed long ago; others change terms from tomorrow."""
    today = session.now().date()
    market_id = session.market_id
    intro = tr(
        "{count} accounts get these terms for this period. Their present contracts keep the days outside it.",
        count=len(accounts),
    )

    def save(row: Row) -> list[Finding]:
        return contracts.apply_terms(session.portfolio, market_id, accounts, row)

    period = _whole_year(today) if first else _rest_of_year(today + timedelta(1), today)
    TermsDialog(parent, session, tr("Apply terms"), period, save, intro).open()


def renew(parent: QWidget, session: Session, accounts: Sequence[str], earliest_end: date | None) -> None:
    today = session.now().date()
    market_id = session.market_id
    start = earliest_end + timedelta(1) if earliest_end and earliest_end < date.max else date(today.year + 1, 1, 1)
    intro = tr(
        "Each of {count} accounts keeps its latest terms. Where its contract runs past the start, "
        "the new one begins the day after.",
        count=len(accounts),
    )

    def save(row: Row) -> list[Finding]:
        return contracts.renew(session.portfolio, market_id, accounts, row)

    period = _rest_of_year(start, today) | {"signed_on": today}
    FormDialog(parent, session, tr("Renew"), [START, END, SIGNED_ON], period, save, 3, intro, tr("Renew")).open()
