from datetime import datetime
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.markets.mengxi.build import DAY, award, flat, pool
from vpp_desk.core.findings import Refused
from vpp_desk.core.source import MemorySource
from vpp_desk.markets.mengxi.calculators.clearing import CLEARING
from vpp_desk.markets.mengxi.calculators.merit_order import Bid, clear
from vpp_desk.markets.mengxi.calculators.recovery import RECOVERY

PERIOD = range(17, 21)


def won(demand_mw, *bids):
    return [list(hours) for hours in clear([Bid(*bid) for bid in bids], PERIOD, dict.fromkeys(PERIOD, demand_mw)).hours]


def test_larger_capacity_goes_first_then_the_earlier_bid():
    assert won(10, (10, 1, 4), (11, 1, 4)) == [[], [17, 18, 19, 20]]
    times = datetime(2026, 7, 14, 13, 1), datetime(2026, 7, 14, 13), None
    assert won(10, *((10, 1, 2, at) for at in times)) == [[19, 20], [17, 18], []]


def test_the_next_bid_is_taken_whole_only_while_an_hour_is_short():
    assert won(10, (10, 1, 4), (9, 1, 4))[1] == []
    assert won(Decimal("10.001"), (10, 1, 4), (9, 1, 4))[1] == [17, 18, 19, 20]


def test_a_bid_ends_with_the_period_and_starts_earlier_for_its_shortest_time():
    assert won(10, (10, 1, 3), (9, 1, 3))[1] == [20]
    assert won(10, (10, 1, 3), (9, 3, 3))[1] == [18, 19, 20]


def test_a_bid_whose_shortest_time_exceeds_the_period_is_passed_over():
    assert won(10, (20, 4, 6), (10, 1, 1)) == [[17, 18, 19, 20], []]
    assert won(10, (20, 5, 6), (10, 1, 1)) == [[], [17]]


@given(st.integers(0, 60), st.lists(st.tuples(st.integers(1, 30), st.integers(1, 5), st.integers(0, 3)), max_size=8))
def test_awards_keep_to_their_bids_and_a_shortage_leaves_no_usable_bid(demand_mw, drawn):
    bids = [Bid(mw, shortest, shortest + more) for mw, shortest, more in drawn]
    cleared = clear(bids, PERIOD, dict.fromkeys(PERIOD, demand_mw))
    for bid, hours in zip(bids, cleared.hours, strict=True):
        if hours:
            assert set(hours) <= set(PERIOD) and bid.shortest_hours <= len(hours) <= bid.longest_hours
        else:
            assert bid.shortest_hours > 4 or min(cleared.cleared_mw.values()) >= demand_mw


def simulate(bids, demands=(), hours="10:00-11:00 18:00-20:00"):
    names = ("bidder", "ours", "bid_mw", "shortest_hours", "longest_hours", "demand_hours")
    rows = [dict(zip(names, bid, strict=False)) for bid in bids]
    return CLEARING.run(MemorySource(), {"demand_hours": hours, "demand_mw": 10}, {"bids": rows, "demands": demands})


def test_the_simulator_clears_each_continuous_period_by_itself():
    answer = simulate([("甲", False, 12, 2, 2), ("乙", True, 6, 1, 2)], [{"hour": 19, "demand_mw": 20}])
    assert [row[1:] for row in answer.grids[1].rows] == [[10, 6, 6, 4], [10, 12, 0, 0], [20, 18, 6, 2]]
    assert [value for _, value in answer.figures] == ["12 MWh", "36 MWh", "6 MWh"]


def test_the_simulator_names_each_row_that_cannot_be_meant():
    bids = [("甲", False, 5, 3, 2), ("甲", False, 5, 1, 1, "10:00-11:00"), ("乙", False, 5, 1, 1, "18:00-19:00")]
    with pytest.raises(Refused) as refusal:
        simulate(bids, [{"hour": 3, "demand_mw": 1}])
    assert [(each.sheet, each.row, each.column) for each in refusal.value.findings] == [
        ("bids", 1, "shortest_hours"),
        ("bids", 2, "bidder"),
        ("bids", 3, "demand_hours"),
        ("demands", 1, "hour"),
    ]


def test_recovered_revenue_is_shared_by_energy_to_the_fen():
    source = award(award(pool("A", "B"), "A", 100), "B", 100).add_load("A", DAY, flat(250))
    source.add_load("B", DAY, flat(750))
    others = {"parties": [{"bidder": "甲", "response_mwh": Decimal(2)}]}
    answer = RECOVERY.run(source, {"recovered_yuan": Decimal(100), "month": "2026-07"}, others)
    assert [[str(row[-1]) for row in grid.rows] for grid in answer.grids] == [["66.67", "33.33"], ["25.00", "8.33"]]
    with pytest.raises(Refused, match="尚不能确定"):
        RECOVERY.run(source.add_load("B", DAY, flat(None)), {"recovered_yuan": 1, "month": "2026-07"}, others)
    with pytest.raises(Refused, match="无法分摊"):
        RECOVERY.run(source, {"recovered_yuan": 1}, {})
