"""A grid to type or paste into, built from declared columns. Mistakes show in their cells and in a line below."""

from collections.abc import Collection, Iterable, Sequence
from itertools import takewhile

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QComboBox, QMenu, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from vpp_desk.core.columns import Column, Kind, Row
from vpp_desk.core.findings import Finding, error
from vpp_desk.core.i18n import msg, tr
from vpp_desk.markets.interface.entries import header_places
from vpp_desk.ui.kit import theme
from vpp_desk.ui.kit.entry_model import EntryModel
from vpp_desk.ui.kit.entry_table import EntryTable
from vpp_desk.ui.kit.table_base import Index, copy_cells, pasted_cells
from vpp_desk.ui.kit.widgets import Banner, column

_MOST_FROZEN = 2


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
        naming = list(takewhile(lambda each: each.id not in self.model.editable, columns[:_MOST_FROZEN]))
        self.table = table = EntryTable(name, self.model, len(naming))
        self.banner = Banner()
        self._findings: Sequence[Finding] = ()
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
        blank = self.model.blank
        ids = frozenset(blank)
        held = [row if row.keys() >= ids else blank | row for row in rows]
        for flag in (id for id, value in blank.items() if value is False):
            held = [row | {flag: False} if row[flag] is None else row for row in held]
        self.model.rows = held
        self.model.unread = {}
        self._show_rows()

    def _show_rows(self) -> None:
        self.model.rearrange()
        self.show_findings(())
        self._fit()

    def _fit(self) -> None:
        self.table.fit_columns(least=96 if self.model.open_ended else 56)

    def rows(self) -> list[Row]:
        """In the order given, whatever the sorting or filter; not to be changed. An unreadable cell is blank."""
        return [self.model.rows[index] for index in self.model.filled()]

    def unread(self) -> list[Finding]:
        """Cells that cannot be read. Rows count those of `rows()`, from 1."""
        if not (cells := self.model.unread):
            return []
        positions = {index: position for position, index in enumerate(self.model.filled(), 1)}
        return [error("bad-cell", cells[index, id][1], positions[index], id) for index, id in sorted(cells)]

    def problems(self) -> list[Finding]:
        """Cells that cannot be read, and required ones that are blank."""
        model = self.model
        required = [each.id for each in model.columns if each.required and each.id in model.editable]
        blanks = [
            error("required", msg("This is required"), position, id)
            for position, index in enumerate(model.filled(), 1)
            for id in required
            if model.rows[index][id] is None and (index, id) not in model.unread
        ]
        return sorted([*self.unread(), *blanks], key=lambda finding: finding.row or 0)

    def show_findings(self, findings: Sequence[Finding]) -> None:
        """Marks cells, in place of earlier marks. Rows count those of `rows()` from 1; columns are ids."""
        filled = self.model.filled()
        ids = {each.id for each in self.model.columns}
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
        selection = self.table.selectionModel().selection()
        blocks = [selection.at(index) for index in range(selection.count())]
        spans = [(range(each.top(), each.bottom() + 1), range(each.left(), each.right() + 1)) for each in blocks]
        self.model.enter((row, c, text) for rows, columns in spans for row in rows for c in columns)

    def fill_down(self) -> None:
        rows, columns = self.table.selected_block()
        texts = {c: self.model.text(rows[0], c, True) for c in columns}
        self.model.enter((row, c, text) for row in rows[1:] for c, text in texts.items())

    def copy(self) -> None:
        rows, columns = self.table.selected_block()
        copy_cells([[(self.model.text(r, c), self.model.fields[c].places is not None) for c in columns] for r in rows])

    def paste(self) -> None:
        """From the selection's corner; one cell fills the whole selection, and a header line says where columns go."""
        cells = pasted_cells()
        (rows, columns) = self.table.selected_block()
        if len(cells) == 1 and len(cells[0]) == 1 and rows:
            self.fill(cells[0][0])
            return
        top, left = (rows[0], columns[0]) if rows else (0, 0)
        headed = header_places(self.model.columns, cells[0]) if cells else {}
        if len(headed) > 1 or headed.get(self.model.columns[left]) == 0:
            places = {at: self.model.columns.index(each) for each, at in headed.items()}
            strange = [text for at, text in enumerate(cells[0]) if text.strip() and at not in places]
            cells = cells[1:]
        else:
            places = dict(enumerate(range(left, len(self.model.columns))))
            strange = []
        self.model.enter(
            (top + r, places[c], text) for r, line in enumerate(cells) for c, text in enumerate(line) if c in places
        )
        self._fit()
        too_long = not self.model.open_ended and top + len(cells) > self.model.rowCount()
        if strange:
            self.banner.say(
                tr("No column has these headers, so they were left out: {names}", names=", ".join(strange)), "warning"
            )
        elif too_long or any(text for line in cells for c, text in enumerate(line) if c not in places):
            self.banner.say(tr("The paste is larger than the grid; what did not fit was left out"), "warning")

    def remove_rows(self) -> None:
        model = self.model
        gone = {model.shown[row] for row in self.table.selected_block()[0] if row < len(model.shown)}
        kept = {old: new for new, old in enumerate(at for at in range(len(model.rows)) if at not in gone)}
        model.rows = [model.rows[old] for old in kept]
        model.unread = {(kept[old], id): bad for (old, id), bad in model.unread.items() if old in kept}
        self._show_rows()
        self.edited.emit()

    def _menu(self, point: QPoint) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for name, keys, action in self._actions:
            menu.addAction(f"{name}\t{keys}", action)
        menu.popup(self.table.viewport().mapToGlobal(point))
