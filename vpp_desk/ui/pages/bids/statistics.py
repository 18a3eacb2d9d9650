"""What a market keeps count of besides money."""

from collections.abc import Sequence

from PySide6.QtWidgets import QButtonGroup

from vpp_desk.core.grids import Grid
from vpp_desk.core.i18n import tr
from vpp_desk.ui.kit.widgets import button, clear, column, holder, row
from vpp_desk.ui.session import Session
from vpp_desk.ui.views.grid_view import GridView
from vpp_desk.ui.views.view import View


class StatisticsView(View):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._grids: Sequence[Grid] = ()
        self._choices = row(gap=4)
        self._group = QButtonGroup(self)
        self.view = GridView(session, "", holder(self._choices), empty=tr("Nothing is counted for this month yet."))
        self._group.idClicked.connect(lambda index: self.view.set_grid(self._grids[index]))
        self.setLayout(column(self.view))

    def refresh(self) -> None:
        market = self.session.market
        source = self.session.source()
        month = self.session.month
        self.session.read(self, lambda: market.statistics(source, month), self._show)

    def _show(self, grids: Sequence[Grid]) -> None:
        self._grids = grids
        chosen = max(0, min(self._group.checkedId(), len(grids) - 1))
        for old in self._group.buttons():
            self._group.removeButton(old)
        clear(self._choices)
        for index, grid in enumerate(grids):
            choice = button(grid.title)
            choice.setCheckable(True)
            choice.setChecked(index == chosen)
            self._group.addButton(choice, index)
            self._choices.addWidget(choice)
        self.view.set_grid(grids[chosen] if grids else Grid("", (), ()))
