"""Which header is which column."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QGridLayout, QWidget

from vpp_desk.core.columns import ACCOUNT, DAY, TIME
from vpp_desk.core.i18n import tr
from vpp_desk.core.tables import Table
from vpp_desk.importing.choices import LOAD, MULTIPLIER
from vpp_desk.importing.pipeline import SheetResult
from vpp_desk.ui.importing.combos import narrow_combo, offer
from vpp_desk.ui.kit.widgets import STRETCH, clear, column, label, restyle

_ACROSS = 4
_MOST_HEADERS = 300


class _Target(NamedTuple):
    """A column that one of the file's headers can be given to."""

    id: str
    label: str
    required: bool = False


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

    def _targets(self, table: str) -> list[_Target]:
        if table == LOAD:
            return [
                *(_Target(each.id, each.label) for each in (ACCOUNT, DAY, TIME, MULTIPLIER)),
                _Target("meter", tr("Meter number")),
                _Target("kind", tr("Kind of quantity")),
                _Target("unit", tr("Unit of the values")),
            ]
        if table not in self._tables:
            return []
        return [_Target(each.id, each.label, each.required) for each in self._tables[table].columns]

    def show_result(self, result: SheetResult) -> None:
        clear(self._grid)
        targets = self._targets(result.seen.table)
        if targets:
            hint = tr("Choose the file's column for each. Your choices are remembered for files with the same headers.")
        else:
            hint = tr("First choose above which table this is.")
        self._hint.setText(hint)
        for index, target in enumerate(targets):
            title = label(f"{target.label} *" if target.required else target.label, "muted", wrap=True)
            self._grid.addLayout(column(title, self._header_box(result, target), gap=2), *divmod(index, _ACROSS))

    def _header_box(self, result: SheetResult, target: _Target) -> QComboBox:
        seen = result.seen
        headers = seen.header.labels if seen.header else []
        position = seen.mapping.get(target.id)
        current = "" if position is None else headers[position]
        offered = dict.fromkeys(header for header in [*headers[:_MOST_HEADERS], current] if header)
        box = narrow_combo(target.label)
        box.setObjectName(f"map_{target.id}")
        offer(box, [(tr("(not in the file)"), ""), *((header, header) for header in offered)], current)
        restyle(box, "invalid", target.required and position is None and not seen.layout)
        box.activated.connect(lambda _: self._choose(result, target.id, box.currentData()))
        return box

    def _choose(self, result: SheetResult, id: str, header: str) -> None:
        """Gives a header to one column, and takes it from any other column that it was given to."""
        others = {other: chosen for other, chosen in result.choices.mapping.items() if not chosen or chosen != header}
        self.chosen.emit(replace(result.choices, table=result.seen.table, mapping={**others, id: header}))
