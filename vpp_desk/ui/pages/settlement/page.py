from vpp_desk.core.i18n import tr
from vpp_desk.ui.kit.view import TabbedPage
from vpp_desk.ui.pages.settlement.ledger import LedgerView
from vpp_desk.ui.session import Session


class SettlementPage(TabbedPage):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.tabs.add("ledger", tr("Ledger"), lambda: LedgerView(session))
