"""Which header is which column."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QGridLayout, QWidget

from vpp_desk.core.columns import ACCOUNT, DAY, TIME
from vpp_desk.core.i18n import tr
from vpp_desk.core.tables import Table
from vpp_desk.importing.choices import LOAD, MULTIPLIER
from vpp_desk.importing.pipeline import SheetResult
from vpp_desk.ui.importing.choices_form import narrow_combo, offer
from vpp_desk.ui.kit.widgets import STRETCH, clear, column, label, restyle

_ACROSS = 4
_MOST_HEADERS = 300


class MappingForm(QWidget):
    chosen = Signal(object)  # the new `Choices`

    def __init__(self, tables: Sequence[Table]) -> None:
        super().__init__()
        self._tables = {table.name: table for table in tables}
        self._grid = QGridLayout()
        self._hint = label(role="hint", wrap=True)
        for at in range(_ACROSS):
            self._grid.setColumnStretch(at, 1)
        self.setLayout(column(self._hint, self._grid, STRETCH, margin=4))

    def _columns(self, table: str) -> list[tuple[str, str, bool]]:
        """Each one's id, name, and whether it is required."""
        if table != LOAD:
            return [(c.id, c.label, c.required) for c in self._tables[table].columns] if table in self._tables else []
        named = [(c.id, c.label) for c in (ACCOUNT, DAY, TIME, MULTIPLIER)]
        named += [("meter", tr("Meter number")), ("kind", tr("Kind of quantity")), ("unit", tr("Unit of the values"))]
        return [(id, name, False) for id, name in named]

    def show_reading(self, reading: SheetResult) -> None:
        clear(self._grid)
        seen = reading.seen
        columns = self._columns(reading.seen.table)
        headers = seen.header.labels if seen.header else []
        self._hint.setText(
            tr("Choose the file's column for each. Your choices are remembered for files with the same headers.")
            if columns
            else tr("First choose above which table this is.")
        )
        for index, (id, name, required) in enumerate(columns):
            box = narrow_combo(name)
            at = seen.mapping.get(id)
            box.setObjectName(f"map_{id}")
            current = "" if at is None else headers[at]
            offered = dict.fromkeys(filter(None, [*headers[:_MOST_HEADERS], current]))
            offer(box, [(tr("(not in the file)"), ""), *((header, header) for header in offered)], current)
            restyle(box, "invalid", required and at is None and not seen.layout)
            box.activated.connect(partial(self._choose, reading, id, box))
            self._grid.addLayout(
                column(label(name + " *" * required, "muted", wrap=True), box, gap=2), *divmod(index, _ACROSS)
            )

    def _choose(self, reading: SheetResult, id: str, box: QComboBox, _index: int) -> None:
        header = box.currentData()
        others = {name: each for name, each in reading.choices.mapping.items() if not each or each != header}
        self.chosen.emit(replace(reading.choices, table=reading.seen.table, mapping={**others, id: header}))
