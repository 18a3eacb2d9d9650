from datetime import date

from openpyxl import load_workbook

from tests.markets.shanxi_response.making import DAY, UP_SLOTS, Pool
from tests.reports.statements.books import stated_fen, texts
from tests.ui.bidding import BidDriver, run_round
from tests.ui.whole_jobs.exporting import export_statements
from vpp_desk.core.charts import Role
from vpp_desk.core.clock import days_between
from vpp_desk.core.portfolio_tables import COMBINATIONS
from vpp_desk.services.demo.portfolio import save_source
from vpp_desk.ui.pages.bids.wizard.flow import Stage


def portfolio_of_two():
    """A usually draws 6 MW and B 4. On the day A sheds 3 MW and B 1, but for B's last quarter hour."""
    pool = Pool().member("A", 4500, price=40, member_gain_pct=50).member("B", 1500, package="fixed", price=60).tested(5)
    for day in days_between(date(2026, 5, 15), date(2026, 6, 15)):
        pool.meter("A", 6000, day=day).meter("B", 4000, day=day)
    return pool.meter("A", 6000, dict.fromkeys(UP_SLOTS, 3000)).meter("B", 4000, dict.fromkeys(UP_SLOTS[:-1], 3000))


def test_from_the_monthly_bid_to_each_members_statement(portfolio, request, tmp_path):
    save_source(portfolio, portfolio_of_two())
    ui = request.getfixturevalue("ui")
    fifteenth = [""] * 14 + ["3"] + [""] * 47
    run_round(
        ui,
        "shanxi-response.month",
        demand={"month": "2026-07"},
        bids={"bid_mw": fifteenth, "bid_price": "80"},
        shortcut={"up_price": "150"},
        export=tmp_path / "bid.xlsx",
    )
    bids, members = (list(sheet.values) for sheet in load_workbook(tmp_path / "bid.xlsx"))
    assert bids[-1][1:] == ("正调节", "19:00-21:00", 3, 80)
    assert [(row[0], row[4]) for row in members[-2:]] == [("A", 4500), ("B", 1500)]
    assert {row["end"] for row in portfolio.source().rows(COMBINATIONS)} == {date(2026, 7, 31)}

    notices = run_round(
        ui,
        "shanxi-response.d2",
        demand={"day": str(DAY)},
        bids={"bid_mw": ["2"], "bid_price": ["160"]},
        results={"award_mw": "1", "called_mw": "4"},
    )
    assert "已被调用，请降低负荷 3,000 kW" in notices[0].text

    chart = ui.open("review", "2026-07").tabs.open("event").panel.chart
    curves = {series.role: curve.getData()[1] for series, curve in chart.curves}
    assert (curves[Role.BASELINE][76], curves[Role.TARGET][76], curves[Role.ACTUAL][76]) == (10, 6.8, 6)

    # 4 MW at a weighted 100 earn 800, and the last slot is assessed 100, all of it B's fault.
    # A delivered 7 × 0.75 + 1 MWh, at 70; B 1.75 MWh, at 60.
    ledger = ui.open("settlement").tabs.open("ledger")
    assert list(ledger.figures.values.values())[:3] == ["700.00", "442.50", "257.50"]
    books = export_statements(ui, tmp_path / "out")
    assert [stated_fen(books[name]) for name in ("示例A", "示例B")] == [43_750, 500]
    assert "20:45-21:00" in texts(books["示例B"])


def test_a_ten_day_bid_shows_what_is_won_and_marks_the_limit(demo_ui):
    driver = BidDriver.start(demo_ui, "shanxi-response.ten_day")
    driver.fill(day="2026-10-12")
    driver.forward()
    assert "已随此前的申报锁定" in demo_ui.words(driver.wizard)
    driver.go_to(Stage.BIDS)
    row = driver.row(day=date(2026, 10, 15), direction="up")
    assert (driver.grid.rows()[row]["won_mw"], driver.grid.rows()[row]["room_mw"]) == (4, 12)
    driver.type(row, bid_mw="12.1")
    assert "最多 12 MW" in driver.marks()[row, "bid_mw"]
    driver.close()


def test_a_listing_is_won_at_the_listing_price(demo_ui):
    notices = run_round(demo_ui, "shanxi-response.listing", demand={"day": "2026-10-20"}, bids={"bid_mw": ["", "3"]})
    assert "2026-10-20 11:00-15:00：请做好提高负荷" in notices[0].text
