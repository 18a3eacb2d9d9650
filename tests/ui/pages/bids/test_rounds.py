from datetime import date

from tests.bidders import DAY
from tests.ui.bidding import BidDriver
from tests.ui.pages.bids.scene import at_the_grid
from vpp_desk.core.findings import Place
from vpp_desk.markets.sichuan.tables import EMERGENCY
from vpp_desk.ui.pages.bids.wizard.flow import Stage


def test_withdrawing_and_deleting(ui, driver):
    driver.go_to(Stage.EXPORT)
    driver.close()
    assert not ui.button("删除草稿").isEnabled()
    ui.click("撤回")
    ui.click("撤回")
    at_the_grid(ui).close()
    ui.click("删除草稿")
    ui.click("删除草稿")
    assert [row[1] for row in ui.cells(ui.page.tabs.open("rounds").view)] == ["已撤回"]
    assert BidDriver.reopen(ui).forward_button.text() == "完成"


def test_a_place_opens_its_bid_or_starts_one(ui, driver):
    driver.close()
    for day, stage in ((DAY, Stage.BIDS), (date(2026, 10, 16), Stage.DEMAND)):
        ui.session.go(Place("bids", "sichuan.day_ahead", day))
        ui.wait()
        assert (driver.step.stage, driver.wizard.demand["day"]) == (stage, day)
        driver.close()
    ui.session.go(Place("bids", EMERGENCY.name, DAY))
    assert ui.page.tabs.tabText(ui.page.tabs.currentIndex()) == EMERGENCY.label
