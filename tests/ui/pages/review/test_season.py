import shutil
import subprocess

import pytest
from pyqtgraph import BarGraphItem
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication

from tests.reviewed import MEMBERS, reviewed_source
from vpp_desk.services.demo.portfolio import save_source


@pytest.fixture
def page(portfolio, request):
    save_source(portfolio, reviewed_source())
    return request.getfixturevalue("ui").open("review", "2026-07")


def bars(plot):
    return [item.opts["y1"].tolist() for item in plot.item.items if isinstance(item, BarGraphItem)]


def test_scorecards_add_up_the_season_and_chart_the_chosen_member(page, ui):
    ui.tab("评分卡")
    view = page.tabs.open("scorecards")
    assert ui.cells(view.table)[:2] == [
        ["示例甲厂", "1", "2", "100", "83.3", "3", "3", "574.00", "176.00", "326.00", ""],
        ["示例乙厂", "1", "1", "50", "50.0", "1", "2", "10.24", "139.76", "289.76", ""],
    ]
    assert bars(view.plot) == [[400, 200], [400, 100]]
    ui.click_cell(view.table, 1)
    assert bars(view.plot) == [[200], [100]]
    ui.enter(view.grouping, "按户号")
    assert [row[1] for row in ui.cells(view.table)] == ["01", "02", "03"]


def test_a_scorecard_opens_the_costliest_event(page, ui):
    ui.tab("评分卡")
    ui.click_cell(page.tabs.open("scorecards").table, 0, double=True)
    event = page.tabs.open("event")
    assert (event.days.currentData(), event.ranking.current_key()) == ("2026-07-22", "01")


def test_the_period_ends_with_the_chosen_month(page, ui):
    ui.open("review", "2026-09")
    ui.tab("评分卡")
    view = page.tabs.open("scorecards")
    assert len(ui.cells(view.table)) == 3
    ui.enter(view.periods, "当月 (2026-09)")
    assert (ui.cells(view.table), bars(view.plot)) == ([], [])


def test_the_map_sorts_copies_and_opens_a_cell(page, ui):
    ui.tab("响应全景")
    cells = page.tabs.open("map").map
    assert ui.cells(cells) == [["50", "50", ""], ["50", "50", ""], ["83", "100", "50"]]
    cells.table.horizontalHeader().setSortIndicator(1, Qt.SortOrder.DescendingOrder)
    cells.copy()
    ui.wait()
    assert QGuiApplication.clipboard().text().splitlines()[:2] == [
        "用户\t全期\t07-15\t07-22",
        "示例甲厂\t83.3\t100\t50",
    ]
    ui.enter(cells.search, "乙")
    ui.click_cell(cells, 0, 1)
    event = page.tabs.open("event")
    assert (event.days.currentData(), event.ranking.current_key()) == ("2026-07-15", "02")


def test_the_margin_is_the_same_by_month_market_and_member(page, ui):
    ui.tab("运营商收益")
    view = page.tabs.open("margins")
    assert ui.cells(view.table) == [["2026-07", "960.00", "610.00", "350.00", "36.5", "0"]]
    assert bars(view.plot) == [[610], [350]]
    ui.enter(view.grouping, "market")
    assert (view.scope.currentText(), ui.cells(view.table)[0][3]) == ("全部市场", "350.00")
    ui.enter(view.grouping, "member")
    assert {row[0]: row[3] for row in ui.cells(view.table)} == {
        "示例甲厂": "250.00",
        "示例乙厂": "50.00",
        MEMBERS["03"]: "50.00",
    }


def test_an_erratic_account_is_flagged_and_its_worst_day_drawn(page, ui):
    ui.tab("基线质量")
    view = page.tabs.open("quality")
    rows = ui.cells(view.table)
    assert rows[0][1:3] == ["04", "基线不准"]
    assert [row[2:5] for row in rows[1:]] == [["基线可靠", "0.0", "0.0"]] * 3
    baseline, actual = (curve.getData()[1][64] for _, curve in view.chart.curves)
    assert abs(baseline - actual) > 100


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs poppler-utils")
def test_a_members_report_reads_in_chinese_and_names_no_one_else(page, ui, tmp_path):
    ui.tab("评分卡")
    ui.click_cell(page.tabs.open("scorecards").table, 1)
    ui.will_choose(path := tmp_path / "report.pdf")
    ui.click("用户报告")
    text = subprocess.run(["pdftotext", "-layout", path, "-"], capture_output=True, check=True).stdout.decode()
    for expected in ("响应效果报告", "示例乙厂", "页", "139.76", "289.76", "16:30"):
        assert expected in text
    for secret in ("甲", "丙", "运营商收益", "350.00"):
        assert secret not in text


def test_reports_for_several_members_go_to_a_folder_and_overwrite_nothing(page, ui, tmp_path):
    ui.tab("评分卡")
    page.tabs.open("scorecards").table.table.selectAll()
    (folder := tmp_path / "reports").mkdir()
    ui.will_choose(folder)
    ui.click("用户报告")
    ui.click("用户报告")
    assert [path.read_bytes()[:5] for path in folder.iterdir()] == [b"%PDF-"] * 6
