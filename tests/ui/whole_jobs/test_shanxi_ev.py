from openpyxl import load_workbook

from tests.markets.mengxi.build import flat
from tests.markets.shanxi_ev.build import DAY, station
from tests.reports.statements.books import stated_fen, texts
from tests.ui.bidding import run_round
from tests.ui.whole_jobs.exporting import export_statements
from vpp_desk.core.source import MemorySource
from vpp_desk.services.demo.portfolio import save_source


def test_from_listing_and_notice_to_statement(portfolio, request, tmp_path):
    source = station(station(MemorySource(), "A"), "B", member_gain_pct=80)
    save_source(portfolio, source.add_load("A", DAY, flat(400, {51: 100})).add_load("B", DAY, flat(400)))
    ui = request.getfixturevalue("ui")
    listing = {"generator": ["示例风电", "示例光伏"], "listing_price": ["100", "250"], "listed_kw": ["400", "900"]}
    run_round(ui, "shanxi-ev.listing", demand={"month": "2026-08"}, bids=listing)
    notices = run_round(
        ui,
        "shanxi-ev.day_ahead",
        demand={"day": str(DAY), "hours": "12:00-13:00", "curtailed_kw": "600"},
        bids={"confirmed": "是"},
        export=tmp_path / "dispatch.xlsx",
    )
    assert "12:00-13:00  +300 kW" in notices[0].text
    assert ("12:45", 600, 200, 600, 800) in [row[1:] for row in load_workbook(tmp_path / "dispatch.xlsx").active.values]

    # The last quarter hour is void. In the others each adds 75 kWh, bought at 150 and sold at 500 less 150.
    ledger = ui.open("settlement", "2026-08").tabs.open("ledger")
    assert list(ledger.figures.values.values())[:3] == ["90.00", "67.50", "22.50"]
    assert "2023-10-17" in ui.words()
    books = export_statements(ui, tmp_path / "out")
    assert [stated_fen(books[name]) for name in ("示例A", "示例B")] == [3150, 3600]
    words = " ".join(texts(books["示例A"]))
    assert all(each in words for each in ("2023-10-17 到期", "场站响应电费(元)", "示例光伏", "输配电费及基金(元)"))
