"""An entry grid whose rows are known by a key: pastes and files find their rows, and every change can be undone."""

from collections.abc import Sequence
from decimal import Decimal

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QKeySequence, QShortcut, QShowEvent
from PySide6.QtWidgets import QWidget

from vpp_desk.core.columns import Column, Kind, Row
from vpp_desk.core.findings import Finding, Refused
from vpp_desk.core.grids import grid_of
from vpp_desk.core.i18n import Words, tr
from vpp_desk.markets.interface import entries
from vpp_desk.markets.interface.bidding import Entry
from vpp_desk.ui.kit import dialogs
from vpp_desk.ui.kit.entry_grid import EntryGrid
from vpp_desk.ui.kit.table_base import pasted_cells
from vpp_desk.ui.kit.widgets import Banner, button, search_box, tool_button
from vpp_desk.ui.pages.bids.wizard.bulk_edit import BulkEditDialog
from vpp_desk.ui.session import Session
from vpp_desk.ui.views.grid_view import export_grid

_UNDO_STEPS = 30


class KeyedGrid(EntryGrid):
    """`latest` holds the typed rows after each edit. `news` says what a paste or a file did: lay it out above."""

    def __init__(self, session: Session, name: str, title: Words, entry: Entry, rows: Sequence[Row]) -> None:
        super().__init__(name, entry.columns, entry.editable, entry.open_ended)
        self.session = session
        self.title = title
        self.entry = entry
        self.news = Banner()
        self.set_rows(rows)
        self.latest = self.rows()
        self._earlier: list[list[Row]] = []
        self._undo = button(tr("Undo the change"), self.undo, "undo")
        self._undo.setEnabled(False)
        self._search = search_box(self.set_filter)
        self.edited.connect(self._remember)
        QShortcut(QKeySequence("Ctrl+Z"), self.table, self.undo, context=Qt.ShortcutContext.WidgetShortcut)

    def editing_tools(self) -> list[QWidget]:
        return [
            button(tr("Edit in bulk"), lambda: BulkEditDialog(self).open(), "edit"),
            button(tr("Fill from a file"), self.import_file, "import"),
            self._undo,
        ]

    def viewing_tools(self) -> list[QWidget]:
        return [self._search, tool_button("export", tr("Export this table to Excel"), self.export)]

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        QTimer.singleShot(0, self.table, self.table.setFocus)  # after the wizard has given it to the first button

    def _remember(self) -> None:
        before = self.latest
        self.latest = self.rows()
        if before != self.latest:
            self._earlier = [*self._earlier[1 - _UNDO_STEPS :], before]
        self._undo.setEnabled(bool(self._earlier))

    def undo(self) -> None:
        if self._earlier:
            self.set_rows(self._earlier.pop())
            self.latest = self.rows()
            self.news.say()
            self.edited.emit()

    def replace_rows(self, rows: Sequence[Row], news: Words = "", tone: str = "good") -> None:
        self.set_rows(rows)
        self.news.say(news, tone)
        self.edited.emit()

    def show_overlay(self, laid: entries.Overlay) -> None:
        news = tr("{count} rows were filled in.", count=laid.matched)
        if laid.unmatched:
            gone = entries.some_named(self.entry, laid.unmatched)
            news += " " + tr("Not in this grid, and passed over: {rows}", rows=gone)
        self.replace_rows(laid.rows, news, "warning" if laid.unmatched else "good")

    def lay_over(self, given: Sequence[Row]) -> None:
        try:
            if not any(name in self.entry.editable for row in given[:1] for name in row):
                names = ", ".join(each.label for each in self.entry.columns if each.id in self.entry.editable)
                raise Refused(tr("Nothing was found under any of these headers: {names}", names=names))
            entries.refuse_repeats(self.entry, given)
        except Refused as refusal:
            dialogs.show_findings(self, refusal.findings)
        else:
            self.show_overlay(entries.overlay(self.entry, self.latest, given))

    def paste(self) -> None:
        """Lines that name their rows go to those rows, whatever the order; others go by position."""
        cells = pasted_cells()
        columns = self.table.selected_block()[1]
        if not cells:
            return
        try:
            keyed = entries.from_cells(self.entry, cells)
        except Refused as refusal:
            dialogs.show_findings(self, refusal.findings)
            return
        if keyed is not None:
            self.lay_over(keyed)
        elif self.entry.columns[columns[0] if columns else 0].id in self.entry.editable:
            super().paste()
        else:
            advice = tr("Paste into a white cell, or copy the header line too so that each line finds its row.")
            self.news.say(advice, "warning")

    def import_file(self) -> None:
        from vpp_desk.ui.importing.wizard import read_rows  # brings pandas with it

        columns = entries.file_columns(self.entry)
        read_rows(self, self.session, columns, lambda rows: self.lay_over(entries.without_empty_columns(rows)))

    def export(self) -> None:
        rows = self.latest
        export_grid(self, self.session, self.title, lambda: grid_of(self.title, self.entry.columns, rows))

    def step_of(self, column: Column) -> Decimal:
        places = min(column.places, 3) if column.kind is Kind.NUMBER else 0
        return self.entry.steps.get(column.id, Decimal(1).scaleb(-places))

    def go_to(self, finding: Finding) -> None:
        if finding.row and finding.row - 1 not in self.model.shown:
            self._search.clear()
        if finding.row and finding.row - 1 in self.model.shown:
            ids = [each.id for each in self.entry.columns]
            column = ids.index(finding.column) if finding.column in ids else 0
            self.table.setCurrentIndex(self.model.index(self.model.shown.index(finding.row - 1), column))
            self.table.setFocus()
