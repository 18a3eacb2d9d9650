"""Setting or scaling many cells of a grid at once."""

from typing import TYPE_CHECKING

from PySide6.QtWidgets import QCheckBox, QGridLayout, QLineEdit

from vpp_desk.core.cells import BadCell, parse
from vpp_desk.core.columns import Column, Kind, percent
from vpp_desk.core.i18n import tr
from vpp_desk.markets.interface.entries import scaled_down
from vpp_desk.ui.kit import dialogs
from vpp_desk.ui.kit.widgets import Banner, combo, label, literal, row

if TYPE_CHECKING:
    from vpp_desk.ui.pages.bids.wizard.keyed_grid import KeyedGrid

_PERCENT = percent("percent", "比例", "Percentage", required=True, high=1000)
_ACROSS = 4


class BulkEditDialog(dialogs.Dialog):
    """It starts from the selection: its rows if there are several, and its columns."""

    def __init__(self, grid: "KeyedGrid") -> None:
        super().__init__(grid, tr("Edit in bulk"))
        self.grid = grid
        shown = range(len(grid.model.shown))
        rows, columns = grid.table.selected_block()
        rows = [each for each in rows if each in shown]
        scopes = [(tr("All {count} rows on show", count=len(shown)), list(shown))]
        if rows:
            scopes.insert(0 if len(rows) > 1 else 1, (tr("The {count} selected rows", count=len(rows)), rows))
        self._scopes = [positions for _, positions in scopes]
        self.scope = combo(tr("Rows to change"), [(name, index) for index, (name, _) in enumerate(scopes)])
        actions = [(tr("Set to"), "set"), (tr("Scale to (%)"), "scale"), (tr("Fill blanks with"), "blanks")]
        self.action = combo(tr("What to do"), actions)
        self.value = QLineEdit()
        self.banner = Banner()
        for name, widget in (("scope", self.scope), ("action", self.action), ("value", self.value)):
            widget.setObjectName(name)
        self.value.setAccessibleName(tr("New value"))
        editable = [at for at, each in enumerate(grid.entry.columns) if each.id in grid.entry.editable]
        stepped = [at for at in editable if grid.entry.columns[at].id in grid.entry.steps]
        ticked = [at for at in columns if at in editable] or stepped or editable[:1]
        self.boxes = {at: QCheckBox(literal(grid.entry.columns[at].label)) for at in editable}
        boxes = QGridLayout()
        for place, (at, box) in enumerate(self.boxes.items()):
            box.setChecked(at in ticked)
            box.setObjectName(grid.entry.columns[at].id)
            boxes.addWidget(box, *divmod(place, _ACROSS))
        self.lay_out(
            label(tr("Rows to change"), "muted"),
            self.scope,
            label(tr("Columns to change"), "muted"),
            boxes,
            row(self.action, (self.value, 1)),
            label(tr("Scaling rounds down to the bidding step."), "hint"),
            self.banner,
            accept=(tr("Change them"), self.apply),
        )
        self.setMinimumWidth(440)
        self.value.setFocus()

    def apply(self) -> None:
        columns = [at for at, box in self.boxes.items() if box.isChecked()]
        if not columns:
            self.banner.say(tr("Tick at least one column"), "bad")
            return
        try:
            cells = [cell for at in columns for cell in self._cells(at, self.grid.entry.columns[at])]
        except BadCell as bad:
            self.banner.say(bad.cause, "bad")
            return
        self.grid.model.enter(cells)
        self.grid.news.say(tr("{count} cells were changed.", count=len(cells)), "good")
        self.accept()

    def _cells(self, at: int, column: Column) -> list[tuple[int, int, str]]:
        model = self.grid.model
        text = self.value.text()
        action = self.action.currentData()
        held = {each: model.rows[model.shown[each]].get(column.id) for each in self._scopes[self.scope.currentData()]}
        if action == "scale":
            share = parse(_PERCENT, text)
            step = self.grid.step_of(column)
            numbers = held.items() if column.kind in (Kind.NUMBER, Kind.INTEGER) else ()
            return [(each, at, f"{scaled_down(value, share, step):f}") for each, value in numbers if value]
        if text.strip():
            parse(column, text)
        return [(each, at, text) for each, value in held.items() if action == "set" or value is None]
