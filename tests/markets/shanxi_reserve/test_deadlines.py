from datetime import datetime

import pytest

from tests.markets.shanxi_reserve.making import DAY, Supplier
from vpp_desk.markets.shanxi_reserve.market import MARKET
from vpp_desk.markets.shanxi_reserve.tables import BIDS

pytestmark = pytest.mark.usefixtures("english")


NOW = datetime(2026, 7, 14, 9)


@pytest.fixture
def pool():
    """A range of 18 MW, and a ramp that reaches 13.5 MW in 15 minutes."""
    return Supplier().member("A").capable()


def test_the_desk_follows_the_bidding_day(pool):
    def due(hour, minute=0):
        tasks = MARKET.tasks(pool, datetime(2026, 7, 14, hour, minute))
        return [(str(task.title).split(" for ")[0], f"{task.due:%H:%M}") for task in tasks if task.place.day == DAY]

    assert due(8) == [("Reserve notice awaited", "08:30"), ("Bid reserve", "09:30")]
    assert "Without a bid, 13 MW is offered at the price cap" in str(MARKET.tasks(pool, NOW)[0].detail)
    pool.add(BIDS, {"day": DAY, "period": 0, "bid_mw": 1, "bid_price": 1})
    assert (due(9), due(17, 30)) == ([("Reserve result awaited", "17:30")], [("Enter the reserve result", "00:00")])
    pool.award()
    assert due(18) == []
