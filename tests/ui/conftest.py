import gc

import pytest
from PySide6.QtCore import QEvent

from tests.ui.driver import DEMO_NOW, Driver
from vpp_desk.ui.app import prepare
from vpp_desk.ui.shell.window import MainWindow


@pytest.fixture(scope="session")
def application(qapp):
    prepare(qapp)
    yield qapp
    qapp.clipboard().clear()  # the offscreen platform crashes at exit on data that Python still owns


@pytest.fixture
def start_ui(application, qtbot, monkeypatch):
    """The window at its welcome screen, at 1366×768, with the clock at DEMO_NOW."""
    monkeypatch.setattr("vpp_desk.ui.kit.dialogs.reveal", lambda path: None)
    window = MainWindow(lambda: DEMO_NOW)
    window.resize(1366, 768)
    window.show()
    driver = Driver(window, qtbot, monkeypatch)
    yield driver
    driver.wait()
    window.close()
    window.deleteLater()
    application.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect(1)


@pytest.fixture
def ui(start_ui, portfolio):
    """The window on the `portfolio` fixture."""
    start_ui.window.open_portfolio(portfolio.path)
    start_ui.wait()
    return start_ui


@pytest.fixture
def demo_ui(start_ui, demo):
    """The window on a copy of the demo."""
    start_ui.window.open_portfolio(demo.path)
    start_ui.wait()
    return start_ui
