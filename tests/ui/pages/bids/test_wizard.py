from datetime import datetime

import openpyxl
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit

from tests.bidders import DAY, DAY_AHEAD
from tests.ui.bidding import BidDriver, run_round
from tests.ui.pages.bids.scene import HOURS, at_the_grid, column, ledger
from vpp_desk.markets.sichuan.tables import EMERGENCY, EVENTS, RESERVE
from vpp_desk.services.bids import drafting, lookup
from vpp_desk.services.tables.records import save_rows
from vpp_desk.store.portfolio import Portfolio
from vpp_desk.ui.calculator_panel.panel import CalculatorPanel
from vpp_desk.ui.pages.bids.wizard.flow import Stage


def test_day_ahead_from_the_demand_to_awards_that_settle(ui, portfolio, tmp_path):
    notices = run_round(
        ui,
        "sichuan.day_ahead",
        demand={"hours": "17:00-18:00"},
        bids={"kw_17": ["300", "100", "0"], "price": ["1", "2.5", "1"]},
        shortcut={"price_17": "2"},
        export=tmp_path / "bid.xlsx",
    )
    exported = list(openpyxl.load_workbook(tmp_path / "bid.xlsx").worksheets[0].values)
    assert [row[1:] for row in exported[1:]] == [
        ("A1", "甲厂", "成都", "17:00-18:00", 300, 1),
        ("C1", "乙充电", "绵阳", "17:00-18:00", 100, 2.5),
    ]
    assert "平均负荷不高于 700 kW，最大负荷不超过 1,000 kW" in notices[0].text and len(notices) == 1
    # 300 kWh at 2, of which the member has 1 + (2 − 1) × 50%.
    assert ledger(portfolio, "2026-10") == {("A1", "response_fee"): 450_00, ("operator", "response_fee"): 150_00}
    assert ui.cells(ui.page.tabs.open("rounds").view)[0][1] == "已录入结果"


def test_reserve_from_the_demand_to_awards_that_settle(ui, portfolio):
    prices = {"price_17": "3", "price_18": "3", "undecided": "won"}
    run_round(ui, "sichuan.reserve", HOURS, {"price": ["3", "4", "4", "4"]}, shortcut=prices)
    assert ledger(portfolio, "2026-11") == {("A1", "reserve_fee"): 960_00, ("operator", "reserve_fee"): 240_00}


def test_an_emergency_call_is_paid_once_it_is_confirmed(ui, portfolio):
    save_rows(portfolio, EVENTS, [{"day": DAY, "hour": 17, "clearing_price": 2}])
    save_rows(
        portfolio, RESERVE, [{"month": "2026-10", "hour": 18, "account": "V1", "reserve_kw": 80, "reserve_price": 0}]
    )
    driver = BidDriver.start(ui, "sichuan.emergency")
    driver.fill(day=str(DAY), **HOURS)
    driver.go_to(Stage.BIDS)
    assert column(driver, "account")[0] == "V1" and "没有日前出清价格" in driver.marks()[0, "kw_18"]
    driver.type(1, kw_17="300")
    driver.back()
    driver.back()
    driver.fill(clearing_price="3")
    driver.go_to(Stage.RESULT)
    assert [(row["account"], row["clearing_price"]) for row in portfolio.source().rows(EMERGENCY)] == [
        ("A1", 2),
        ("V1", 3),
    ]
    assert ledger(portfolio, "2026-10") == {}
    driver.type(driver.row(account="A1"), confirmed_kw="280")
    driver.go_to(Stage.WINNERS)
    assert ledger(portfolio, "2026-10") == {("A1", "emergency_fee"): 56_00}
    assert "56.00 元" in driver.step.notices.text.toPlainText()


def test_a_mistake_in_the_demand_shows_at_its_field(ui):
    driver = BidDriver.start(ui, "sichuan.day_ahead")
    driver.fill(regions="乐山")
    driver.forward()
    assert driver.step.stage is Stage.DEMAND and "没有户号位于“乐山”" in ui.words()
    driver.fill(regions="成都")
    driver.forward()
    assert ui.cells(driver.step.view)[0] == ["C1", "乙充电", "不能参与", "不在需求地区内"]
    ui.click_cell(driver.step.view, 0, double=True)
    assert driver.wizard is None and ui.window.workspace.page_id == "members"


def test_with_nobody_to_bid_it_goes_no_further_and_leaves_no_draft(start_ui, portfolio):
    start_ui.window.open_portfolio(portfolio.path)
    start_ui.wait()
    driver = BidDriver.start(start_ui, "sichuan.day_ahead")
    driver.forward()
    assert not driver.forward_button.isEnabled() and "先在“用户与合同”" in start_ui.words()
    driver.close()
    assert lookup.saved_bids(portfolio, [DAY_AHEAD]) == []


def test_a_draft_survives_back_and_closing(ui, driver):
    driver.type(0, kw_17="55")
    driver.back()
    driver.back()
    driver.go_to(Stage.BIDS)
    assert column(driver, "kw_17")[0] == 55
    driver.type(3, price="2.75")
    rows = driver.grid.rows()
    driver.close()
    driver = BidDriver.reopen(ui)
    assert [row | {"reason": str(row["reason"])} for row in rows] == driver.grid.rows()
    assert (0, "kw_17") in driver.marks()
    driver.back()
    driver.back()
    assert ui.find(QLineEdit, "hours").text() == "17:00-19:00"


def test_a_draft_is_in_the_file_without_closing(driver, portfolio, qtbot, tmp_path):
    driver.type(0, kw_17="70")
    qtbot.waitUntil(lambda: drafting.reopen(portfolio, DAY_AHEAD, 1).rows[0]["kw_17"] == 70)
    (copy := tmp_path / "after-a-crash.vppdesk").write_bytes(portfolio.path.read_bytes())
    with Portfolio.open(copy) as crashed:
        assert drafting.reopen(crashed, DAY_AHEAD, 1).rows[0]["kw_17"] == 70


def test_a_double_click_submits_once_and_there_is_no_way_back(ui, driver, portfolio):
    driver.go_to(Stage.REVIEW)
    submit = driver.forward_button
    for _ in range(2):
        ui.qtbot.mouseClick(submit, Qt.MouseButton.LeftButton)
    ui.wait()
    assert ui.dialog() is driver.wizard and driver.step.stage is Stage.EXPORT
    assert not ui.button("上一步").isEnabled()


def test_a_late_bid_is_kept_only_as_a_record(ui):
    ui.session.now = lambda: datetime(2026, 10, 14, 21, 31)
    driver = at_the_grid(ui)
    assert "申报已于 2026-10-14 21:30 截止" in ui.words()
    driver.go_to(Stage.REVIEW)
    driver.forward()
    ui.click("取消")
    assert driver.step.stage is Stage.REVIEW


def test_the_bid_is_cleared_against_rivals_who_are_remembered(ui, driver):
    driver.go_to(Stage.REVIEW)
    ui.click("模拟出清")
    panel = ui.find(CalculatorPanel)
    ui.fill(demand_kw="1000")
    ui.paste(panel.grids["bids"], "示例对手\t否\t\t5000\t1.5\n", 7)
    ui.click("计算")
    assert (panel.figures.values["出清价格"], panel.figures.values["我方中标"]) == ("1.5 元/kWh", "630 ~ 690 kW")
    ui.click("关闭")
    driver.back()
    driver.forward()
    ui.click("模拟出清")
    assert [row["bidder"] for row in ui.find(CalculatorPanel).grids["bids"].rows() if not row["ours"]] == ["示例对手"]
