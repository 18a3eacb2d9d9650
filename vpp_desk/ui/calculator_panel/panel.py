"""One calculator: its inputs on the left and, worked out as they are typed, its answer on the right."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QTabWidget, QWidget

from vpp_desk.core.columns import Row
from vpp_desk.core.findings import Finding, Refused
from vpp_desk.core.grids import Grid
from vpp_desk.core.i18n import tr
from vpp_desk.markets.interface.calculators import Answer, Calculator
from vpp_desk.services.calculator import calculating
from vpp_desk.services.calculator.calculating import Case
from vpp_desk.ui.calculator_panel.supply_chart import SupplyChart
from vpp_desk.ui.importing.links import rows_from_file
from vpp_desk.ui.kit import dialogs
from vpp_desk.ui.kit.entry_grid import EntryGrid
from vpp_desk.ui.kit.figure_line import FigureLine
from vpp_desk.ui.kit.form import Form
from vpp_desk.ui.kit.widgets import STRETCH, Banner, Part, button, card, column, holder, label, literal, row, split
from vpp_desk.ui.session import Session
from vpp_desk.ui.views.grid_view import GridView

_RUN_AFTER_MS = 300


class CalculatorPanel(QWidget):
    def __init__(self, session: Session, calculator: Calculator, case: Case) -> None:
        super().__init__()
        self.session = session
        self.calculator = calculator
        self.answer: Answer | None = None
        self._typed = False  # an untouched example is not saved, or its rivals would pass for the user's own
        self._timer = QTimer(self, singleShot=True, interval=_RUN_AFTER_MS)
        self._timer.timeout.connect(self.run)
        sides = split(holder(column(*self._inputs())), holder(column(*self._outputs())), (1, 1))
        self.setLayout(column(label(calculator.description, "muted", wrap=True), (sides, 1)))
        self.show_case(case)

    def _inputs(self) -> list[Part]:
        calculator = self.calculator
        self.form = Form(calculator.inputs, across=2 if len(calculator.inputs) in (1, 2, 4) else 3)
        self.form.edited.connect(self._edited)
        self.lists = QTabWidget()
        self.grids = {}
        for each in calculator.listings:
            grid = EntryGrid(f"{calculator.id}.{each.id}", each.columns)
            self.grids[each.id] = grid
            grid.edited.connect(self._edited)
            self.lists.addTab(grid, literal(each.title))
        tools = [
            button(tr("Add from a file"), self.import_file, "import"),
            button(tr("Empty the list"), self.empty, "delete"),
        ]
        actions = (button(tr("Back to the example"), self.reset, "reset"), button(tr("Calculate"), self.run, "play"))
        if not self.grids:
            return [self.form, row(STRETCH, *actions), STRETCH]
        return [self.form, (self.lists, 1), row(*tools, STRETCH, *actions)]

    def _outputs(self) -> list[Part]:
        self.banner = Banner()
        self.figures = FigureLine(3)
        self.chart = SupplyChart()
        self.tables = QTabWidget()
        self.views: list[GridView] = []
        self._details = split(self.chart, self.tables, (1, 1), vertical=True)
        self._results = holder(column(card(self.figures), (self._details, 1)))
        return [self.banner, (self._results, 1000), STRETCH]

    def show_case(self, case: Case) -> None:
        self.form.set_row(case.inputs)
        for id, grid in self.grids.items():
            grid.set_rows(case.listings[id])
        self.run()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        for grid in self.grids.values():
            grid.table.scrollToBottom()  # where the next row is typed

    def reset(self) -> None:
        def forget() -> None:
            self._typed = False
            self.show_case(calculating.example(self.calculator))
            work = partial(calculating.forget_case, self.session.portfolio, self.calculator)
            self.session.write(self, work, refresh=False)

        dialogs.confirm(self, tr("Replace what is entered here with the example?"), tr("Back to the example"), forget)

    def _current_list(self) -> EntryGrid:
        return list(self.grids.values())[self.lists.currentIndex()]

    def empty(self) -> None:
        self._current_list().set_rows([])
        self._edited()

    def import_file(self) -> None:
        grid = self._current_list()

        def add(rows: Sequence[Row]) -> None:
            grid.set_rows([*grid.rows(), *rows])
            self._typed = True
            self.run()

        rows_from_file(self, self.session, grid.model.columns, add)

    def _edited(self) -> None:
        self._typed = True
        self._timer.start()

    def run(self) -> None:
        self._timer.stop()
        inputs = self.form.row()
        calculator = self.calculator
        source = self.session.source()
        problems = [replace(each, sheet=id) for id, grid in self.grids.items() for each in grid.problems()]
        if inputs is None or problems:
            # This goes through `read` so that it replaces any answer that is still on its way.
            self.session.read(self, lambda: problems, self._show_findings)
            return
        case = Case(inputs, {id: grid.rows() for id, grid in self.grids.items()})
        self.session.read(self, lambda: calculator.run(source, case.inputs, case.listings), self._show, self._refused)
        if self._typed:
            work = partial(calculating.save_case, self.session.portfolio, calculator, case)
            self.session.write(self, work, refresh=False)

    def _refused(self, refusal: Refused) -> None:
        self._show_findings(refusal.findings)

    def _show_findings(self, findings: Sequence[Finding]) -> None:
        """Marks the inputs that are wrong, and hides the old answer, which no longer belongs to them."""
        for id, grid in self.grids.items():
            grid.show_findings([each for each in findings if each.sheet == id])
        others = self.form.show_findings([each for each in findings if each.sheet not in self.grids])
        if wrong := next((each.sheet for each in findings if each.sheet in self.grids), None):
            self.lists.setCurrentWidget(self.grids[wrong])
        text = "\n".join(str(each.message) for each in others[:5])
        self.banner.say(text or tr("Complete or correct the marked inputs to see the answer."), "warning")
        self.answer = None
        self._results.hide()

    def _show(self, answer: Answer) -> None:
        self.answer = answer
        hint = tr("Add the rivals' bids at the end of the list, or from a file.")
        self.banner.say(hint if self._lacks_rivals() else "")
        for grid in self.grids.values():
            grid.show_findings(())
        self.figures.show_figures(answer.figures)
        curves = answer.supplies or ([("", answer.supply)] if answer.supply else [])
        self.chart.setVisible(bool(curves))
        if curves:
            self.chart.show_curves(curves)
        self._show_tables(answer.grids)
        self._results.show()

    def _lacks_rivals(self) -> bool:
        if not self.calculator.clears:
            return False
        bids = next(iter(self.grids.values()))
        return all(bid.get("ours") for bid in bids.model.rows)

    def _show_tables(self, grids: Sequence[Grid]) -> None:
        while len(self.views) < len(grids):
            self.views.append(GridView(self.session, f"{self.calculator.id}.answer{len(self.views)}", bar=False))
            self.tables.addTab(self.views[-1], "")
        for index, view in enumerate(self.views):
            self.tables.setTabVisible(index, index < len(grids))
            if index < len(grids):
                self.tables.setTabText(index, literal(grids[index].title))
                view.set_grid(grids[index])
        self.tables.setVisible(bool(grids))
