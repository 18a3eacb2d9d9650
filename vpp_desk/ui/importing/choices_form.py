"""What was understood of a sheet, each part open to correction."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QGridLayout, QLineEdit, QWidget

from vpp_desk.core.cells import BadCell, parse
from vpp_desk.core.columns import ACCOUNT, DAY, Column
from vpp_desk.core.i18n import Words, tr
from vpp_desk.core.tables import Table
from vpp_desk.importing.cells.units import LOAD_UNITS, READING
from vpp_desk.importing.choices import ENDS, LOAD, MULTIPLIER, STARTS, Choices
from vpp_desk.importing.pipeline import SheetResult
from vpp_desk.services.importing.files import table_label
from vpp_desk.ui.kit.widgets import column, combo, holder, label, restyle, row, tooltip

Options = Sequence[tuple[Words, object]]
_ACROSS = 4


def narrow_combo(name: Words) -> QComboBox:
    """One that a long header cannot widen."""
    made = combo(name)
    made.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    made.setMinimumContentsLength(8)
    return made


def offer(box: QComboBox, options: Options, chosen: object) -> None:
    box.clear()
    for text, data in options:
        box.addItem(str(text), data)
    box.setCurrentIndex(max(0, box.findData(chosen)))
    box.view().setMinimumWidth(min(520, box.view().sizeHintForColumn(0) + 24))


class ChoicesForm(QWidget):
    chosen = Signal(object)  # the new `Choices`

    def __init__(self, tables: Sequence[Table], fixed_table: bool) -> None:
        super().__init__()
        self._tables = tables
        self._fixed = fixed_table
        self._choices = Choices()
        self.editors: dict[str, QComboBox | QLineEdit | QCheckBox] = {}
        self._fields: dict[str, QWidget] = {}
        self._add_combo("table", tr("Read as"))
        self._add_combo("series", tr("The load is in"))
        self._add_combo("unit", tr("Unit of the values"))
        self._add_combo("labels", tr("A time marks"))
        for declared in (ACCOUNT, DAY, MULTIPLIER):
            self._add_line(declared)
        self._add_combo("date_order", tr("Order of dates"))
        self._grid = QGridLayout()
        self._grid.setVerticalSpacing(6)
        for at in range(_ACROSS):
            self._grid.setColumnStretch(at, 1)
        spread = self._check_box("spread", tr("Spread hourly or half-hourly load over quarter hours"))
        fill_down = self._check_box("fill_down", tr("A blank account or day means “as above”"))
        self.setLayout(column(self._grid, row(spread, fill_down, None, gap=20)))

    def _add(self, name: str, title: Words, editor: QComboBox | QLineEdit) -> None:
        editor.setObjectName(name)
        self.editors[name] = editor
        self._fields[name] = field = holder(column(label(title, "muted"), editor, gap=2))
        field.setParent(self)

    def _add_combo(self, name: str, title: Words) -> None:
        self._add(name, title, box := narrow_combo(title))
        box.activated.connect(lambda _: self._choose(name, box.currentData()))

    def _add_line(self, declared: Column) -> None:
        self._add(declared.id, declared.label, line := QLineEdit())
        line.setAccessibleName(declared.label)
        line.editingFinished.connect(lambda: self._typed(declared, line))

    def _check_box(self, name: str, title: str) -> QCheckBox:
        self.editors[name] = box = QCheckBox(title)
        box.setObjectName(name)
        box.clicked.connect(lambda checked: self._choose(name, checked))
        return box

    def finish_typing(self) -> None:
        for editor in self.editors.values():
            if isinstance(editor, QLineEdit) and editor.isVisible():
                editor.editingFinished.emit()

    def _typed(self, declared: Column, line: QLineEdit) -> None:
        try:
            value = parse(replace(declared, required=False), line.text())
        except BadCell as bad:
            line.setToolTip(tooltip(bad.cause))
            restyle(line, "invalid", True)
        else:
            self._choose(declared.id, "" if value is None and declared is ACCOUNT else value)

    def _choose(self, name: str, value: Any) -> None:
        changes: dict[str, Any] = {name: ((value,) if value else ()) if name == "series" else value}
        if changes[name] == getattr(self._choices, name):
            return
        if name == "table":
            changes |= {"mapping": {}, "series": ()}
        if name in ("unit", "multiplier") and value:
            changes["overrule"] = True
        self._choices = replace(self._choices, **changes)
        self.chosen.emit(self._choices)

    def show_reading(self, reading: SheetResult) -> None:
        self._choices = reading.choices
        seen = reading.seen
        asked = {finding.code.removeprefix("ask-") for finding in reading.findings}
        is_load = seen.table == LOAD
        units = [(_unit_label(name), name) for name in LOAD_UNITS]
        labels = [(tr("Start: 00:00…"), STARTS), (tr("End: 00:15…"), ENDS)]
        orders = [(tr("Year, month, day"), "ymd"), (tr("Month, day, year"), "mdy"), (tr("Day, month, year"), "dmy")]
        tables = [(table_label(LOAD), LOAD), *((table.label, table.name) for table in self._tables)]
        self._offer("table", tables, seen.table, "table" in asked)
        self._offer(
            "series", [(name, name) for name in seen.series_offered], next(iter(seen.series), ""), "series" in asked
        )
        self._offer("unit", units, seen.unit, "unit" in asked)
        self._offer("labels", labels, seen.labels, "labels" in asked)
        self._offer("date_order", orders, seen.date_order, "date_order" in asked)
        understood = {"account": seen.account, "day": seen.day, "multiplier": seen.multiplier}
        for name, editor in self.editors.items():
            if isinstance(editor, QLineEdit):
                value = getattr(self._choices, name)
                editor.setText(f"{value.normalize():f}" if name == "multiplier" and value else str(value or ""))
                editor.setPlaceholderText(
                    str(understood[name] or (tr("Please enter") if name in asked else tr("From the file")))
                )
                editor.setToolTip("")
            elif isinstance(editor, QCheckBox):
                editor.setChecked(getattr(self._choices, name))
                editor.setVisible(editor.isChecked() or name in asked)
            restyle(editor, "invalid", name in asked)
        table = next((each for each in self._tables if each.name == seen.table), None)
        lacks = {name for name in ("account", "day") if table and name in table.by_id and name not in seen.mapping}
        shown = {"table": not self._fixed, "date_order": bool(seen.date_order) or "date_order" in asked}
        self._arrange([name for name in self._fields if shown.get(name, is_load or name in lacks)])

    def _offer(self, name: str, options: Options, understood: str, asked: bool) -> None:
        box = self.editors[name]
        chosen = getattr(self._choices, name)
        assert isinstance(box, QComboBox)
        chosen = next(iter(chosen), "") if name == "series" else chosen
        found = next((text for text, data in options if data == understood), "") if not chosen else ""
        first = (
            tr("{choice} (detected)", choice=found) if found else tr("Please choose") if asked else tr("From the file")
        )
        offer(box, [(first, ""), *options], chosen)

    def _arrange(self, names: list[str]) -> None:
        for name, field in self._fields.items():
            self._grid.removeWidget(field)
            if name in names:
                self._grid.addWidget(field, *divmod(names.index(name), _ACROSS))
            field.setVisible(name in names)


def _unit_label(name: str) -> str:
    if name == READING:
        return tr("Register readings")
    return tr("{unit} per interval", unit=name) if name.endswith("h") else name
