from PySide6.QtWidgets import QLabel

from vpp_desk.ui.pages import PAGES
from vpp_desk.ui.pages.review.quality import QualityView
from vpp_desk.ui.views.view import Tabs


def _built(ui, qtbot):
    window = ui.window
    qtbot.waitUntil(lambda: len(window.workspace.pages) == len(PAGES) and not window.builder.isActive(), timeout=90_000)


def test_pages_built_ahead_read_nothing_until_shown(demo_ui, qtbot):
    window = demo_ui.window
    window.builder.setInterval(0)
    window.prepare_pages()
    _built(demo_ui, qtbot)
    quality = window.workspace.pages["review"].findChild(QualityView)
    assert window.workspace.page_id == "desk"
    assert not quality.table.grid.rows
    demo_ui.open("review")
    demo_ui.tab("基线质量")
    assert quality.isVisible()
    assert quality.table.grid.rows


def test_another_markets_pages_are_built_ahead_too(demo_ui, qtbot):
    window = demo_ui.window
    window.builder.setInterval(0)
    window.prepare_pages()
    _built(demo_ui, qtbot)
    earlier = window.workspace.pages["bids"]
    demo_ui.session.choose("mengxi")
    _built(demo_ui, qtbot)
    assert window.workspace.pages["bids"] is not earlier


def test_a_hidden_tab_claims_no_room(application, qtbot):
    tabs = Tabs()
    qtbot.addWidget(tabs)
    tabs.add("small", "small", QLabel)
    tabs.add("large", "large", lambda: QLabel(minimumWidth=900))
    tabs.show()
    while tabs.build_ahead():
        application.processEvents()
    assert tabs.minimumSizeHint().width() < 900
    tabs.open("large")
    application.processEvents()
    assert tabs.minimumSizeHint().width() >= 900
