"""The wizard's second step: each sheet as it was understood."""

from dataclasses import replace
from datetime import date
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QListWidget, QListWidgetItem, QStackedWidget, QTabWidget, QWidget

from vpp_desk.core.findings import Severity
from vpp_desk.core.grids import Field, Grid, grid_of
from vpp_desk.core.i18n import tr
from vpp_desk.core.tables import Records
from vpp_desk.importing.pipeline import SheetResult
from vpp_desk.importing.structure.headers import column_letter
from vpp_desk.services.importing.files import Draft, table_label
from vpp_desk.ui.importing.choices_form import ChoicesForm
from vpp_desk.ui.importing.mapping_form import MappingForm
from vpp_desk.ui.kit import theme
from vpp_desk.ui.kit.widgets import Banner, column, holder, label, row, scrolling, split, tooltip
from vpp_desk.ui.session import Session
from vpp_desk.ui.views.grid_view import GridView

if TYPE_CHECKING:
    from vpp_desk.ui.importing.curve_preview import CurvePreview

_ROWS_SHOWN = 200
_COLUMNS_SHOWN = 120
_RESULT, _MAPPING, _RAW = range(3)


class SheetsStep(QWidget):
    chosen = Signal(int, object, bool)  # a sheet's index, its new `Choices`, and whether its likes follow
    left_out = Signal(int, bool)
    problems_wanted = Signal()

    def __init__(self, session: Session, draft: Draft, fixed_table: bool) -> None:
        super().__init__()
        self.draft = draft
        self.curve: CurvePreview | None = None
        self.sheets = QListWidget()
        self.sheets.setAccessibleName(tr("Files"))
        self.sheets.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.sheets.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.sheets.setSpacing(2)
        self.sheets.currentRowChanged.connect(lambda _: self._show_current(moved=True))
        self.alike = QCheckBox(tr("Correct like sheets together"))
        self.alike.setToolTip(tooltip(tr("A correction also applies to the other sheets with the same headers")))
        self.alike.setChecked(True)
        self.included = QCheckBox(tr("Import this sheet"))
        self.included.clicked.connect(lambda checked: self.left_out.emit(self.sheets.currentRow(), not checked))
        self.summary = label(role="heading", wrap=True)
        self.banner = Banner()
        self.form = ChoicesForm(draft.tables, fixed_table)
        self.mapping = MappingForm(draft.tables)
        for each in (self.form, self.mapping):
            each.chosen.connect(
                lambda choices: self.chosen.emit(self.sheets.currentRow(), choices, self.alike.isChecked())
            )
        self.records = GridView(session, "import records", empty=tr("Nothing could be read yet"), bar=False)
        self.raw = GridView(session, "import cells", bar=False)
        self._result = QStackedWidget()
        self.tabs = QTabWidget()
        self._result.addWidget(self.records)
        for page, title in (
            (self._result, tr("As understood")),
            (scrolling(self.mapping), tr("Columns")),
            (self.raw, tr("As in the file")),
        ):
            self.tabs.addTab(holder(layout := column(page)), title)
            layout.setContentsMargins(0, theme.GAP, 0, 0)
        detail = column(row((self.summary, 1), self.included), self.banner, self.form, (self.tabs, 1))
        self.setLayout(column(split(holder(column((self.sheets, 1), self.alike)), holder(detail), (2, 7))))

    def show_draft(self, draft: Draft) -> None:
        first_failed = next((index for index, each in enumerate(draft.readings) if each.failed), None)
        first_read = next((index for index, each in enumerate(draft.readings) if not each.skipped), 0)
        self.draft, current = draft, self.sheets.currentRow()
        self.sheets.blockSignals(True)
        self.sheets.clear()
        for reading in draft.readings:
            tone = _tone(reading)
            icon = theme.icon("file", theme.FAINT) if reading.skipped else theme.tone_icon(tone)
            item = QListWidgetItem(icon, f"{reading.sheet.title}\n{self._state(reading)}")
            item.setToolTip(tooltip(reading.sheet.title))
            self.sheets.addItem(item)
        self.sheets.setCurrentRow(current if current >= 0 else first_read if first_failed is None else first_failed)
        self.sheets.blockSignals(False)
        self.alike.setVisible(len(draft.readings) > 1)
        self.included.setVisible(len(draft.readings) > 1)
        self._show_current(moved=current < 0)

    def _name(self, reading: SheetResult) -> str:
        named = (table.label for table in self.draft.tables if table.name == reading.seen.table)
        return next(named, table_label(reading.seen.table))

    def _state(self, reading: SheetResult) -> str:
        if reading.skipped:
            return tr("Not imported")
        if reading.failed:
            return tr("Needs your attention")
        return f"{self._name(reading)} · {tr('Rows: {count}', count=f'{reading.count:,}')}"

    def _show_current(self, moved: bool) -> None:
        reading = self.draft.readings[self.sheets.currentRow()]
        self.included.setChecked(not reading.skipped)
        self.summary.setText(
            " · ".join(filter(None, (self._name(reading), str(reading.seen.layout), *_extent(reading))))
            or reading.sheet.title
        )
        self.form.show_reading(reading)
        self.mapping.show_reading(reading)
        self._show_findings(reading)
        self._show_result(reading)
        head = [cells[:_COLUMNS_SHOWN] for cells in reading.sheet.head]
        width = max(map(len, head))
        fields = [Field(tr("Row"), 0), *(Field(column_letter(at)) for at in range(width))]
        rows = [[number, *cells, *[""] * (width - len(cells))] for number, cells in enumerate(head, 1)]
        self.raw.set_grid(Grid(reading.sheet.title, fields, rows))
        if any(finding.code == "ask-mapping" for finding in reading.findings):
            self.tabs.setCurrentIndex(_MAPPING)
        elif moved or self.tabs.currentIndex() != _MAPPING:
            self.tabs.setCurrentIndex(_RESULT if reading.count else _RAW)

    def _show_findings(self, reading: SheetResult) -> None:
        listed = sorted(
            reading.findings, key=lambda finding: (-finding.severity, not finding.code.startswith("default"))
        )
        lines = [str(replace(finding, file="", sheet=""))[:220] for finding in listed[:2]]
        if reading.remembered:
            lines.insert(
                0, tr("Your choices for an earlier file with these headers were used; check that they still hold.")
            )
        link = (tr("Show all {count}", count=len(listed)), self.problems_wanted.emit) if len(listed) > 2 else None
        self.banner.say("\n".join(lines), theme.SEVERITY_TONES[listed[0].severity] if listed else "info", link)

    def _show_result(self, reading: SheetResult) -> None:
        if reading.curves:
            if not self.curve:
                from vpp_desk.ui.importing.curve_preview import CurvePreview  # brings pyqtgraph

                self.curve = CurvePreview()
                self._result.addWidget(self.curve)
            self.curve.show_curves(reading.curves)
            self._result.setCurrentWidget(self.curve)
            return
        grid = Grid("", (), ())
        if reading.rows:
            table = reading.rows.records.table
            columns = reading.rows.records.columns
            first = Records(table, {name: values[:_ROWS_SHOWN] for name, values in columns.items()})
            grid = grid_of(table.label, [table.by_id[name] for name in columns], first.rows())
        self.records.set_grid(grid)
        self._result.setCurrentWidget(self.records)


def _tone(reading: SheetResult) -> str:
    worst = max((finding.severity for finding in reading.findings), default=Severity.NOTE)
    return "good" if worst is Severity.NOTE else theme.SEVERITY_TONES[worst]


def _extent(reading: SheetResult) -> list[str]:
    if not reading.curves:
        return [tr("Rows: {count}", count=f"{reading.count:,}")] if reading.rows else []
    first = min(part.day.min() for part in reading.curves)
    last = max(part.day.max() for part in reading.curves)
    return [
        tr("Accounts: {count}", count=f"{len(set(reading.curves[0].accounts)):,}"),
        " – ".join(dict.fromkeys(str(date.fromordinal(day)) for day in (first, last))),
        tr("Account-days: {count}", count=f"{reading.count:,}"),
    ]
