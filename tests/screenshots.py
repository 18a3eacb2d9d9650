"""Retakes docs/images from the demo, at 1366×768: python -m tests.screenshots"""

import os
import tempfile
from pathlib import Path

from PySide6.QtWidgets import QApplication

from tests.ui.driver import DEMO_NOW, Driver
from vpp_desk.services.demo import make_demo
from vpp_desk.ui.app import prepare
from vpp_desk.ui.kit.grid_view import GridView
from vpp_desk.ui.window import MainWindow

IMAGES = Path(__file__).resolve().parents[1] / "docs" / "images"
THIS_MONTH, LAST_MONTH = "2026-10", "2026-09"


def tour(ui):
    """Yields each picture's name once the window shows it."""
    for page_id in ("desk", "members", "load", "bids"):
        ui.open(page_id, THIS_MONTH, "sichuan")
        yield page_id
    ui.open("review", LAST_MONTH)
    ui.click_cell(ui.find(GridView), 1)
    ui.click("显示样本日")
    yield "review"
    ui.open("settlement")
    yield "settlement"
    ui.click_cell(ui.find(GridView), 0, 3)
    yield "explanation"
    ui.click("关闭")
    ui.open("settlement", THIS_MONTH)
    ui.tab("对账")
    yield "reconcile"
    ui.open("settlement", ui.session.source().months_of(ui.session.market.event_table)[0])
    ui.tab("封账与退补")
    yield "closing"
    page = ui.open("calculator", LAST_MONTH)
    yield "calculator"
    page.tabs.open("compare")
    yield "calculator-compare"
    page.tabs.open("replay")
    ui.wait()
    ui.fill(member_gain_pct="90")
    yield "calculator-replay"
    ui.open("settings")
    ui.tab("规则参数与口径")
    yield "settings"


def retake(folder):
    make_demo(folder / "演示档案.vppdesk", DEMO_NOW.date()).close()
    window = MainWindow(lambda: DEMO_NOW)
    window.resize(1366, 768)
    window.show()
    window.open_portfolio(folder / "演示档案.vppdesk")
    ui = Driver(window)
    ui.wait()
    for name in tour(ui):
        ui.wait()
        picture = ui.front().grab().toImage()
        picture.save(str(IMAGES / f"{name}.png"), quality=0)
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.environ.update(VPP_DESK_HOME=scratch, QT_QPA_PLATFORM="offscreen")
        prepare(QApplication([]))
        retake(Path(scratch))
