from decimal import Decimal

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication

from vpp_desk.core.grids import Field, Grid
from vpp_desk.ui.views.grid_view import GridView, column_tone


@pytest.fixture
def view(ui):
    view = ui.show(GridView(ui.session, "test"))
    rows = [("=1+1", Decimal("1234.5")), ("007", None), ("乙", Decimal(-20))]
    view.set_grid(Grid("表", [Field("名"), Field("额", 2)], rows), keys="abc")
    return view


def test_a_grid_sorts_by_value_with_blanks_last_and_keeps_its_current_row(ui, view):
    ui.click_cell(view, 0)
    view.table.sortByColumn(1, Qt.SortOrder.AscendingOrder)
    assert ui.cells(view) == [["乙", "-20.00"], ["=1+1", "1,234.50"], ["007", ""]]
    assert view.current_key() == "a"
    ui.enter(view.search, "00")
    assert ui.cells(view) == [["007", ""]]


def test_a_column_tone_marks_its_own_column_only():
    tone = column_tone(1, lambda row: "bad" if row else None)
    assert [tone(0, 1), tone(1, 1), tone(1, 0)] == [None, "bad", None]


def test_copied_text_stays_text_in_excel(view):
    view.copy()
    data = QGuiApplication.clipboard().mimeData()
    assert data.text() == "名\t额\n'=1+1\t1234.50\n007\t\n乙\t-20.00\n"
    assert "<td style='mso-number-format:\"\\@\"'>007</td>" in data.html()
