"""From the welcome screen to a member's statement, by clicks alone."""

import csv
from datetime import date

from tests.reports.statements.books import stated_fen
from vpp_desk.core.charts import Role
from vpp_desk.core.clock import days_between, slot_time
from vpp_desk.ui.charts.day_chart import DayChartView

EVENT_DAY = date(2026, 7, 15)
ACCOUNTS = {"0051001": "示例甲厂", "0051002": "示例乙厂"}


def write_files(folder):
    """Both usually draw 1,000 kW and are awarded 400 from 15:00 to 16:00 at 2.5 yuan. 甲 sheds 400 and 乙 only 200."""
    shed = dict(zip(ACCOUNTS, (400, 200), strict=True))
    load = []
    for account in ACCOUNTS:
        for day in days_between(date(2026, 7, 1), EVENT_DAY):
            load.append(
                [account, day, *(1000 - shed[account] * (day == EVENT_DAY and k // 4 == 15) for k in range(96))]
            )
    tables = {
        "户号": [["户号", "用户名称", "用户类别"], *([account, name, "工业"] for account, name in ACCOUNTS.items())],
        "合同": [
            ["户号", "市场", "开始日期", "结束日期", "套餐", "合同价格", "用户分成比例α(%)", "用户承担考核比例θ(%)"],
            *([account, "四川", "2026-01-01", "2026-12-31", "保底+分成", 1, 80, 60] for account in ACCOUNTS),
        ],
        "事件": [["day", "hour", "clearing_price"], [EVENT_DAY, 15, 2.5]],
        "中标": [["day", "hour", "account", "bid_kw", "award_kw"], *([EVENT_DAY, 15, a, 400, 400] for a in ACCOUNTS)],
        "负荷": [["户号", "日期", *(slot_time(k + 1) for k in range(96))], *load],
    }
    folder.mkdir()
    for name, rows in tables.items():
        with (folder / f"{name}.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(rows)
    return sorted(folder.iterdir())


def test_from_a_new_portfolio_to_each_members_statement(start_ui, tmp_path):
    ui = start_ui
    ui.click("新建档案")
    ui.fill(operator_name="示例虚拟电厂")
    ui.will_choose(tmp_path / "我的 档案.vppdesk")
    ui.click("选择位置并创建")

    ui.click("导入")
    ui.will_choose(*write_files(tmp_path / "七月 数据"))
    ui.click("选择文件…")
    ui.click("下一步")
    ui.click("导入")
    assert (ui.dialog(), ui.session.month) == (None, "2026-07")

    ui.click("响应效果")
    curves = {series.role: curve.getData()[1] for series, curve in ui.find(DayChartView).curves}
    assert (curves[Role.BASELINE][60], curves[Role.ACTUAL][60], curves[Role.ACTUAL][64]) == (2000, 1400, 2000)

    # The pool earns 600 × 2.5 and is assessed (720 − 600) × 2.75; members get 2.2 a kWh, and 乙 bears 60% of the 330.
    ui.click("结算")
    ledger = ui.page.tabs.open("ledger")
    assert list(ledger.figures.values.values()) == ["1,170.00", "1,122.00", "48.00", "1 / 1"]

    ui.click("按用户")
    ui.click_cell(ledger.table, 1, 3)
    steps = ui.dialog().text.toPlainText()
    assert ui.dialog().amount.text() == "880.00 元"
    assert all(words in steps for words in ("2026-07-13", "1 + (2.5 − 1) × 80%", "§8.2"))
    ui.click("关闭")

    ui.click("导出结算单…")
    ui.will_choose(tmp_path / "结算单")
    ui.click("选择文件夹并导出")
    totals = {path.name.split("_")[0]: stated_fen(path) for path in (tmp_path / "结算单").iterdir()}
    assert totals == {"示例甲厂": 88000, "示例乙厂": 24200, "": 117000}  # the operator's has the market's total
