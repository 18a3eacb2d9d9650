from datetime import date
from decimal import Decimal

import pyqtgraph as pg
import pytest
from openpyxl import load_workbook
from PySide6.QtCore import QPointF

from tests.reports.statements.books import fill, texts
from vpp_desk.core.money import show_fen
from vpp_desk.core.portfolio_tables import CONTRACTS
from vpp_desk.markets import all_markets
from vpp_desk.ui.kit import theme


def open_tab(ui, id, title):
    ui.session.write(ui.window, lambda: fill(ui.session.portfolio, ["示例甲", "示例乙"]))
    ui.wait()
    page = ui.open("calculator", "2026-07", "sichuan")
    ui.tab(title)
    return page.tabs.open(id)


def drawn(plot, kind):
    return [item for item in plot.item.items if isinstance(item, kind)]


def bars(plot):
    return [(float(item.opts["y0"][0]), float(item.opts["y1"][0])) for item in drawn(plot, pg.BarGraphItem)]


def figures(view):
    return list(view.figures.values.values())


def numbers(path):
    cells = (cell for sheet in load_workbook(path) for row in sheet.iter_rows() for cell in row)
    return {cell.value for cell in cells if cell.data_type == "n"} - {None}


def test_the_quick_split_follows_what_is_typed_with_no_data_at_all(ui):
    view = ui.open("calculator").tabs.open("quick")
    ui.wait()
    # 1,250 kWh at 2.5. 乙 alone is 250 kW short, the pool 100, each at 2.75; 乙 bears 60% of the pool's charge.
    assert figures(view) == ["2,850.00", "2,585.00", "265.00", "412.50"]
    assert bars(view.plot) == [
        *[(0, 3125), (3125, 2437.5), (2437.5, 2850), (0, 2850)],
        *[(2850, 1640), (1640, 1365), (1365, 265), (0, 265)],
    ]
    middle = view.plot.canvas.mapFromScene(view.plot.item.vb.mapViewToScene(QPointF(0, 1500)))
    assert view.plot.canvas.grab().toImage().pixelColor(middle).name() == theme.GOOD
    ui.paste(view.members, "500", 1, 2)
    ui.fill(market_price="0.8")
    assert figures(view) == ["1,240.00", "1,550.00", "-310.00", "0.00"]
    assert bars(view.plot)[-1] == (0, -310)
    ui.click_cell(view.table, 1, 2)
    assert ui.dialog().amount.text() == "550.00 元"


def test_a_wrong_entry_shows_beside_its_field_and_no_stale_figure_stays(ui):
    view = ui.open("calculator").tabs.open("quick")
    for price in ("3.5", "abc"):
        ui.fill(market_price=price)
        assert price in view.form.fields["market_price"].remark.text()
        assert (figures(view), bars(view.plot)) == (["-"] * 4, [])
    ui.fill(market_price="2")
    ui.paste(view.members, "9", 0, 4)
    assert "9" in view.members.banner.text.text()
    assert figures(view) == ["-"] * 4


def test_packages_are_plotted_with_break_evens_and_losses(ui):
    view = open_tab(ui, "compare", "套餐对比")
    ui.fill(fixed_price="1.8")
    ends = [
        [(line.yData[0], line.yData[-1]) for line in drawn(plot, pg.PlotCurveItem)]
        for plot in (view.member_plot, view.operator_plot)
    ]
    assert ends == [[(500, 1300), (900, 900), (0, 1500)], [(-500, 200), (-900, 600), (0, 0)]]
    assert list(drawn(view.member_plot, pg.ScatterPlotItem)[0].getData()[0]) == [1, 1.8, 2]
    assert [band.getRegion() for band in drawn(view.operator_plot, pg.LinearRegionItem)] == [(0, 1), (0, 1.8)]
    assert "平衡点为 2 元/kWh" in view.conclusions.text()
    ui.tab("各价格下的金额")
    assert ui.cells(view.table)[-1] == ["3", "1,300.00", "900.00", "1,500.00", "200.00", "600.00"]


def test_a_compared_package_becomes_an_offer_and_a_contract(ui, tmp_path):
    open_tab(ui, "compare", "套餐对比")
    ui.menu("生成合同", "固定价格")
    assert "选择一个用户" in ui.dialog().text
    ui.click("关闭")
    ui.fill(member="示例乙")
    ui.will_choose(tmp_path / "offer.xlsx")
    ui.click("导出方案…")
    assert not [text for text in texts(tmp_path / "offer.xlsx") if "γ" in text]  # it was never asked for
    assert {875, 1300} <= numbers(tmp_path / "offer.xlsx")
    assert not {1500, 200, 625} & numbers(tmp_path / "offer.xlsx")  # the market's amount and the margins, at 3 yuan
    ui.menu("生成合同", "固定价格")
    ui.click("保存")
    made = ui.session.source().rows(CONTRACTS, account="A1")[-1]
    assert (made["start"], made["package"], made["price"]) == (date(2026, 10, 15), "fixed", Decimal("1.75"))


def test_a_replay_is_plotted_beside_the_ledger_and_solves_for_terms(ui):
    view = open_tab(ui, "replay", "历史回放")
    version = ui.session.portfolio.version()
    assert figures(view) == ["750.00", "660.00", "90.00"]
    ui.fill(member_gain_pct="50")
    assert bars(view.plot) == [(0, 660), (660, 750), (0, 525), (525, 750)]
    assert ui.cells(view.table)[0] == ["示例乙", "440.00", "350.00", "-90.00"]
    ui.click("求分成比例 α")
    ui.click("填入方案")
    assert (view.inputs.form.fields["member_gain_pct"].text(), figures(view)[2]) == ("75", "112.50")
    ui.click("求等效固定价格")
    ui.click("填入方案")
    assert view.inputs.scenario().terms == {"package": "fixed", "price": Decimal("2.125")}
    assert figures(view)[2] == "112.50"
    ui.click("重置")
    assert (figures(view), ui.session.portfolio.version()) == (["750.00", "660.00", "90.00"], version)


def test_one_members_replay_becomes_an_offer_and_a_contract(ui, tmp_path):
    view = open_tab(ui, "replay", "历史回放")
    ui.fill(member="示例甲", member_gain_pct="90")
    assert figures(view) == ["250.00", "235.00", "15.00"]
    ui.will_choose(tmp_path / "offer.xlsx")
    ui.click("导出方案…")
    words = "\n".join(texts(tmp_path / "offer.xlsx"))
    assert numbers(tmp_path / "offer.xlsx") == {220, 235}
    assert ("α 90%" in words, "示例乙" in words, "运营商收益" in words) == (True, False, False)
    ui.click("生成合同")
    ui.fill(start="2027-01-01", end="2027-12-31")
    ui.click("保存")
    old, new = ui.session.source().rows(CONTRACTS, account="A0")
    assert (old["member_gain_pct"], new["member_gain_pct"], new["member_charge_pct"], new["price"]) == (80, 90, 50, 1)


@pytest.mark.parametrize("market", all_markets(), ids=lambda market: market.id)
def test_every_market_has_every_view(demo_ui, market):
    page = demo_ui.open("calculator", "2026-09", market.id)
    assert len(bars(page.tabs.open("quick").plot)) >= 5
    demo_ui.tab("套餐对比")
    assert len(drawn(page.tabs.open("compare").member_plot, pg.PlotCurveItem)) >= 2
    demo_ui.tab("历史回放")
    ledger = demo_ui.session.settlement().lines
    assert figures(page.tabs.open("replay"))[0] == show_fen(sum(line.amount_fen for line in ledger))
