"""A screen reader can say what every input and every button without words is for."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSlider,
    QAbstractSpinBox,
    QComboBox,
    QHeaderView,
    QLineEdit,
    QPlainTextEdit,
    QTabBar,
    QTextEdit,
    QWidget,
)

from tests.ui.bidding import BidDriver
from vpp_desk.markets import all_markets
from vpp_desk.ui.pages import PAGES
from vpp_desk.ui.pages.bids.wizard.flow import Stage

INPUTS = (QAbstractItemView, QAbstractSlider, QAbstractSpinBox, QComboBox, QLineEdit, QPlainTextEdit, QTextEdit)
COMPOSITES = (QAbstractItemView, QAbstractSpinBox, QComboBox, QLineEdit, QTabBar)  # Qt names their parts


def needs_name(widget):
    if isinstance(widget.parent(), COMPOSITES) or isinstance(widget, QHeaderView):
        return False
    if isinstance(widget, QAbstractButton):
        return not widget.text()
    return isinstance(widget, INPUTS) and widget.focusPolicy() != Qt.FocusPolicy.NoFocus


def described(widget):
    return f"{type(widget.parent()).__name__} > {type(widget).__name__} {widget.objectName()}"


def unnamed(ui, within, seen=()):
    """On show now, and behind each tab, however deep."""
    shown = [each for each in within.findChildren(QWidget) if each.isVisible()]
    found = {described(each) for each in shown if needs_name(each) and not each.accessibleName()}
    bars = [each for each in shown if isinstance(each, QTabBar) and each not in seen]
    for bar in bars[:1]:
        for index in range(bar.count()):
            bar.setCurrentIndex(index)
            ui.wait()
            found |= unnamed(ui, within, (*seen, bar))
    return found


def test_the_welcome_screen(start_ui):
    assert unnamed(start_ui, start_ui.window) == set()


@pytest.mark.parametrize("market_id", [each.id for each in all_markets()])
def test_every_page_and_tab(demo_ui, market_id):
    found = set()
    for page_id in PAGES:
        demo_ui.open(page_id, market=market_id)
        found |= unnamed(demo_ui, demo_ui.window)
    assert found == set()


def test_the_bid_wizard(demo_ui):
    driver = BidDriver.start(demo_ui, "sichuan.day_ahead")
    found = set()
    for stage in list(Stage)[:-1]:
        driver.go_to(stage)
        found |= unnamed(demo_ui, driver.wizard)
    assert found == set()
