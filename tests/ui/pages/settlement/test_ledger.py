from datetime import date, datetime
from decimal import Decimal

from PySide6.QtCore import QUrl

from tests.reports.statements.books import fill, stated_fen, texts
from vpp_desk.core.i18n import tr
from vpp_desk.markets import all_markets
from vpp_desk.markets.sichuan.tables import AWARDS
from vpp_desk.services.tables.records import save_rows
from vpp_desk.ui.explanation import show_explanation
from vpp_desk.ui.explanation.document import grids_in
from vpp_desk.ui.jobs import ProgressDialog
from vpp_desk.ui.views.grid_view import GridView


def open_ledger(ui, names=("示例甲", "<b>示例乙")):
    ui.session.write(ui.window, lambda: fill(ui.session.portfolio, names))
    ui.wait()
    return ui.open("settlement", "2026-07", "sichuan").tabs.open("ledger")


def test_an_empty_month_says_what_to_do(ui):
    ui.open("settlement")
    assert "本月没有可结算的内容" in ui.words()


def test_the_total_is_members_plus_operator_by_day_member_and_item(ui):
    view = open_ledger(ui)
    assert list(view.figures.values.values()) == ["750.00", "660.00", "90.00", "1 / 1"]
    assert ui.cells(view.table) == [["2026-07-15", "已结算", "750.00", "660.00", "90.00", "750.00"]]
    ui.click("按用户")
    assert [row[:3] for row in ui.cells(view.table)] == [
        ["运营商", "", "90.00"],
        ["示例甲", "A0", "220.00"],
        ["<b>示例乙", "A1", "440.00"],
    ]
    ui.click("按科目")
    assert ui.cells(view.table) == [["日前响应费用", "750.00", "660.00", "90.00"]]


def test_a_sum_opens_into_its_lines_and_each_line_into_its_steps(ui, tmp_path):
    view = open_ledger(ui)
    ui.click_cell(view.table, 0, 3)
    dialog = ui.dialog()
    assert [row[-1] for row in ui.cells(dialog.listing)] == ["220.00", "440.00"]
    ui.click_cell(dialog.listing, 1)
    assert (dialog.amount.text(), "<b>示例乙" in dialog.heading.text()) == ("440.00 元", True)
    assert "1 + (2.5 − 1) × 80%" in dialog.text.toPlainText()
    assert "§8.2" in dialog.text.toPlainText()
    ui.will_choose(tmp_path / "steps.xlsx")
    ui.click("导出到 Excel")
    assert "1 + (2.5 − 1) × 80%" in texts(tmp_path / "steps.xlsx")


def test_a_line_that_is_not_in_the_ledger_is_said_to_be_absent(ui):
    view = open_ledger(ui)
    show_explanation(view, ui.session, view.month.settlement, "A0", "2026-07-15", "assessment")
    ui.wait()
    assert "没有这笔金额" in ui.dialog().text


def test_a_day_not_settled_is_left_out_and_leads_to_its_fix(ui):
    view = open_ledger(ui)
    award = {"day": date(2026, 7, 16), "hour": 9, "account": "A1", "bid_kw": 100, "award_kw": Decimal(100)}
    ui.session.write(view, lambda: save_rows(ui.session.portfolio, AWARDS, [award]))
    ui.wait()
    assert list(view.figures.values.values()) == ["750.00", "660.00", "90.00", "1 / 2"]
    ui.click("查看原因")
    assert ui.cells(view.table)[0][:3] == ["2026-07-16", "<b>示例乙", "A1"]
    ui.click_cell(view.table, 0, 4)
    assert ui.window.workspace.page_id == view.month.settlement.unsettled[0].place.page != "settlement"


def test_an_awarded_day_still_to_come_is_not_a_fault(ui):
    view = open_ledger(ui)
    award = {"day": date(2026, 7, 16), "hour": 9, "account": "A1", "bid_kw": 100, "award_kw": Decimal(100)}
    ui.session.now = lambda: datetime(2026, 7, 16, 8)
    ui.session.write(view, lambda: save_rows(ui.session.portfolio, AWARDS, [award]))
    ui.wait()
    assert ui.cells(view.table)[1][:2] == ["2026-07-16", tr("Still to come")]
    assert "还有 1 个中标日待执行" in ui.words()
    assert not view.choices["unsettled"].isVisible()
    ui.tab("封账与退补")
    assert [row[1] for row in ui.cells(ui.find(GridView)) if row[0] == "妨碍封账"] == ["2026-07 尚未结束"]
    event = ui.open("review").tabs.open("event")
    ui.enter(event.days, "2026-07-16")
    assert "这一天的响应尚未结束" in ui.words()
    ui.tab("评分卡")
    assert [list(month.event_days) for month in ui.page.tabs.open("scorecards").data.months] == [[date(2026, 7, 15)]]


def test_only_the_selected_member_is_exported(ui, tmp_path):
    view = open_ledger(ui)
    ui.click("按用户")
    ui.click_cell(view.table, 1)
    ui.click("导出结算单…")
    ui.click(ui.dialog().selected)
    ui.will_choose(tmp_path / "out")
    ui.click("选择文件夹并导出")
    assert [stated_fen(path) for path in (tmp_path / "out").iterdir()] == [22000]
    assert "已将 1 个工作簿写入" in ui.dialog().text


def test_every_market_explains_its_amounts_with_tables_and_a_chart(demo_ui):
    ui = demo_ui
    for market in all_markets():
        view = ui.open("settlement", "2026-09", market.id).tabs.open("ledger")
        ui.click_cell(view.table, next(n for n, row in enumerate(ui.cells(view.table)) if row[3]), 3)
        dialog = ui.dialog()
        assert dialog.explanation.amount_fen == dialog.line.amount_fen
        for position, grid in enumerate(grids_in(dialog.explanation)[:1]):
            dialog.text.anchorClicked.emit(QUrl(str(position)))
            assert len(ui.cells(ui.find(GridView))) == len(grid.rows)
            ui.click("关闭")
        ui.tab("负荷曲线")
        assert dialog.chart.legend.keys
        ui.click("关闭")


def test_an_export_can_be_cancelled(ui, tmp_path, monkeypatch):
    open_ledger(ui)
    report = ProgressDialog.report

    def cancel_after_one(dialog, done, total):
        if done == 1:
            dialog._stop.set()
        report(dialog, done, total)

    monkeypatch.setattr(ProgressDialog, "report", cancel_after_one)
    ui.click("导出结算单…")
    ui.will_choose(tmp_path / "out")
    ui.click("选择文件夹并导出")
    assert "已停止" in ui.dialog().text
    assert [stated_fen(path) for path in (tmp_path / "out").iterdir()] == [22000]
