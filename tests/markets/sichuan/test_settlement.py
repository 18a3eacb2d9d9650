"""The month as a whole."""

from tests.markets.sichuan.example import Example


def test_a_month_without_anything():
    settled = Example().settled()
    assert (settled.lines, settled.performance(), settled.operator_details(), settled.event_days) == ([], [], [], [])
