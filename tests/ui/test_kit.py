from datetime import date
from decimal import Decimal

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication

from vpp_desk.core.grids import Field, Grid
from vpp_desk.core.portfolio_tables import ACCOUNTS, EXCLUDED_DAYS
from vpp_desk.services.tables.records import save_rows
from vpp_desk.ui.kit.entry_grid import EntryGrid
from vpp_desk.ui.kit.grid_view import GridView
from vpp_desk.ui.kit.table_editor import TableEditor


def shown(ui, widget):
    ui.window.workspace.pages["desk"] = widget
    ui.window.workspace._stack.setCurrentIndex(ui.window.workspace._stack.addWidget(widget))
    ui.wait()
    return widget


@pytest.fixture
def editor(ui):
    account = {"account": "007", "member": "<b>示例</b>", "category": "industrial"}
    ui.session.write(ui.window, lambda: save_rows(ui.session.portfolio, ACCOUNTS, [account]))
    return shown(ui, TableEditor(ui.session, EXCLUDED_DAYS, all_months=True))


@pytest.fixture
def view(ui):
    view = shown(ui, GridView(ui.session, "test"))
    rows = [("=1+1", Decimal("1234.5")), ("007", None), ("乙", Decimal(-20))]
    view.set_grid(Grid("表", [Field("名"), Field("额", 2)], rows), keys="abc")
    return view


def test_a_grid_sorts_by_value_with_blanks_last_and_keeps_its_current_row(ui, view):
    ui.click_cell(view, 0)
    view.table.sortByColumn(1, Qt.SortOrder.AscendingOrder)
    assert ui.cells(view) == [["乙", "-20.00"], ["=1+1", "1,234.50"], ["007", ""]]
    assert view.current_key() == "a"
    ui.enter(view.search, "00")
    assert ui.cells(view) == [["007", ""]]


def test_copied_text_stays_text_in_excel(view):
    view.copy()
    data = QGuiApplication.clipboard().mimeData()
    assert data.text() == "名\t额\n'=1+1\t1234.50\n007\t\n乙\t-20.00\n"
    assert "<td style='mso-number-format:\"\\@\"'>007</td>" in data.html()


def test_rows_are_pasted_corrected_saved_edited_and_traced(ui, editor):
    ui.click("新增")
    grid = ui.find(EntryGrid)
    ui.paste(grid, "户号\t日期\t原因\n007\t2026/7/1\t检修\n008\t2026/7/32\t检修\n")
    ui.click("保存")
    assert "2026/7/32" in ui.words()
    ui.paste(grid, "2026-07-02", 1, 1)
    ui.click("保存")
    assert "档案中没有户号 008" in ui.words()
    ui.paste(grid, "007", 1, 0)
    ui.click("保存")
    assert ui.dialog() is None
    assert ui.cells(editor.view)[1] == ["007", "<b>示例</b>", "2026-07-02", "检修"]

    ui.click_cell(editor.view, 1, double=True)
    ui.fill(day="2026-07-01")
    ui.click("保存")
    assert "已有一行" in ui.words()
    ui.fill(day="2026-07-02", reason="限电")
    ui.click("保存")
    ui.click("变更记录")
    assert [cells[4:7] for cells in ui.cells(ui.find(GridView))] == [
        ["原因", "检修", "限电"],
        ["（新增）", "", "原因 检修"],
    ]
    ui.click("关闭")
    ui.click("删除")
    ui.click("删除")
    assert [row["day"] for row in ui.session.source().rows(EXCLUDED_DAYS)] == [date(2026, 7, 1)]
