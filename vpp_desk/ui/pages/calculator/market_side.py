"""The chosen market's calculators and clearing simulators, one at a time."""

from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QButtonGroup, QStackedWidget

from vpp_desk.core.i18n import tr
from vpp_desk.markets.interface.calculators import Calculator
from vpp_desk.services.calculator import calculating
from vpp_desk.services.calculator.calculating import Case
from vpp_desk.ui.calculator_panel.panel import CalculatorPanel
from vpp_desk.ui.kit.widgets import STRETCH, EmptyState, button, column, row
from vpp_desk.ui.session import Session
from vpp_desk.ui.views.view import View


class CalculatorsView(View):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.panels: dict[str, CalculatorPanel] = {}
        self._stack = QStackedWidget()
        group = QButtonGroup(self)
        calculators = session.market.calculators
        self._chosen = next(iter(calculators), None)
        choices = [button(each.title, partial(self.choose, each)) for each in calculators]
        for each in choices:
            each.setCheckable(True)
            each.setChecked(each is choices[0])
            group.addButton(each)
        if not calculators:
            self._stack.addWidget(EmptyState("calculator", tr("This market has no calculators of its own"), ""))
        self.setLayout(column(row(*choices, STRETCH, gap=4), (self._stack, 1)))

    @property
    def panel(self) -> CalculatorPanel | None:
        return self.panels.get(self._chosen.id) if self._chosen else None

    def refresh(self) -> None:
        if self._chosen:
            self.choose(self._chosen)

    def choose(self, calculator: Calculator) -> None:
        self._chosen = calculator
        if panel := self.panel:
            self._add(panel)
            panel.run()  # a rule parameter may have changed
        else:
            work = partial(calculating.saved_case, self.session.portfolio, calculator)
            self.session.read(self, work, partial(self._build, calculator))

    def _build(self, calculator: Calculator, saved: Case | None) -> None:
        panel = CalculatorPanel(self.session, calculator, saved or calculating.example(calculator))
        self.panels[calculator.id] = panel
        QTimer.singleShot(1, self, partial(self._add, panel))  # building and showing at once would be a felt pause

    def _add(self, panel: CalculatorPanel) -> None:
        if self._stack.indexOf(panel) < 0:
            self._stack.addWidget(panel)
        if panel is self.panel:
            self._stack.setCurrentWidget(panel)
