from PySide6.QtGui import QAction
from PySide6.QtWidgets import QCalendarWidget, QComboBox, QTableView

from vpp_desk.core.portfolio_tables import CONTRACTS
from vpp_desk.ui.kit import dialogs
from vpp_desk.ui.kit.form import Form
from vpp_desk.ui.views.view import Tabs


def test_the_calendar_shows_all_six_weeks(start_ui):
    dialog = dialogs.Dialog(start_ui.window, "")
    form = Form([CONTRACTS.by_id["start"]])
    dialog.lay_out(form)
    dialog.show()
    form.fields["start"].editor.findChild(QAction).trigger()
    start_ui.wait()
    days = form.findChild(QCalendarWidget).findChild(QTableView)
    last = days.model().index(days.model().rowCount() - 1, days.model().columnCount() - 1)
    assert days.viewport().rect().contains(days.visualRect(last))
    form.findChild(QCalendarWidget).close()


def test_a_combo_beside_the_tabs_stays_whole_when_it_is_filled(start_ui):
    dialog = dialogs.Dialog(start_ui.window, "")
    tabs = Tabs()
    choices = QComboBox()
    choices.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
    tabs.add("one", "one", QTableView)
    tabs.setCornerWidget(choices)
    dialog.lay_out(tabs)
    dialog.resize(700, 300)
    dialog.show()
    start_ui.wait()
    choices.addItem("a section with a rather long title")
    start_ui.wait()
    assert choices.width() >= choices.sizeHint().width()
    assert tabs.rect().contains(choices.geometry())
