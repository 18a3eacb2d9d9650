from datetime import datetime
from decimal import Decimal

from tests.markets.shanxi_response.making import DAY
from vpp_desk.markets.interface.market import Sketch
from vpp_desk.markets.shanxi_response.market import MARKET


def test_a_sketch_is_one_window_called_in_full():
    def total(delivered_kw):
        member = Sketch("A", Decimal(5000), Decimal(delivered_kw), {"package": "fixed", "price": Decimal(50)})
        return sum(line.amount_fen for line in MARKET.settle(*MARKET.sketch([member], Decimal(150))).lines)

    assert (total(4000), total(3999)) == (150_000, -150_000)


def test_the_demo_settles_and_shows_every_item():
    source = MARKET.demo(2026, DAY)
    settled = MARKET.settle(source, "2026-06")
    assert not settled.unsettled
    assert {line.item for line in settled.lines} == set(MARKET.items)
    assert not [task for task in MARKET.tasks(source, datetime(2026, 7, 15, 9)) if task.blocking]
