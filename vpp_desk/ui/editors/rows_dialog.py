"""A dialog in which several rows of a table are typed or pasted at once."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtWidgets import QWidget

from vpp_desk.core.columns import Column, Row
from vpp_desk.core.findings import Finding
from vpp_desk.core.i18n import tr
from vpp_desk.core.tables import Table
from vpp_desk.services.tables.records import save_rows
from vpp_desk.ui.kit import dialogs
from vpp_desk.ui.kit.entry_grid import EntryGrid
from vpp_desk.ui.kit.widgets import label
from vpp_desk.ui.session import Session

Save = Callable[..., list[Finding]]
"""`records.save_rows`, or something stricter with the same parameters."""


class RowsDialog(dialogs.Dialog):
    """A grid of several rows: new ones, or `rows` to change.

    The `fixed` values are not shown, and go into each row. With `keys_fixed`, no row can be added, removed or given
    another key.
    """

    def __init__(
        self,
        parent: QWidget,
        session: Session,
        table: Table,
        *,
        columns: Sequence[Column],
        fixed: Row,
        rows: Sequence[Row] = (),
        save: Save = save_rows,
        keys_fixed: bool = False,
    ) -> None:
        super().__init__(parent, table.label)
        self.session = session
        self.table = table
        self._fixed = fixed
        self._save = save
        self._replacing = [table.key_of(row) for row in rows]
        editable = {each.id for each in columns} - set(table.key if keys_fixed else ())
        self.grid = EntryGrid(f"enter.{table.name}", columns, editable, open_ended=not keys_fixed)
        self.grid.set_rows(rows)
        hint = tr("Type here, or paste from Excel with Ctrl+V. Columns with * are required.")
        hint += " " + tr("Copy the header line too, and the columns may be in any order.")
        self.lay_out(label(hint, "muted", wrap=True), (self.grid, 1), accept=(tr("Save"), self.save))
        self._opened_with = self.grid.rows()
        self.grid.table.setCurrentIndex(self.grid.model.index(0, 0))
        self.grid.table.setFocus()
        self.resize(min(1200, max(640, 150 * len(columns))), 480)

    def save(self) -> None:
        self.accept_button.setFocus()  # commits a cell that is still being typed in
        problems = self.grid.problems()
        self.grid.show_findings(problems)
        if problems:
            return
        rows = [row | self._fixed for row in self.grid.rows()]
        work = partial(self._save, self.session.portfolio, self.table, rows, self._replacing, overwrite=False)
        self.session.write(self, work, self._saved, lambda refusal: self.grid.show_findings(refusal.findings))

    def reject(self) -> None:
        """Asks before closing, so that one Esc too many does not lose a grid full of typing."""
        if self.grid.rows() == self._opened_with:
            super().reject()
        else:
            dialogs.confirm(self, tr("Close without saving what you entered?"), tr("Do not save"), super().reject)

    def _saved(self, warnings: Sequence[Finding]) -> None:
        self.accept()
        dialogs.report_saved(self, self.session.say, warnings)
