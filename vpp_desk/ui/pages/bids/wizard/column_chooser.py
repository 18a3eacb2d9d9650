"""Which columns a sheet of the bid workbook has, in which order and under which headers."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableWidget, QTableWidgetItem, QWidget

from vpp_desk.core.i18n import tr
from vpp_desk.reports.bid_workbook import ColumnChoice
from vpp_desk.ui.kit import theme
from vpp_desk.ui.kit.widgets import STRETCH, button, column, label, row

_Flag = Qt.ItemFlag
_Tick = Qt.CheckState
_SOURCE_COLUMN = 0
_HEADER_COLUMN = 1


class ColumnChooser(QWidget):
    changed = Signal()
    reset_wanted = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.choices: list[ColumnChoice] = []
        table = QTableWidget(0, 2)
        self.table = table
        table.setAccessibleName(tr("Columns to export"))
        table.setHorizontalHeaderLabels([tr("Columns to export"), tr("Header in the file")])
        table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        table.verticalHeader().hide()
        table.verticalHeader().setDefaultSectionSize(theme.ROW_HEIGHT)
        table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        table.itemChanged.connect(self._edited)
        moves = (button(tr("Move up"), lambda: self._move(-1)), button(tr("Move down"), lambda: self._move(1)))
        tools = row(*moves, STRETCH, button(tr("Reset the columns"), self.reset_wanted.emit, "reset"))
        hint = label(tr("Double-click a header to change it. The layout is kept for the next bid."), "hint", wrap=True)
        self.setLayout(column((table, 1), tools, hint))

    def show_choices(self, choices: Sequence[ColumnChoice]) -> None:
        self.choices = list(choices)
        self.table.blockSignals(True)
        self.table.setRowCount(len(choices))
        for at, choice in enumerate(choices):
            source = QTableWidgetItem(choice.source)
            source.setFlags(_Flag.ItemIsEnabled | _Flag.ItemIsSelectable | _Flag.ItemIsUserCheckable)
            source.setCheckState(_Tick.Checked if choice.shown else _Tick.Unchecked)
            self.table.setItem(at, _SOURCE_COLUMN, source)
            self.table.setItem(at, _HEADER_COLUMN, QTableWidgetItem(choice.header))
        self.table.blockSignals(False)

    def _edited(self, item: QTableWidgetItem) -> None:
        old = self.choices[item.row()]
        if item.column() == _HEADER_COLUMN:
            new = ColumnChoice(old.source, item.text().strip(), old.shown)
        else:
            new = ColumnChoice(old.source, old.header, item.checkState() == _Tick.Checked)
        self.choices[item.row()] = new
        self.changed.emit()

    def _move(self, by: int) -> None:
        at = self.table.currentRow()
        choices = self.choices
        if at >= 0 and 0 <= at + by < len(choices):
            choices.insert(at + by, choices.pop(at))
            self.show_choices(choices)
            self.table.setCurrentCell(at + by, 0)
            self.changed.emit()
