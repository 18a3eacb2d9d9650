import pytest
from PySide6.QtCore import Qt, QUrl

from vpp_desk.ui.manual import Manual
from vpp_desk.ui.pages import PAGES


@pytest.mark.parametrize("page_id", PAGES)
def test_f1_opens_the_pages_own_chapter(ui, qtbot, page_id):
    ui.open(page_id)
    ui.window.activateWindow()
    qtbot.waitUntil(ui.window.isActiveWindow)
    ui.press(ui.window, Qt.Key.Key_F1)
    assert ui.dialog(Manual).reader.toPlainText().startswith(str(PAGES[page_id].title))


def test_a_link_turns_to_its_chapter(ui):
    ui.click("使用手册")
    manual = ui.dialog(Manual)
    manual.reader.setSource(QUrl("members.md"))
    assert manual.contents.currentItem().text() == "用户与合同"
