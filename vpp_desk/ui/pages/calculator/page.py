"""The calculator page's tabs."""

from PySide6.QtWidgets import QWidget

from vpp_desk.core.i18n import tr
from vpp_desk.ui.pages.calculator.compare import CompareView
from vpp_desk.ui.pages.calculator.quick import QuickView
from vpp_desk.ui.pages.calculator.replay import ReplayView
from vpp_desk.ui.session import Session
from vpp_desk.ui.views.view import TabbedPage


class CalculatorPage(TabbedPage):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.tabs.add("quick", tr("Quick split"), lambda: QuickView(session))
        self.tabs.add("compare", tr("Compare packages"), lambda: CompareView(session))
        self.tabs.add("replay", tr("Replay real months"), lambda: ReplayView(session))
        if session.market.calculators:
            self.tabs.add("market", tr("Market calculators"), self._market_calculators)

    def _market_calculators(self) -> QWidget:
        from vpp_desk.ui.pages.calculator.market_side import CalculatorsView

        return CalculatorsView(self.session)
