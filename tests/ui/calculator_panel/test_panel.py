import pytest
from PySide6.QtGui import QColor

from vpp_desk.markets import all_markets
from vpp_desk.ui.kit import dialogs, theme
from vpp_desk.ui.pages.calculator.market_side import CalculatorsView


def shown(ui):
    dialog = dialogs.Dialog(ui.window, "")
    dialog.lay_out((view := CalculatorsView(ui.session), 1))
    dialog.resize(1180, 680)
    dialog.open()
    ui.wait()
    return view


@pytest.mark.parametrize("market", [each for each in all_markets() if each.calculators], ids=lambda each: each.id)
def test_every_calculator_answers_its_example(demo_ui, market):
    demo_ui.session.choose(market.id)
    view = shown(demo_ui)
    for calculator in market.calculators:
        demo_ui.click(str(calculator.title))
        assert view.panel.calculator is calculator and view.panel.answer.figures, demo_ui.words()


def test_the_supply_curve_is_drawn_with_our_bids_picked_out(ui):
    picture = shown(ui).panel.chart.canvas.grab().toImage()
    colours = {picture.pixel(x, y) for x in range(0, picture.width(), 5) for y in range(0, picture.height(), 5)}
    assert {QColor(theme.ACCENT).rgb(), QColor(theme.LINE).rgb()} <= colours


def test_the_answer_follows_the_inputs_and_goes_while_they_are_wrong(ui, qtbot):
    panel = shown(ui).panel
    assert panel.figures.values["出清价格"] == "2.4 元/kWh"
    ui.fill(demand_kw="35000")
    qtbot.waitUntil(lambda: panel.figures.values["出清价格"] == "1.2 元/kWh")
    ui.paste(panel.grids["bids"], "3.5", 1, 4)
    ui.click("计算")
    assert panel.answer is None and not panel.figures.isVisible() and "3.5" in ui.words()


def test_what_was_typed_is_kept_until_the_example_is_asked_for(ui):
    shown(ui)
    ui.fill(demand_kw="35000")
    ui.click("计算")
    ui.click("关闭")
    panel = shown(ui).panel
    assert panel.figures.values["我方中标"] == "12,000 kW"
    ui.click("恢复示例")
    ui.click("恢复示例")
    assert panel.figures.values["我方中标"] == "20,000 kW"


def test_rivals_are_added_from_a_file(ui, tmp_path):
    panel = shown(ui).panel
    (path := tmp_path / "对手.csv").write_text("市场主体,容量,报价\n示例大户,90000,0.5\n", encoding="utf-8")
    ui.will_choose(path)
    ui.click("从文件添加")
    assert (panel.figures.values["出清价格"], panel.figures.values["我方中标"]) == ("0.5 元/kWh", "0 kW")
