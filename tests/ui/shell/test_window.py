import sys

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QWidget

from vpp_desk.core.portfolio_tables import ACCOUNTS
from vpp_desk.services.tables.records import save_rows
from vpp_desk.store.backups import backups_of
from vpp_desk.ui.shell import faults


def test_a_new_portfolio_shows_only_its_market_and_is_offered_again(start_ui, tmp_path):
    ui = start_ui
    path = tmp_path / "我的 档案.vppdesk"
    ui.click("新建档案")
    ui.click("选择位置并创建")
    assert ui.dialog().form.fields["operator_name"].editor.property("invalid")
    ui.fill(operator_name="示例公司")
    ui.click("四川需求响应")
    ui.click("蒙西需求响应")
    ui.will_choose(path)
    ui.click("选择位置并创建")
    assert (ui.session.market_id, ui.window.workspace.markets.count()) == ("mengxi", 1)
    assert ui.session.source().operator["operator_name"] == "示例公司"
    ui.menu("档案", "关闭档案")
    ui.click("我的 档案")
    assert ui.session.portfolio.path == path


def test_a_new_portfolio_never_replaces_a_file(start_ui, portfolio):
    before = portfolio.path.read_bytes()
    start_ui.click("新建档案")
    start_ui.fill(operator_name="示例公司")
    start_ui.will_choose(portfolio.path)
    start_ui.click("选择位置并创建")
    assert portfolio.path.name in start_ui.words()
    assert (start_ui.session, portfolio.path.read_bytes()) == (None, before)


def test_the_demo_opens_from_the_welcome_screen(start_ui):
    start_ui.click("体验演示")
    assert start_ui.session.month == "2026-10"
    assert len(start_ui.session.source().accounts) > 60


def test_a_file_that_is_no_portfolio_leaves_the_open_one_open(ui, tmp_path):
    (path := tmp_path / "x.vppdesk").write_text("户号")
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path))])
    drop = QDropEvent(
        QPointF(), Qt.DropAction.CopyAction, data, Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier
    )
    ui.window.dropEvent(drop)
    ui.wait()
    assert "x.vppdesk" in ui.words()
    assert ui.session.portfolio.path.name == "test.vppdesk"


def test_another_programs_change_shows_and_the_day_is_backed_up_once(ui, portfolio):
    ui.open("members")
    save_rows(portfolio, ACCOUNTS, [{"account": "1", "member": "示例", "category": "industrial"}])
    ui.session.notice_outside_changes(ui.window)
    ui.wait()
    assert "还没有用户" not in ui.words()
    for _ in range(2):
        ui.window.back_up()
        ui.wait()
    assert len(backups_of(portfolio.path)) == 1


@pytest.mark.qt_no_exception_capture
def test_an_unexpected_error_keeps_what_was_typed_and_logs_nothing_private(ui, monkeypatch):
    def fail(portfolio, row):
        raise ValueError(row["response_phone"])

    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    monkeypatch.setattr("vpp_desk.services.members.accounts.add_account", fail)
    faults.catch_faults(ui.window)
    ui.open("members")
    ui.click("新增户号")
    ui.fill(account="1", member="示例", response_phone="000" + "-5550")
    ui.click("保存")
    assert "意外错误" in ui.words()
    log = faults.log_path().read_text(encoding="utf-8")
    assert "ValueError" in log and "account_forms.py" in log and "000-5550" not in log
    ui.click("关闭")
    assert ui.find(QWidget, "response_phone").text() == "000-5550"
