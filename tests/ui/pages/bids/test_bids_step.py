import openpyxl
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit

from tests.ui.pages.bids.scene import at_the_grid, column
from vpp_desk.core.i18n import tr
from vpp_desk.services.bids import advising
from vpp_desk.ui.pages.bids.wizard.flow import Stage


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


def test_the_exported_grid_is_read_back_after_editing(ui, driver, tmp_path):
    ui.will_choose(path := tmp_path / "grid.xlsx")
    ui.click(tr("Export this table to Excel"))
    book = openpyxl.load_workbook(path)
    book.active["C2"] = 90
    book.save(path)
    ui.click("从文件填入")
    assert column(driver, "kw_17") == [90, 0, 120, 170]
