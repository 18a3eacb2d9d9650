from datetime import date

from vpp_desk.markets.shanxi_ev.market import MARKET


def test_the_pilot_is_labelled_expired():
    assert MARKET.not_in_force(date(2023, 10, 1), date(2023, 10, 17)) is None
    assert "2023-10-17" in str(MARKET.not_in_force(date(2023, 10, 1), date(2023, 10, 18)))
