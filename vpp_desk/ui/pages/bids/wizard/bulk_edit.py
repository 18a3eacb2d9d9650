"""Setting or scaling many cells of a grid at once."""

from collections.abc import Sequence
from decimal import Decimal

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QGridLayout, QLineEdit

from vpp_desk.core.cells import BadCell, parse
from vpp_desk.core.columns import Column, Kind, percent
from vpp_desk.core.i18n import tr
from vpp_desk.markets.interface.bidding import Entry
from vpp_desk.markets.interface.entries import scaled_down
from vpp_desk.ui.kit import dialogs
from vpp_desk.ui.kit.entry_grid import EntryGrid
from vpp_desk.ui.kit.widgets import Banner, Part, combo, label, literal, row

_PERCENT = percent("percent", "比例", "Percentage", required=True, high=1000)
_ACROSS = 4


def _step_of(entry: Entry, column: Column) -> Decimal:
    """The market's bidding step for a column, or else one unit of its last decimal place, up to the third."""
    places = min(column.places, 3) if column.kind is Kind.NUMBER else 0
    return entry.steps.get(column.id, Decimal(1).scaleb(-places))


class BulkEditDialog(dialogs.Dialog):
    """It starts from the grid's selection: the selected columns, and the selected rows if there are several."""

    applied = Signal(int)  # how many cells were changed

    def __init__(self, grid: EntryGrid, entry: Entry) -> None:
        super().__init__(grid, tr("Edit in bulk"))
        self._model = grid.model
        self._entry = entry
        selected_rows, selected_columns = grid.table.selected_block()
        self.scope = self._scope_box(selected_rows)
        self.boxes = self._column_boxes(selected_columns)
        actions = [(tr("Set to"), "set"), (tr("Scale to (%)"), "scale"), (tr("Fill blanks with"), "blanks")]
        self.action = combo(tr("What to do"), actions)
        self.action.setObjectName("action")
        self.value = QLineEdit()
        self.value.setObjectName("value")
        self.value.setAccessibleName(tr("New value"))
        self.banner = Banner()
        self._arrange()
        self.value.setFocus()

    def _scope_box(self, selected_rows: Sequence[int]) -> QComboBox:
        shown = range(len(self._model.shown))
        selected = [each for each in selected_rows if each in shown]
        scopes = [(tr("All {count} rows on show", count=len(shown)), list(shown))]
        if selected:
            place = 0 if len(selected) > 1 else 1
            scopes.insert(place, (tr("The {count} selected rows", count=len(selected)), selected))
        self._rows_of_scope = [rows for _, rows in scopes]
        box = combo(tr("Rows to change"), [(name, index) for index, (name, _) in enumerate(scopes)])
        box.setObjectName("scope")
        return box

    def _column_boxes(self, selected_columns: Sequence[int]) -> dict[int, QCheckBox]:
        """A box for each column that can be edited, by its position in the grid."""
        entry = self._entry
        editable = {position: each for position, each in enumerate(entry.columns) if each.id in entry.editable}
        selected = [position for position in selected_columns if position in editable]
        stepped = [position for position, each in editable.items() if each.id in entry.steps]
        ticked = selected or stepped or list(editable)[:1]
        boxes = {}
        for position, declared in editable.items():
            box = QCheckBox(literal(declared.label))
            box.setChecked(position in ticked)
            box.setObjectName(declared.id)
            boxes[position] = box
        return boxes

    def _arrange(self) -> None:
        boxes = QGridLayout()
        for place, box in enumerate(self.boxes.values()):
            boxes.addWidget(box, *divmod(place, _ACROSS))
        rows = [label(tr("Rows to change"), "muted"), self.scope]
        columns: list[Part] = [label(tr("Columns to change"), "muted"), boxes]
        change = row(self.action, (self.value, 1))
        hint = label(tr("Scaling rounds down to the bidding step."), "hint")
        self.lay_out(*rows, *columns, change, hint, self.banner, accept=(tr("Change them"), self.apply))
        self.setMinimumWidth(440)

    def apply(self) -> None:
        ticked = [position for position, box in self.boxes.items() if box.isChecked()]
        if not ticked:
            self.banner.say(tr("Tick at least one column"), "bad")
            return
        try:
            cells = [(row, position, text) for position in ticked for row, text in self._new_texts(position).items()]
        except BadCell as bad:
            self.banner.say(bad.cause, "bad")
            return
        self._model.enter(cells)
        self.applied.emit(len(cells))
        self.accept()

    def _new_texts(self, position: int) -> dict[int, str]:
        """What goes into one column, by row on show. Raises `BadCell` if the typed value does not suit it."""
        column = self._entry.columns[position]
        model = self._model
        text = self.value.text()
        action = self.action.currentData()
        rows = self._rows_of_scope[self.scope.currentData()]
        values = {row: model.rows[model.shown[row]].get(column.id) for row in rows}
        if action == "scale":
            share = parse(_PERCENT, text)
            if column.kind not in (Kind.NUMBER, Kind.INTEGER):
                return {}
            step = _step_of(self._entry, column)
            return {row: f"{scaled_down(value, share, step):f}" for row, value in values.items() if value}
        if text.strip():
            parse(column, text)
        return {row: text for row, value in values.items() if action == "set" or value is None}
