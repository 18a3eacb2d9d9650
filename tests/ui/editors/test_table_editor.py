from datetime import date

import pytest

from vpp_desk.core.portfolio_tables import ACCOUNTS, EXCLUDED_DAYS
from vpp_desk.services.tables.records import save_rows
from vpp_desk.ui.editors.table_editor import TableEditor
from vpp_desk.ui.kit.entry_grid import EntryGrid
from vpp_desk.ui.views.grid_view import GridView


@pytest.fixture
def editor(ui):
    account = {"account": "007", "member": "<b>示例</b>", "category": "industrial"}
    ui.session.write(ui.window, lambda: save_rows(ui.session.portfolio, ACCOUNTS, [account]))
    return ui.show(TableEditor(ui.session, EXCLUDED_DAYS, all_months=True))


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
