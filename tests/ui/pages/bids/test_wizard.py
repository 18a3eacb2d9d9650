from datetime import date, datetime

import openpyxl
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QLineEdit

from tests.bidders import DAY, DAY_AHEAD, bidders, store
from tests.ui.bidding import BidDriver, run_round
from vpp_desk.core.curves import curve
from vpp_desk.core.findings import Place
from vpp_desk.core.i18n import tr
from vpp_desk.markets.sichuan.tables import AWARDS, EMERGENCY, EVENTS, RESERVE
from vpp_desk.services.bids import advising, drafting, lookup
from vpp_desk.services.settlement import settling
from vpp_desk.services.tables.records import save_rows
from vpp_desk.store.portfolio import Portfolio
from vpp_desk.ui.calculator_panel.panel import CalculatorPanel
from vpp_desk.ui.pages.bids.wizard.flow import Stage

HOURS = {"hours": "17:00-19:00"}
LIMITS = {"kw_17": ["400", "0", "120", "170"], "kw_18": ["400", "200", "60", "170"]}


@pytest.fixture
def ui(start_ui, portfolio):
    source = bidders().add_load("A1", DAY, curve([1000] * 68 + [700] * 8 + [1000] * 20))
    start_ui.window.open_portfolio(store(portfolio, source).path)
    start_ui.wait()
    return start_ui


def at_the_grid(ui, **demand):
    driver = BidDriver.start(ui, "sichuan.day_ahead")
    driver.fill(**HOURS | demand)
    driver.go_to(Stage.BIDS)
    return driver


@pytest.fixture
def driver(ui):
    driver = at_the_grid(ui)
    driver.set_all(**LIMITS)
    return driver


def column(driver, id):
    return [row[id] for row in driver.grid.rows()]


def ledger(portfolio, month):
    lines = settling.settle(portfolio, "sichuan", month).lines
    return {(line.party, line.item): line.amount_fen for line in lines if line.amount_fen}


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


def test_a_typed_mistake_is_marked_stops_the_bid_and_can_be_lowered(ui, driver):
    ui.click_cell(driver.grid, 2, driver.column("kw_17"))
    ui.press(driver.grid.table, "1")
    editor = ui.find(QLineEdit, within=driver.grid.table)
    ui.qtbot.keyClicks(editor, "30")
    ui.press(editor, Qt.Key.Key_Return)
    ui.press(driver.grid.table, Qt.Key.Key_Return)
    assert driver.step.stage is Stage.BIDS and "50%" in driver.marks()[2, "kw_17"]
    driver.forward()
    assert not driver.forward_button.isEnabled()
    ui.click_cell(driver.step.problems, 0, double=True)
    assert driver.grid.table.currentIndex().row() == 2
    ui.click("调至合规")
    assert column(driver, "kw_17") == [400, 0, 120, 170] and driver.marks() == {}


def test_a_cell_that_cannot_be_read_does_not_pass_as_no_bid(driver):
    driver.type(0, kw_17="4OO")
    driver.forward()
    assert driver.step.stage is Stage.BIDS


def test_the_advice_fills_the_grid_and_leaves_typed_prices(ui):
    driver = at_the_grid(ui)
    bar = driver.step.advice
    assert bar.buttons["balanced"].isChecked() and len(bar.figures.values) == 3 and all(column(driver, "reason"))
    driver.type(0, kw_17="390", price="2.2")
    assert not bar.buttons["balanced"].isChecked() and "表格已修改" in ui.words()
    ui.click("稳健")
    advised = advising.advise(driver.wizard.bid, "cautious").rows
    assert column(driver, "kw_17") == [row["kw_17"] for row in advised] and bar.buttons["cautious"].isChecked()
    assert driver.grid.rows()[0]["price"] * 10 == 22


def test_bulk_edits_follow_the_search_and_can_be_undone(ui, driver):
    ui.enter(ui.find(QLineEdit, "search"), "甲厂")
    ui.click("批量修改")
    ui.fill(action="scale", value="many")
    ui.click("应用修改")
    ui.fill(value="33")
    ui.click("应用修改")
    assert (column(driver, "kw_17"), column(driver, "kw_18")) == ([130, 0, 120, 170], [130, 60, 60, 170])
    ui.click("撤销")
    assert column(driver, "kw_18") == [400, 200, 60, 170]


def test_a_paste_with_headers_finds_its_accounts(ui, driver):
    ui.paste(driver.grid, "户号\t报价\t18:00-19:00\nV1\t3\t50\nX9\t1\t10\nA1\t2\t60\n")
    assert (column(driver, "kw_18"), column(driver, "price")) == ([60, 200, 60, 50], [2, 2, 1, 3])
    assert "已跳过：X9" in ui.words()
    ui.paste(driver.grid, "V1\t10\t10\nA1\t10\t10\n")
    assert column(driver, "kw_17") == [400, 0, 120, 170] and "连同表头" in ui.words()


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


def test_an_earlier_bid_is_copied_from_the_wizard_or_the_list(ui, driver):
    driver.type(0, kw_17="70", price="2")
    driver.go_to(Stage.EXPORT)
    driver.close()
    ui.click("复制为新申报")
    driver.fill(day="2026-10-16")
    driver.go_to(Stage.BIDS)
    assert column(driver, "kw_17") == [70, 0, 120, 170]
    driver.set_all(kw_17="0", price="3")
    ui.click("复制以往申报")
    ui.click("复制其数据")
    assert (column(driver, "kw_17"), column(driver, "price")) == ([70, 0, 120, 170], [2, 2, 1, 1])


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


def test_the_column_layout_is_used_and_kept(ui, driver, tmp_path):
    driver.go_to(Stage.EXPORT)
    table = driver.step.chooser.table
    table.item(1, 1).setText("=用户编号")
    table.item(3, 0).setCheckState(Qt.CheckState.Unchecked)
    ui.click_cell(table, 1, 1)
    ui.click("上移")
    driver.close()
    driver = at_the_grid(ui, day="2026-10-16")
    driver.go_to(Stage.EXPORT)
    header = openpyxl.load_workbook(driver.export(tmp_path / "bid.xlsx")).worksheets[0][1]
    assert [cell.value for cell in header[:4]] == ["=用户编号", "日期", "用户名称", "小时"] and header[
        0
    ].data_type == "s"


def test_notices_are_copied_one_after_another(ui, driver):
    driver.go_to(Stage.EXPORT)
    ui.tab("用户通知")
    for member in ("甲厂", "乙充电"):
        ui.click("复制并转到下一个")
        assert QGuiApplication.clipboard().text().startswith(member)
    assert [row[1] for row in ui.cells(driver.step.notices.members)] == ["已复制", "已复制", ""]


def test_a_result_is_entered_over_two_sittings_and_not_written_twice(ui, driver, portfolio):
    driver.go_to(Stage.RESULT)
    ui.paste(driver.grid, "时段\t户号\t中标容量\t出清价\n18:00-19:00\tA2\t200\t2.5\n")
    driver.forward()
    assert "未中标填 0" in driver.marks()[0, "award_kw"] and not portfolio.source().rows(AWARDS)
    driver.close()
    driver = BidDriver.reopen(ui)
    driver.work_out_awards(undecided="lost")
    driver.go_to(Stage.WINNERS)
    driver.forward()
    assert [(row["account"], row["award_kw"]) for row in portfolio.source().rows(AWARDS) if row["award_kw"]] == [
        ("A2", 200)
    ]
    version = portfolio.version()
    BidDriver.reopen(ui).go_to(Stage.WINNERS)
    assert portfolio.version() == version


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


def test_a_result_file_fills_its_own_columns_only(ui, driver, tmp_path):
    driver.go_to(Stage.RESULT)
    driver.type(0, clearing_price="2")
    (path := tmp_path / "出清结果.csv").write_text("用户编号,时段,中标响应容量\nV1,18,170\nA1,17,400\n", encoding="gbk")
    ui.will_choose(path)
    ui.click("从文件填入")
    assert column(driver, "award_kw") == [400, None, None, None, None, None, 170]
    assert column(driver, "clearing_price")[0] == 2


def test_the_exported_grid_is_read_back_after_editing(ui, driver, tmp_path):
    ui.will_choose(path := tmp_path / "grid.xlsx")
    ui.click(tr("Export this table to Excel"))
    book = openpyxl.load_workbook(path)
    book.active["C2"] = 90
    book.save(path)
    ui.click("从文件填入")
    assert column(driver, "kw_17") == [90, 0, 120, 170]


def test_a_bid_at_the_clearing_price_says_why_its_award_is_blank(ui):
    driver = at_the_grid(ui, hours="17:00-18:00")
    driver.set_all(kw_17=["300", "0", "0"], price=["2", "2", "2"])
    driver.go_to(Stage.RESULT)
    driver.work_out_awards(price_17="2")
    driver.forward()
    assert "申报价等于出清价" in ui.words(driver.step)
