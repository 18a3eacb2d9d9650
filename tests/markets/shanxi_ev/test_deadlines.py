from datetime import datetime

import pytest

from tests.markets.shanxi_ev.build import DAY, NOON, two_stations
from vpp_desk.markets.shanxi_ev.market import MARKET
from vpp_desk.markets.shanxi_ev.tables import NOTICES, PLANS

DAY_AHEAD, LISTING = MARKET.rounds


@pytest.fixture
def source():
    return two_stations()


def test_the_desk_follows_the_round_and_asks_for_next_months_listing(source):
    def due(*now):
        return [
            (task.place.view, task.due) for task in MARKET.tasks(source, datetime(*now)) if task.place.page == "bids"
        ]

    assert due(2026, 8, 18, 9) == [("ev_notices", datetime(2026, 8, 18, 9, 30))]
    source.add(NOTICES, {"day": DAY, "time": NOON, "curtailed_kw": 300})
    assert due(2026, 8, 18, 10) == [(DAY_AHEAD.id, datetime(2026, 8, 18, 14))]
    source.add(NOTICES, {"day": DAY, "time": NOON, "filed_kw": 300})
    assert due(2026, 8, 18, 15) == [(DAY_AHEAD.id, datetime(2026, 8, 19, 12))]
    source.add(PLANS, {"day": DAY, "time": NOON, "account": "A", "increase_kw": 300})
    assert due(2026, 8, 24, 15) == []
    assert due(2026, 8, 25, 15) == [(LISTING.id, datetime(2026, 8, 31, 23, 59))]
