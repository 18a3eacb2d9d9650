from datetime import date

from tests.markets.shanxi_ev.build import DAY, PLAIN, day_of, settle
from vpp_desk.markets.shanxi_ev.market import MARKET
from vpp_desk.markets.shanxi_ev.tables import ADVANCES


def test_advances_are_set_against_what_was_earned():
    advances = ({"day": day, "account": "A", "advanced_yuan": 10} for day in (date(2026, 7, 31), DAY))
    source = day_of(PLAIN).add(ADVANCES, *advances)
    assert [grid.rows[0] for grid in MARKET.statistics(source, "2026-08")[1:]] == [
        ["A", 10, 14, 4],
        ["A", 20, 14, -6],
    ]
    assert settle(source).details(["A"])[-1].rows[0] == ["A", 10, 14, 4]


def test_a_void_slot_costs_every_station_but_is_scored_by_its_own_increase():
    scores = settle(day_of(PLAIN, (400, 100, 100))).performance()
    assert [(each.delivered_wh, each.valid_intervals, each.lost_fen) for each in scores] == [
        (100_000, 0, 2000),
        (0, 0, 2000),
    ]
