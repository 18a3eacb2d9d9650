import pytest

from tests.bidders import DAY, bidders, store
from tests.ui.pages.bids.scene import LIMITS, at_the_grid
from vpp_desk.core.curves import curve


@pytest.fixture
def ui(start_ui, portfolio):
    source = bidders().add_load("A1", DAY, curve([1000] * 68 + [700] * 8 + [1000] * 20))
    start_ui.window.open_portfolio(store(portfolio, source).path)
    start_ui.wait()
    return start_ui


@pytest.fixture
def driver(ui):
    driver = at_the_grid(ui)
    driver.set_all(**LIMITS)
    return driver
