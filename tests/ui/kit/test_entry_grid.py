import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QTableView

from vpp_desk.core.columns import ACCOUNT, kilowatts
from vpp_desk.core.portfolio_tables import ACCOUNTS, MEMBER_NAME
from vpp_desk.ui.editors.rows_dialog import RowsDialog
from vpp_desk.ui.kit.entry_grid import EntryGrid

HOURS = [kilowatts(f"kw_{hour}", f"{hour}时", f"{hour}h") for hour in range(24)]


@pytest.fixture
def grid(application, qtbot):
    made = EntryGrid("", [ACCOUNT, MEMBER_NAME, *HOURS], {each.id for each in HOURS}, open_ended=False)
    made.set_rows({"account": f"A{n}", "member": "甲厂"} for n in range(60))
    qtbot.addWidget(made)
    made.resize(700, 300)
    made.show()
    made.activateWindow()
    made.table.setFocus()
    qtbot.waitUntil(made.table.hasFocus)
    made.table.setCurrentIndex(made.model.index(0, 2))
    return made


@pytest.fixture
def press(application, qtbot):
    def press_keys(*keys):
        for key in keys:
            qtbot.keyClick(application.focusWidget(), key)
            application.processEvents()

    return press_keys


def test_enter_goes_down_and_tab_goes_to_the_next_cell_that_takes_typing(grid, press):
    press("1", Qt.Key.Key_Return)
    press("2", Qt.Key.Key_Tab)
    press("3", Qt.Key.Key_Return, Qt.Key.Key_Return)
    press("4", Qt.Key.Key_Tab)
    assert [(row["kw_0"], row["kw_1"]) for row in grid.rows()[:4]] == [(1, None), (2, 3), (None, None), (None, 4)]
    grid.table.setCurrentIndex(grid.model.index(0, 25))
    press(Qt.Key.Key_Tab)
    assert grid.table.currentIndex() == grid.model.index(1, 2)


def test_account_and_member_stay_in_sight_and_never_cover_the_cursor(grid, press):
    table = grid.table
    pane = grid.table.pane
    assert not pane.isVisible()
    table.setCurrentIndex(grid.model.index(59, 25))
    assert pane.isVisible() and pane.rowViewportPosition(59) == table.rowViewportPosition(59)
    for _ in range(22):
        press(Qt.Key.Key_Left)
        assert table.visualRect(table.currentIndex()).left() >= pane.width() - 1


def test_an_edit_leaves_rows_that_were_handed_out_alone(grid):
    before = grid.rows()
    grid.fill("5")
    assert before[0]["kw_0"] is None and grid.rows()[0]["kw_0"] == 5


def test_a_pasted_header_line_says_where_columns_go(application):
    grid = EntryGrid("", ACCOUNTS.columns)
    application.clipboard().setText("用户名称\t最大响应能力(kW)\t户号\t最小响应能力(MW)\n甲厂\t1,500\tA1\t2\n")
    grid.paste()
    (row,) = grid.rows()
    assert (row["account"], row["member"], row["max_kw"], row["min_kw"]) == ("A1", "甲厂", 1500, None)
    assert "MW" in grid.banner.text.text()


def test_an_unreadable_cell_moves_up_with_its_row(application):
    grid = EntryGrid("", HOURS[:1])
    grid.model.enter([(0, 0, "1"), (1, 0, "much")])
    grid.table.selectRow(0)
    grid.remove_rows()
    assert grid.model.text(0, 0) == "much" and [each.row for each in grid.problems()] == [1]


def test_accounts_are_pasted_from_the_empty_page_and_edited_together(ui, portfolio):
    page = ui.open("members")
    ui.click("批量粘贴户号…")
    dialog = ui.dialog(RowsDialog)
    ui.paste(dialog.grid, "A1\t甲厂\t工业\nA2\t乙厂\t工业")
    ui.press(dialog, Qt.Key.Key_Escape)
    assert "尚未保存" in ui.dialog().text
    ui.click("取消")
    ui.click(dialog.accept_button)
    ui.find(QTableView, "roster", page).selectAll()
    ui.menu("所选户号", "批量修改资料…")
    ui.paste(ui.dialog().grid, "500\n800", 0, 3)
    ui.click("保存")
    assert {number: each.max_kw for number, each in portfolio.source().accounts.items()} == {"A1": 500, "A2": 800}
    ui.find(QTableView, "roster", page).selectAll()
    ui.menu("所选户号", "批量设置条款")
    period = ui.dialog().form.row()
    assert (period["start"].month, period["start"].day, period["signed_on"]) == (1, 1, None)
