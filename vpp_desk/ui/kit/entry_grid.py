"""A grid to type or paste into, built from declared columns. Mistakes show in their cells and in a line below."""

from collections.abc import Collection, Iterable, Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPoint, Qt, Signal
from PySide6.QtGui import QColor, QKeySequence, QShortcut
from PySide6.QtWidgets import QComboBox, QMenu, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from vpp_desk.core.cells import BadCell, parse
from vpp_desk.core.columns import Column, Kind, Row
from vpp_desk.core.findings import Finding, Severity, error
from vpp_desk.core.grids import field_of
from vpp_desk.core.i18n import msg, tr
from vpp_desk.ui.kit import theme
from vpp_desk.ui.kit.table_base import LEFT, RIGHT, BaseTable, Index, copy_cells, in_order, pasted_cells
from vpp_desk.ui.kit.widgets import Banner, column, tooltip

_Role = Qt.ItemDataRole
_ROOT = QModelIndex()
_BAD_TEXT = "\0bad"  # in a row: the cells that could not be read, each with its text and the cause


class EntryModel(QAbstractTableModel):
    edited = Signal()

    def __init__(self, parent: QWidget, columns: Sequence[Column], editable: Collection[str], open_ended: bool) -> None:
        super().__init__(parent)
        self.columns, self.editable, self.open_ended = columns, editable, open_ended
        self.fields = [field_of(each) for each in columns]
        self.rows: list[Row] = []
        self.shown: list[int] = []
        self.marks: dict[tuple[int, str], Finding] = {}  # by index in `rows` and column id ("" for the whole row)
        self.search, self._order = "", (-1, False)

    def is_blank(self, row: Row) -> bool:
        return self.open_ended and all(value is None or value is False or value == {} for value in row.values())

    def rearrange(self) -> None:
        self.beginResetModel()
        texts = [each for each in self.columns if each.kind is not Kind.NUMBER]
        word, (column, descending) = self.search.lower(), self._order
        shown = [
            i
            for i, row in enumerate(self.rows)
            if not word or any(word in c.shown(row.get(c.id)).lower() for c in texts)
        ]
        self.shown = (
            in_order(shown, [row.get(self.columns[column].id) for row in self.rows], descending)
            if column >= 0
            else shown
        )
        self.endResetModel()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._order = (column, order == Qt.SortOrder.DescendingOrder)
        self.rearrange()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return len(self.shown) + self.open_ended

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(self.columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        return flags | Qt.ItemFlag.ItemIsEditable if self.columns[index.column()].id in self.editable else flags

    def text(self, row: int, column: int, editing: bool = False) -> str:
        if row >= len(self.shown):
            return ""
        cells, declared = self.rows[self.shown[row]], self.columns[column]
        if declared.id in cells.get(_BAD_TEXT, ()):
            return cells[_BAD_TEXT][declared.id][0]
        if editing or self.fields[column].places is None:
            return declared.shown(cells.get(declared.id))
        return self.fields[column].show(cells.get(declared.id))

    def mark(self, row: int, column: int) -> Finding | None:
        if not 0 <= row < len(self.shown):
            return None
        index, id = self.shown[row], self.columns[column].id
        if bad := self.rows[index].get(_BAD_TEXT, {}).get(id):
            return error("bad-cell", bad[1])
        return self.marks.get((index, id)) or (self.marks.get((index, "")) if column == 0 else None)

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        row, column = index.row(), index.column()
        if role in (_Role.DisplayRole, _Role.EditRole):
            return self.text(row, column, role == _Role.EditRole)
        if role == _Role.TextAlignmentRole:
            return LEFT if self.fields[column].places is None else RIGHT
        if role not in (_Role.BackgroundRole, _Role.DecorationRole, _Role.ToolTipRole):
            return None
        mark = self.mark(row, column)
        if role == _Role.DecorationRole:
            return theme.tone_icon(theme.SEVERITY_TONES[mark.severity]) if mark else None
        if role == _Role.ToolTipRole:
            return (
                tooltip(mark.message) if mark else tooltip(text) if len(text := self.text(row, column)) > 10 else None
            )
        if mark:
            return QColor(theme.BAD_SOFT if mark.severity is Severity.ERROR else theme.WARNING_SOFT)
        return None if self.columns[column].id in self.editable else QColor(theme.CANVAS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return (
                (str(self.shown[section] + 1) if section < len(self.shown) else "+")
                if role == _Role.DisplayRole
                else None
            )
        declared = self.columns[section]
        if role == _Role.ToolTipRole and declared.note:
            return tooltip(declared.note)
        return (
            declared.label + " *" * (declared.required and declared.id in self.editable)
            if role == _Role.DisplayRole
            else None
        )

    def setData(self, index: Index, value: Any, role: int = _Role.EditRole) -> bool:
        self.enter([(index.row(), index.column(), value)])
        return True

    def enter(self, cells: Iterable[tuple[int, int, str]]) -> None:
        """Texts by shown row and column. Read-only cells are passed over."""
        for row, position, text in cells:
            declared = self.columns[position]
            while self.open_ended and text.strip() and row >= len(self.shown):
                self.beginInsertRows(_ROOT, len(self.shown) + 1, len(self.shown) + 1)
                self.shown.append(len(self.rows))
                self.rows.append({})
                self.endInsertRows()
            if declared.id not in self.editable or row >= len(self.shown):
                continue
            held = self.rows[self.shown[row]]
            held.setdefault(_BAD_TEXT, {}).pop(declared.id, None)
            try:
                held[declared.id] = parse(declared, text) if text.strip() else None
            except BadCell as bad:
                held[declared.id], held[_BAD_TEXT][declared.id] = None, (text, bad.cause)
        self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, self.rowCount() - 1)
        self.edited.emit()


class _Choices(QStyledItemDelegate):
    def __init__(self, parent: QWidget, labels: Sequence[str]) -> None:
        super().__init__(parent)
        self._labels = labels

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        editor = QComboBox(parent)
        editor.addItems(["", *self._labels])
        editor.activated.connect(lambda _: self.commitData.emit(editor))
        return editor


class EntryGrid(QWidget):
    """All columns can be edited unless `editable` names some. An `open_ended` grid grows as it is filled."""

    edited = Signal()

    def __init__(
        self, name: str, columns: Sequence[Column], editable: Collection[str] | None = None, open_ended: bool = True
    ) -> None:
        super().__init__()
        self.model = EntryModel(self, columns, {c.id for c in columns} if editable is None else editable, open_ended)
        self.table = table = BaseTable(name)
        self.banner = Banner()
        self._findings: Sequence[Finding] = ()
        table.setModel(self.model)
        table.setSortingEnabled(True)
        table.setAccessibleName(tr("Entry grid"))
        for position, declared in enumerate(columns):
            labels = [tr("Yes"), tr("No")] if declared.kind is Kind.FLAG else [c.label for c in declared.choices]
            if labels:
                table.setItemDelegateForColumn(position, _Choices(table, labels))
        self._actions = [
            (tr("Copy"), "Ctrl+C", self.copy),
            (tr("Paste"), "Ctrl+V", self.paste),
            (tr("Fill down"), "Ctrl+D", self.fill_down),
            (tr("Clear cells"), "Delete", lambda: self.fill("")),
            *([(tr("Remove rows"), "Ctrl+-", self.remove_rows)] if open_ended else []),
        ]
        for _, keys, action in self._actions:
            QShortcut(QKeySequence(keys), table, action, context=Qt.ShortcutContext.WidgetShortcut)
        table.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        table.customContextMenuRequested.connect(self._menu)
        table.selectionModel().currentChanged.connect(self._report)
        self.model.edited.connect(self._edited)
        self.setLayout(column((table, 1), self.banner))
        self.set_rows([])

    def set_rows(self, rows: Iterable[Row]) -> None:
        """Typed rows; keys that are not columns are carried along. It does not emit `edited`."""
        self.model.rows = [dict(row) for row in rows]
        self.model.rearrange()
        self.show_findings(())
        self.table.fit_columns(least=96 if self.model.open_ended else 56)

    def _filled(self) -> list[int]:
        return [index for index, row in enumerate(self.model.rows) if not self.model.is_blank(row)]

    def rows(self) -> list[Row]:
        """In the order given, whatever the sorting or filter. A cell that cannot be read is None: see `problems`."""
        blank = {each.id: each.typed(None) for each in self.model.columns}
        held = (self.model.rows[index] for index in self._filled())
        return [
            blank | {k: v for k, v in row.items() if k != _BAD_TEXT and (v is not None or k not in blank)}
            for row in held
        ]

    def problems(self) -> list[Finding]:
        """Cells that cannot be read, and required ones that are blank. Rows count those of `rows()`, from 1."""
        required = [
            c.id for c in self.model.columns if c.required and c.id in self.model.editable and c.kind is not Kind.FLAG
        ]
        found = []
        for position, index in enumerate(self._filled(), 1):
            row = self.model.rows[index]
            bad = row.get(_BAD_TEXT, {})
            found += [error("bad-cell", cause, position, id) for id, (_, cause) in bad.items()]
            found += [
                error("required", msg("This is required"), position, id)
                for id in required
                if row.get(id) is None and id not in bad
            ]
        return found

    def show_findings(self, findings: Sequence[Finding]) -> None:
        """Marks cells, in place of earlier marks. Rows count those of `rows()` from 1; columns are ids."""
        filled, ids = self._filled(), {each.id for each in self.model.columns}
        self._findings = sorted(findings, key=lambda finding: -finding.severity)
        placed = [(f.row, f) for f in reversed(self._findings) if f.row and f.row <= len(filled)]
        self.model.marks = {(filled[row - 1], f.column if f.column in ids else ""): f for row, f in placed}
        self._report()

    def _edited(self) -> None:
        self._report()
        self.edited.emit()

    def _report(self) -> None:
        """The current cell's problem, or else the gravest."""
        self.table.viewport().update()
        current = self.table.currentIndex()
        finding = self.model.mark(current.row(), current.column()) or next(iter(self._findings), None)
        if finding is None:
            self.banner.say()
            return
        names = [each.name for each in self.model.columns if each.id == finding.column]
        where = " ".join([tr("row {row}", row=finding.row)] * bool(finding.row) + names)
        link = (tr("Next of {count}", count=len(self.model.marks)), self._next_mark) if self.model.marks else None
        self.banner.say(
            f"{where}: {finding.message}" if where else finding.message, theme.SEVERITY_TONES[finding.severity], link
        )

    def _next_mark(self) -> None:
        rows = {index: row for row, index in enumerate(self.model.shown)}
        columns = {each.id: position for position, each in enumerate(self.model.columns)}
        cells = sorted((rows[index], columns.get(id, 0)) for index, id in self.model.marks if index in rows)
        here = (self.table.currentIndex().row(), self.table.currentIndex().column())
        if cells:
            self.table.setCurrentIndex(self.model.index(*next((cell for cell in cells if cell > here), cells[0])))
            self.table.setFocus()

    def set_filter(self, text: str) -> None:
        self.model.search = text
        self.model.rearrange()

    def fill(self, text: str) -> None:
        """Puts one text in every selected cell."""
        self.model.enter((index.row(), index.column(), text) for index in self.table.selectionModel().selectedIndexes())

    def fill_down(self) -> None:
        rows, columns = self.table.selected_block()
        self.model.enter([(row, c, self.model.text(rows[0], c, True)) for row in rows[1:] for c in columns])

    def copy(self) -> None:
        rows, columns = self.table.selected_block()
        copy_cells([[(self.model.text(r, c), self.model.fields[c].places is not None) for c in columns] for r in rows])

    def paste(self) -> None:
        """From the selection's corner; one cell fills the whole selection, and a copied header row is passed over."""
        cells, (rows, columns) = pasted_cells(), self.table.selected_block()
        if len(cells) == 1 and len(cells[0]) == 1 and rows:
            self.fill(cells[0][0])
            return
        top, left = (rows[0], columns[0]) if rows else (0, 0)
        first = self.model.columns[left]
        if cells and cells[0][0].strip() in (first.id, first.header, first.chinese, first.label):
            cells = cells[1:]
        width = len(self.model.columns) - left
        self.model.enter(
            (top + r, left + c, text) for r, line in enumerate(cells) for c, text in enumerate(line[:width])
        )
        self.table.fit_columns(least=96 if self.model.open_ended else 56)
        if any(any(line[width:]) for line in cells) or top + len(
            cells
        ) > self.model.rowCount() + self.model.open_ended * len(cells):
            self.banner.say(tr("The paste is larger than the grid; what did not fit was left out"), "warning")

    def remove_rows(self) -> None:
        gone = {self.model.shown[row] for row in self.table.selected_block()[0] if row < len(self.model.shown)}
        self.set_rows([row for index, row in enumerate(self.model.rows) if index not in gone])
        self.edited.emit()

    def _menu(self, point: QPoint) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for name, keys, action in self._actions:
            menu.addAction(f"{name}\t{keys}", action)
        menu.popup(self.table.viewport().mapToGlobal(point))
