"""The read-only table: it sorts, filters, copies to Excel and exports, and formats only the rows on screen."""

from collections.abc import Callable, Hashable, Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPoint, Qt, Signal
from PySide6.QtGui import QColor, QKeySequence, QShortcut
from PySide6.QtWidgets import QAbstractItemView, QMenu, QWidget

from vpp_desk.core.grids import Grid
from vpp_desk.core.i18n import Words, tr
from vpp_desk.ui.kit import dialogs, theme
from vpp_desk.ui.kit.arranging import Arranger
from vpp_desk.ui.kit.table_base import LEFT, RIGHT, BaseTable, Index, copy_cells
from vpp_desk.ui.kit.widgets import STRETCH, column, holder, label, row, search_box, tool_button, tooltip
from vpp_desk.ui.session import Session

Tone = Callable[[int, int], str | None]
"""A cell's tone (see `theme.TONES`) from its row in the grid and its column. Text cells also get the tone's icon."""
_Role = Qt.ItemDataRole
_ROOT = QModelIndex()


class GridModel(QAbstractTableModel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.grid = Grid("", (), ())
        self.shown: Sequence[int] = ()  # the grid's rows, filtered and in order
        self.tone: Tone | None = None
        self.links: Sequence[int] = ()
        self.search = ""
        self._order: tuple[int, bool] = (-1, False)
        self._arranger = Arranger(self.grid)

    def replace(self, grid: Grid) -> None:
        self.beginResetModel()
        self.grid = grid
        self._arranger = Arranger(grid)
        self._arrange()
        self.endResetModel()

    def rearrange(self) -> None:
        self.beginResetModel()
        self._arrange()
        self.endResetModel()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._order = (column, order == Qt.SortOrder.DescendingOrder)
        self.rearrange()

    def _arrange(self) -> None:
        self.shown = self._arranger.arranged(self.search, *self._order)

    def rowCount(self, parent: Index = _ROOT) -> int:
        return len(self.shown)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(self.grid.fields)

    def text(self, row: int, column: int) -> str:
        return self.grid.fields[column].show(self.grid.rows[self.shown[row]][column])

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        answer = _ANSWERS.get(role)
        return answer(self, index.row(), index.column()) if answer else None

    def _alignment(self, row: int, column: int) -> Qt.AlignmentFlag:
        return LEFT if self.grid.fields[column].places is None else RIGHT

    def _colour(self, row: int, column: int) -> QColor | None:
        tone = self.tone(self.shown[row], column) if self.tone else None
        return QColor(theme.TONES[tone]) if tone else QColor(theme.ACCENT) if column in self.links else None

    def _icon(self, row: int, column: int) -> Any:
        tone = self.tone(self.shown[row], column) if self.tone and self.grid.fields[column].places is None else None
        return theme.tone_icon(tone) if tone and tone != "muted" else None

    def _tip(self, row: int, column: int) -> str | None:
        return tooltip(text) if len(text := self.text(row, column)) > 10 else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        if orientation != Qt.Orientation.Horizontal or section >= len(self.grid.fields):
            return None
        if role == _Role.TextAlignmentRole:
            return self._alignment(0, section)
        return str(self.grid.fields[section].label) if role == _Role.DisplayRole else None


_ANSWERS: dict[int, Callable[[GridModel, int, int], Any]] = {
    _Role.DisplayRole: GridModel.text,
    _Role.TextAlignmentRole: GridModel._alignment,
    _Role.ForegroundRole: GridModel._colour,
    _Role.DecorationRole: GridModel._icon,
    _Role.ToolTipRole: GridModel._tip,
}


class GridView(QWidget):
    """`name` (unique, in English) keys the remembered column widths. `tools` go at the left of its bar."""

    current_changed = Signal(object)  # the row's key
    activated = Signal(object, int)  # key and column: a double click, Enter, or one click on a link column

    def __init__(self, session: Session, name: str, *tools: QWidget, empty: Words = "", bar: bool = True) -> None:
        super().__init__()
        self.session = session
        self.model = GridModel(self)
        self._keys: Sequence[Hashable] = ()
        self._kept: Hashable = None
        self._restoring = False
        self.table = table = BaseTable(name)
        table.empty_text = str(empty)
        table.setAccessibleName(str(empty) or tr("Table of results"))
        table.setModel(self.model)
        table.setSortingEnabled(True)
        table.setShowGrid(False)
        table.setAlternatingRowColors(True)
        table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        table.verticalHeader().hide()
        table.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        table.customContextMenuRequested.connect(self._menu)
        table.selectionModel().currentRowChanged.connect(self._moved)
        table.clicked.connect(lambda index: self._activate(index) if index.column() in self.model.links else None)
        table.doubleClicked.connect(lambda index: None if index.column() in self.model.links else self._activate(index))
        self.model.modelReset.connect(self._restore)
        for keys, action in (
            ("Ctrl+C", self.copy),
            ("Return", self._activate_current),
            ("Enter", self._activate_current),
        ):
            QShortcut(QKeySequence(keys), table, action, context=Qt.ShortcutContext.WidgetShortcut)
        self.search = search_box(self._filter)
        self.count = label(role="hint")
        export = tool_button("export", tr("Export this table to Excel"), self.export)
        self.bar = holder(row(*tools, STRETCH, self.count, self.search, export))
        self.setLayout(column(self.bar, (table, 1)))
        self.bar.setVisible(bar)

    @property
    def grid(self) -> Grid:
        return self.model.grid

    def set_grid(
        self, grid: Grid, keys: Sequence[Hashable] | None = None, tone: Tone | None = None, links: Sequence[int] = ()
    ) -> None:
        """`keys` name the rows (their positions by default); the row with the current key stays current, silently."""
        self._keys = range(len(grid.rows)) if keys is None else keys
        self.model.tone = tone
        self.model.links = links
        self.model.replace(grid)
        self.table.setAccessibleName(str(grid.title))
        self.table.fit_columns()

    def current_key(self) -> Any:
        index = self.table.currentIndex()
        return self._keys[self.model.shown[index.row()]] if index.isValid() else None

    def selected_keys(self) -> list[Any]:
        return [self._keys[self.model.shown[row]] for row in self.table.selected_block()[0]]

    def select(self, key: Hashable = None) -> bool:
        """Makes the row with `key` current, or the first if None. False if it is not on show."""
        try:
            position = 0 if key is None else self.model.shown.index(self._keys.index(key))
        except ValueError:
            return False
        self.table.setCurrentIndex(self.model.index(position, 0))
        return position < len(self.model.shown)

    def _moved(self) -> None:
        if not self._restoring and (key := self.current_key()) is not None:
            self._kept = key
            self.current_changed.emit(key)

    def _restore(self) -> None:
        shown = len(self.model.shown)
        total = len(self.grid.rows)
        self.count.setText(tr("Rows: {count}", count=f"{total:,}" if shown == total else f"{shown:,} / {total:,}"))
        if self._kept is not None:
            self._restoring = True
            self.select(self._kept)
            self._restoring = False

    def _filter(self, text: str) -> None:
        self.model.search = text
        self.model.rearrange()

    def _activate(self, index: QModelIndex) -> None:
        if index.isValid():
            self.activated.emit(self._keys[self.model.shown[index.row()]], index.column())

    def _activate_current(self) -> None:
        self._activate(self.table.currentIndex())

    def _menu(self, point: QPoint) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        if (index := self.table.indexAt(point)).isValid():
            menu.addAction(tr("Copy this cell"), lambda: copy_cells([[self._cell(index.row(), index.column())]]))
        menu.addAction(tr("Copy rows with headers"), self.copy)
        menu.addAction(tr("Export this table to Excel"), self.export)
        menu.popup(self.table.viewport().mapToGlobal(point))

    def _cell(self, row: int, column: int) -> tuple[str, bool]:
        is_text = self.grid.fields[column].places is None or isinstance(
            self.grid.rows[self.model.shown[row]][column], str
        )
        return self.model.text(row, column), not is_text

    def copy(self) -> None:
        """The selected rows, or all on show, under their headers."""
        rows = self.table.selected_block()[0] or range(len(self.model.shown))
        cells = [[self._cell(row, column) for column in range(len(self.grid.fields))] for row in rows]
        copy_cells([[(str(field.label), False) for field in self.grid.fields], *cells])
        self.session.say(tr("Copied {count} rows", count=len(cells)))

    def export(self) -> None:
        grid = self.grid
        shown = self.model.shown
        export_grid(
            self, self.session, grid.title, lambda: Grid(grid.title, grid.fields, [grid.rows[i] for i in shown])
        )


def export_grid(parent: QWidget, session: Session, title: Words, build: Callable[[], Grid]) -> None:
    from vpp_desk.reports.files import safe_name
    from vpp_desk.reports.workbook import write_grids  # openpyxl is slow to import

    if path := dialogs.choose_save(parent, tr("Export this table to Excel"), f"{safe_name(str(title))}.xlsx"):
        saved = tr("Saved {path}", path=path)
        session.run(parent, tr("Exporting…"), lambda _: write_grids(path, [build()]), lambda _: session.say(saved))
