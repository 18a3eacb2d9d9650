"""The dialog that shows a record's history."""

from collections.abc import Sequence

from PySide6.QtWidgets import QWidget

from vpp_desk.core.columns import Row
from vpp_desk.core.i18n import tr
from vpp_desk.core.tables import Table
from vpp_desk.services.tables.history import history
from vpp_desk.ui.kit import dialogs
from vpp_desk.ui.session import Session
from vpp_desk.ui.views.grid_view import GridView


def show_history(parent: QWidget, session: Session, records: Sequence[tuple[Table, Row]]) -> None:
    """Shows the changes to some rows. Each of `records` is a table, with the typed values that pick its rows."""
    dialog = dialogs.Dialog(parent, tr("History"))
    view = GridView(session, "history", empty=tr("No changes are recorded."))
    dialog.lay_out((view, 1))
    dialog.resize(1180, 520)
    dialog.open()
    session.read(view, lambda: history(session.portfolio, records), view.set_grid)
