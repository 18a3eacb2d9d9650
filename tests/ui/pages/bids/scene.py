"""What the tests of the bids page share."""

from tests.ui.bidding import BidDriver
from vpp_desk.services.settlement import settling
from vpp_desk.ui.pages.bids.wizard.flow import Stage

HOURS = {"hours": "17:00-19:00"}

LIMITS = {"kw_17": ["400", "0", "120", "170"], "kw_18": ["400", "200", "60", "170"]}


def at_the_grid(ui, **demand):
    driver = BidDriver.start(ui, "sichuan.day_ahead")
    driver.fill(**HOURS | demand)
    driver.go_to(Stage.BIDS)
    return driver


def column(driver, id):
    return [row[id] for row in driver.grid.rows()]


def ledger(portfolio, month):
    lines = settling.settle(portfolio, "sichuan", month).lines
    return {(line.party, line.item): line.amount_fen for line in lines if line.amount_fen}
