"""Members' notices, to be copied into a chat one after another."""

from collections.abc import Sequence

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QPlainTextEdit, QWidget

from vpp_desk.core.grids import Field, Grid
from vpp_desk.core.i18n import tr
from vpp_desk.markets.interface.bidding import Notice
from vpp_desk.ui.kit.widgets import STRETCH, button, column, holder, label, row, split
from vpp_desk.ui.session import Session
from vpp_desk.ui.views.grid_view import GridView, column_tone, export_grid

_COPIED_COLUMN = 1


class NoticesView(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.notices: Sequence[Notice] = ()
        self._rows: list[list[str]] = []
        self.text = QPlainTextEdit()
        self.members = GridView(session, "bid.notices", empty=tr("There is nobody to notify."))
        self.members.current_changed.connect(lambda index: self.text.setPlainText(self.notices[index].text))
        self.text.setAccessibleName(tr("Notice to the member"))
        self._buttons = [
            button(tr("Copy, and go to the next"), self.copy, "copy"),
            button(tr("Export all notices"), self.export, "export"),
        ]
        hint = label(tr("Paste it into WeChat. You can reword it here first."), "hint")
        right = holder(column(row(*self._buttons, STRETCH, hint), (self.text, 1)))
        self.setLayout(column(split(self.members, right, (2, 3))))
        self.show_notices(())

    def show_notices(self, notices: Sequence[Notice]) -> None:
        self.notices = notices
        self._rows = [[notice.member, ""] for notice in notices]
        grid = Grid(tr("Notices to members"), [Field(tr("Member")), Field(tr("Notice copied"))], self._rows)
        self.members.set_grid(grid, tone=column_tone(_COPIED_COLUMN, self._copied_tone))
        self.members.select()
        for each in self._buttons:
            each.setEnabled(bool(notices))

    def _copied_tone(self, row: int) -> str | None:
        return "good" if self._rows[row][_COPIED_COLUMN] else None

    def copy(self) -> None:
        if (index := self.members.current_key()) is not None:
            QGuiApplication.clipboard().setText(self.text.toPlainText())
            self._rows[index][_COPIED_COLUMN] = tr("Notice copied")
            table = self.members.table
            if (following := table.currentIndex().row() + 1) < self.members.model.rowCount():
                table.setCurrentIndex(self.members.model.index(following, 0))
            table.viewport().update()

    def export(self) -> None:
        fields = [Field(tr("Member")), Field(tr("Notice to the member"))]
        grid = Grid(tr("Notices to members"), fields, [[each.member, each.text] for each in self.notices])
        export_grid(self, self.session, grid.title, lambda: grid)
