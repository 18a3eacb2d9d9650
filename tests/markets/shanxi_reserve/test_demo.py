from decimal import Decimal

from tests.markets.shanxi_reserve.making import DAY, market_yuan
from vpp_desk.markets.interface.market import Sketch
from vpp_desk.markets.shanxi_reserve.market import MARKET


def test_a_sketch_is_one_evening():
    def total(delivered_kw):
        member = Sketch("A", Decimal(10_000), Decimal(delivered_kw), {"package": "fixed", "price": Decimal(5)})
        return market_yuan(MARKET.settle(*MARKET.sketch([member], Decimal(20))))

    assert (total(9500), total(9499)) == (1000, 0)


def test_the_demo_is_one_cancellation_from_void():
    settled = MARKET.settle(MARKET.demo(2026, DAY), "2026-06")
    assert (settled.unsettled, settled.findings[0].code) == ([], "month-at-risk")
    assert {line.item for line in settled.lines} == set(MARKET.items)
