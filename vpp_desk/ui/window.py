"""The main window: the welcome screen, or the workspace of one portfolio."""

from collections.abc import Callable
from datetime import datetime
from pathlib import Path

from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QMainWindow, QMenu

from vpp_desk.core import clock
from vpp_desk.services import scope
from vpp_desk.store.portfolio import Portfolio
from vpp_desk.ui.jobs import Jobs
from vpp_desk.ui.session import Session
from vpp_desk.ui.workspace import Workspace


class MainWindow(QMainWindow):
    def __init__(self, now: Callable[[], datetime] = clock.now) -> None:
        super().__init__()
        self.now, self.jobs = now, Jobs(self)
        self.session: Session | None = None

    def open_portfolio(self, path: Path) -> None:
        portfolio = Portfolio.open(path)
        self.session = Session(portfolio, *scope.opening_scope(portfolio, self.now().date()), self.now)
        self.workspace = Workspace(self.session, QMenu(self))
        self.setCentralWidget(self.workspace)
        self.session.said.connect(self.statusBar().showMessage)

    def closeEvent(self, event: QCloseEvent) -> None:
        if self.session:
            self.session.close()
