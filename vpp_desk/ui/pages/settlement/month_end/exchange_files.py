"""Bringing in the exchange's statement, removing one, and saying how it is compared."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtWidgets import QWidget

from vpp_desk.analysis.month_end.exchange_file import file_columns
from vpp_desk.core.columns import Choice, Column, Kind, Row
from vpp_desk.core.findings import Finding
from vpp_desk.core.i18n import msg, tr
from vpp_desk.core.money import fen, yuan
from vpp_desk.core.month_end_tables import EXCHANGE_LINES, PUBLISHED_ON, TOLERANCE
from vpp_desk.services.month_end import exchange_statements, reconciling
from vpp_desk.services.month_end.reconciling import Options, Reconciliation
from vpp_desk.ui.kit import dialogs
from vpp_desk.ui.kit.entry_grid import EntryGrid
from vpp_desk.ui.kit.widgets import label
from vpp_desk.ui.session import Session
from vpp_desk.ui.views.form_dialog import FormDialog

_ADD = Column(
    "add",
    "保留同一天其他户号已导入的结算单",
    "Keep other accounts' lines for the same days",
    Kind.FLAG,
    note=msg("Otherwise this statement replaces all that was imported for its days"),
)
_LISTED_ONLY = Column(
    "listed_only",
    "只核对结算单上列出的行",
    "Compare only the lines that the statement lists",
    Kind.FLAG,
    note=msg("Otherwise a line of ours that it lacks is a difference"),
)


def import_statement(parent: QWidget, session: Session) -> None:
    """Reads a statement's file through the import wizard.

    The wizard always opens: few columns are required, so one that is passed over would otherwise go unnoticed.
    """
    from vpp_desk.services.importing.files import loose_table
    from vpp_desk.ui.importing.wizard import HandOver, ImportWizard

    if paths := dialogs.choose_files(parent, tr("The exchange's statement")):
        table = loose_table(file_columns(session.market))
        table = replace(table, chinese=EXCHANGE_LINES.chinese, english=EXCHANGE_LINES.english)
        wizard = ImportWizard(
            parent, session, table.name, HandOver(table, lambda rows: _ask_to_compare(parent, session, rows))
        )
        wizard.open()
        wizard.read(paths)


def type_statement(parent: QWidget, session: Session) -> None:
    columns = [each for each in file_columns(session.market) if each.id not in session.market.items]
    dialog = dialogs.Dialog(parent, tr("The exchange's statement"))
    grid = EntryGrid("reconcile.statement", columns)

    def go_on() -> None:
        dialog.accept_button.setFocus()  # commits a cell that is still being typed in
        problems = grid.problems()
        grid.show_findings(problems)
        if not problems:
            _ask_to_compare(dialog, session, grid.rows()).accepted.connect(dialog.accept)

    hint = label(tr("Type here, or paste from Excel with Ctrl+V. Columns with * are required."), "muted")
    dialog.lay_out(hint, (grid, 1), accept=(tr("Compare…"), go_on))
    dialog.resize(1200, 480)
    dialog.open()


def _ask_to_compare(parent: QWidget, session: Session, rows: Sequence[Row]) -> FormDialog:
    """Asks when the statement was published, stores its rows, and moves the window to its month."""
    market_id = session.market_id
    months = []

    def save(values: Row) -> list[Finding]:
        month, warnings = exchange_statements.import_statement(
            session.portfolio, market_id, rows, values["published_on"], values["add"]
        )
        months.append(month)
        return warnings

    dialog = FormDialog(
        parent,
        session,
        tr("The exchange's statement"),
        parts=[PUBLISHED_ON, _ADD],
        row={"published_on": session.now().date()},
        save=save,
        across=1,
        intro=tr("Rows read: {count}. The time to appeal runs from the day of publication.", count=len(rows)),
        verb=tr("Compare"),
    )
    dialog.accepted.connect(lambda: session.choose(month=months[-1]))
    dialog.open()
    return dialog


def remove(parent: QWidget, session: Session, found: Reconciliation) -> None:
    periods = tuple(Choice(each, each, each) for each in sorted(found.comparison.statement.published))
    field = Column("period", "结算日期", "Day or month", Kind.CHOICE, required=True, choices=periods)

    def save(values: Row) -> None:
        exchange_statements.remove_statement(session.portfolio, found.comparison.market.id, [values["period"]])

    intro = tr("What was accepted or appealed on it is removed with it.")
    FormDialog(
        parent,
        session,
        tr("The exchange's statement"),
        parts=[field],
        row={},
        save=save,
        across=1,
        intro=intro,
        verb=tr("Delete"),
    ).open()


def set_options(parent: QWidget, session: Session) -> None:
    def save(values: Row) -> None:
        reconciling.set_options(session.portfolio, Options(fen(values["tolerance"]), values["listed_only"]))

    def ask(present: Options) -> None:
        values = {"tolerance": yuan(present.tolerance_fen), "listed_only": present.listed_only}
        FormDialog(
            parent,
            session,
            tr("Reconciliation options"),
            parts=[TOLERANCE, _LISTED_ONLY],
            row=values,
            save=save,
            across=1,
        ).open()

    session.read(parent, lambda: reconciling.options(session.portfolio), ask, key="options")
