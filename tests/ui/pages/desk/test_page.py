from datetime import datetime

from vpp_desk.core.findings import Place
from vpp_desk.core.money import show_fen
from vpp_desk.core.workdays import Calendar
from vpp_desk.markets.interface.market import Task
from vpp_desk.ui.pages.desk.task_row import TaskRow, timing


def task_row(ui, words):
    return next(each for each in ui.page.findChildren(TaskRow) if each.isVisible() and words in each.title)


def test_an_empty_portfolio_says_what_to_do_first(ui):
    assert "开始使用" in ui.words()
    ui.click(task_row(ui, "添加用户和户号"))
    assert ui.window.workspace.page_id == "members"


def test_the_month_so_far_is_the_ledgers_and_an_obstacle_opens_its_place(demo_ui):
    ui = demo_ui
    settlement = ui.session.settlement()
    assert "开始使用" not in ui.words()
    assert ui.page.figures.values["市场合计(元)"] == show_fen(sum(line.amount_fen for line in settlement.lines))
    assert "10-14 21:30" in ui.words(task_row(ui, "申报 2026-10-15"))
    ui.click(task_row(ui, "未结算"))
    assert ui.window.workspace.page_id == settlement.unsettled[0].place.page


def test_a_deadline_is_counted_in_workdays_and_only_ours_is_overdue():
    def nearness(due, ours=True):
        return timing(Task("", "", Place("desk"), due, ours=ours), datetime(2026, 9, 30, 12), Calendar({}, 2027))[1]

    assert nearness(datetime(2026, 10, 9, 17)) == "还有 2 个工作日"
    assert [nearness(datetime(2026, 9, 30, 12)), nearness(datetime(2026, 9, 30, 11, 59))] == ["今天", "已逾期"]
    assert nearness(datetime(2026, 9, 29), ours=False) == ""


def test_monthly_items_are_only_so_far_until_the_month_is_over(demo_ui):
    def state():
        return {cells[0]: cells[1] for cells in demo_ui.cells(demo_ui.page.days)}["月度科目"]

    assert state() == "暂计"
    demo_ui.open("desk", month="2026-09")
    assert state() == "已结算"
