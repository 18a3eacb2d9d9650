from vpp_desk.core.columns import ACCOUNT, DAY
from vpp_desk.core.portfolio_tables import MEMBER_NAME
from vpp_desk.ui.kit.pasting import place_columns

COLUMNS = [ACCOUNT, MEMBER_NAME, DAY]


def test_without_headers_columns_go_in_order_and_the_rest_do_not_fit():
    placed = place_columns([["甲厂", "2026-07-01", "多余"]], COLUMNS, left=1)
    assert list(placed.cells_from(4)) == [(4, 1, "甲厂"), (4, 2, "2026-07-01")]
    assert placed.is_too_wide()


def test_a_blank_beyond_the_last_column_is_no_loss():
    assert not place_columns([["2026-07-01", ""]], COLUMNS, left=2).is_too_wide()


def test_headers_say_where_columns_go_and_unknown_ones_are_named():
    placed = place_columns([["日期", "颜色", "户号"], ["2026-07-01", "红", "007"]], COLUMNS, left=1)
    assert list(placed.cells_from(0)) == [(0, 2, "2026-07-01"), (0, 0, "007")]
    assert placed.unknown_headers == ["颜色"]
