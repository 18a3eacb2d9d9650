"""Both Shanxi markets from an empty portfolio, by clicks alone."""

from datetime import date

from tests.reports.statements.books import stated_fen
from tests.ui.bidding import BidDriver
from tests.ui.whole_jobs.exporting import export_statements
from vpp_desk.core.clock import days_between, slot_time
from vpp_desk.core.portfolio_tables import COMBINATIONS
from vpp_desk.ui.kit.entry_grid import EntryGrid
from vpp_desk.ui.pages.bids.wizard.flow import Stage

DAY = date(2026, 10, 16)


def create(ui, market, folder):
    """Two members who are paid 80% of the market's price, and bear no charges."""
    ui.click("新建档案")
    ui.fill(operator_name="示例虚拟电厂")
    for id, box in ui.dialog().markets.items():
        box.setChecked(id == market)
    ui.will_choose(folder / "山西.vppdesk")
    ui.click("选择位置并创建")
    ui.open("members")
    ui.click("新增户号")
    for account in "AB":
        ui.fill(account=account, member=f"示例{account}", max_kw="6000")
        ui.click("保存")
        ui.click("新增合同")
        ui.fill(price="0", member_gain_pct="80")
        ui.click("保存")
        if account == "A":
            ui.menu("新增", "新增户号")


def add_rows(ui, tab, rows):
    ui.open("bids")
    ui.tab(tab)
    ui.click("新增")
    ui.paste(ui.find(EntryGrid), "\n".join("\t".join(map(str, row)) for row in rows))
    ui.click("保存")


def commit(driver, text):
    driver.go_to(Stage.ACCOUNTS)
    driver.ui.paste(driver.ui.find(EntryGrid), text, 0, 3)
    driver.forward()


def stated(ui, folder):
    ui.open("settlement", "2026-10")
    books = export_statements(ui, folder / "out")
    return [stated_fen(books[name]) for name in ("示例A", "示例B")]


def test_power_response(start_ui, tmp_path):
    ui = start_ui
    create(ui, "shanxi-response", tmp_path)
    driver = BidDriver.start(ui, "shanxi-response.d2")
    driver.forward()
    assert "请在“调节能力测试”中录入" in ui.words()
    driver.close()
    add_rows(ui, "调节能力测试", [("2026-09-01", "正调节", 6, 2)])

    driver = BidDriver.start(ui, "shanxi-response.d2")
    commit(driver, "4500\n1500")
    driver.type(0, bid_mw="4", bid_price="100")
    driver.go_to(Stage.RESULT)
    driver.type(0, award_mw="4")
    driver.go_to(Stage.WINNERS)
    driver.forward()

    days = days_between(date(2026, 8, 15), DAY)
    lines = [["户号", "日期", *(slot_time(slot + 1) for slot in range(96))]]
    lines += [[account, str(day), *["5000"] * 96] for account in "AB" for day in days]
    (tmp_path / "负荷.csv").write_text("\n".join(map(",".join, lines)), encoding="utf-8")
    ui.click("导入")
    ui.will_choose(tmp_path / "负荷.csv")
    for text in ("选择文件…", "下一步", "导入"):
        ui.click(text)
    assert stated(ui, tmp_path) == [48_000, 16_000]  # 8 MWh of standing by at 80, shared three to one


def test_up_reserve(start_ui, tmp_path):
    ui = start_ui
    create(ui, "shanxi-reserve", tmp_path)
    driver = BidDriver.start(ui, "shanxi-reserve.day_ahead")
    driver.fill(upper_mw="8", lower_mw="0", ramp_mw="1")
    for refused in ("0\n0", "6000\n很多"):
        commit(driver, refused)
        assert (driver.step.stage, ui.session.source().rows(COMBINATIONS)) == (Stage.ACCOUNTS, [])
    commit(driver, "6000\n1000")
    assert driver.grid.rows()[0]["bid_mw"] == 7
    driver.back()
    commit(driver, "6000\n2000")
    driver.set_all(bid_price="5")
    driver.go_to(Stage.RESULT)
    driver.work_out_awards(**{f"price_{hour}": "10" for hour in (0, 6, 12, 16, 21)})
    driver.go_to(Stage.WINNERS)
    driver.forward()

    add_rows(ui, "正备用执行记录", [(DAY, slot_time(slot), 0, 0) for slot in range(96)])
    assert stated(ui, tmp_path) == [115_200, 38_400]  # 8 MW × 24 h at 8, shared three to one
