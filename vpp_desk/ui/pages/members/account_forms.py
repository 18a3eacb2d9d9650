"""The forms for a member and for an account."""

from collections.abc import Callable

from PySide6.QtWidgets import QCompleter, QLineEdit, QWidget

from vpp_desk.core.columns import Column, Row
from vpp_desk.core.findings import Finding
from vpp_desk.core.i18n import Words, tr
from vpp_desk.core.portfolio_tables import ACCOUNTS, MEMBER_NAME, MEMBERS
from vpp_desk.services.members import accounts as members
from vpp_desk.services.tables.records import save_rows
from vpp_desk.ui.editors.party_details import columns_named, party_parts
from vpp_desk.ui.kit.popups import dress_suggestions
from vpp_desk.ui.session import Session
from vpp_desk.ui.views.form_dialog import FormDialog

_FIRST = ("account", "member", "category", "max_kw", "min_kw", "available_hours", "voltage_kv", "region", "industry")
GRID_COLUMNS = [*(ACCOUNTS.by_id[id] for id in _FIRST), *(each for each in ACCOUNTS.columns if each.id not in _FIRST)]
"""The columns of a grid of accounts. Those that a bid needs come first."""


def _account_parts() -> list[Column | Words]:
    return [
        *columns_named(ACCOUNTS, "account member member_id category region industry"),
        tr("Ability to respond"),
        *columns_named(ACCOUNTS, "min_kw max_kw available_hours response_contact response_phone"),
        tr("Power supply"),
        *columns_named(ACCOUNTS, "voltage_kv contract_kva running_kva safety_kw closed_on"),
        tr("For the application form"),
        *columns_named(ACCOUNTS, "charging_facility newly_connected wants_reserve"),
    ]


def _suggest_members(dialog: FormDialog, session: Session) -> None:
    """Typing a known name adds the account to that member."""
    editor = dialog.form.fields["member"].editor
    source = session.source()

    def offer(names: list[str]) -> None:
        completer = QCompleter(names, editor)
        dress_suggestions(completer)
        if isinstance(editor, QLineEdit):
            editor.setCompleter(completer)

    session.read(dialog, lambda: sorted({account.member for account in source.accounts.values()}), offer)


def add_account(parent: QWidget, session: Session, known: Row, added: Callable[[str], object]) -> None:
    def save(row: Row) -> list[Finding]:
        return members.add_account(session.portfolio, row)

    dialog = FormDialog(parent, session, tr("Add an account"), parts=_account_parts(), row=known, save=save, across=3)
    dialog.accepted.connect(lambda: added(dialog.form.fields["account"].value()))
    _suggest_members(dialog, session)
    dialog.open()


def edit_account(parent: QWidget, session: Session, account: Row) -> None:
    def save(row: Row) -> list[Finding]:
        return save_rows(session.portfolio, ACCOUNTS, [row])

    dialog = FormDialog(
        parent, session, tr("Edit the account"), parts=_account_parts(), row=account, save=save, across=3
    )
    dialog.form.fields["account"].editor.setEnabled(False)
    _suggest_members(dialog, session)
    dialog.open()


def edit_member(parent: QWidget, session: Session, member: Row) -> None:
    def save(row: Row) -> list[Finding]:
        return members.save_member(session.portfolio, member["member_key"], row)

    parts = [MEMBER_NAME, ACCOUNTS.by_id["member_id"], *party_parts(MEMBERS)]
    FormDialog(parent, session, MEMBERS.label, parts=parts, row=member, save=save, across=3).open()
