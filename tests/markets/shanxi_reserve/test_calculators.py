from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from vpp_desk.core.findings import Refused
from vpp_desk.core.source import MemorySource
from vpp_desk.markets.common.clearing import offer
from vpp_desk.markets.shanxi_reserve.calculators import ALLOCATION, CLEARING, DEMAND, SPOT_LIMIT
from vpp_desk.markets.shanxi_reserve.calculators.auction import Supplier, clear, zonal_prices

pytestmark = pytest.mark.usefixtures("english")


def supplier(mw, price, zone="", range_mw=None):
    return Supplier(offer(mw, price), Fraction(mw if range_mw is None else range_mw), zone)


def run(calculator, listings=None, **inputs):
    given = {each.id: each.example for each in calculator.listings} | (listings or {})
    return calculator.run(MemorySource(), calculator.example | inputs, given)


def figures(answer):
    return {str(label): str(value) for label, value in answer.figures}


@pytest.mark.parametrize(
    ("demand", "taken", "price"), [(50, [50, 0, 0], 5), (70, [50, 15, 5], 9), (0, [0, 0, 0], None)]
)
def test_the_dearest_accepted_bid_sets_the_price_and_ties_share_by_capacity(demand, taken, price):
    cleared = clear([supplier(50, 5), supplier(30, 9), supplier(10, 9)], Fraction(demand), {}).cleared
    assert (cleared.taken, cleared.price) == (taken, price)


@pytest.mark.parametrize(
    ("south_price", "minimum", "taken", "price"),
    [(15, 30, [70, 30], 15), (10, 20, [50, 50], 10), (10, 80, [20, 80], 10), (15, 0, [100, 0], 10)],
    ids=["a dear zone", "a minimum that does not bind leaves a tie alone", "one that does", "none"],
)
def test_a_zones_minimum_is_met(south_price, minimum, taken, price):
    cleared = clear([supplier(100, 10), supplier(100, south_price, "south")], Fraction(100), {"south": minimum}).cleared
    assert (cleared.taken, cleared.price) == (taken, price)


def test_meeting_one_minimum_may_make_another_bind():
    offers = [supplier(60, 1), supplier(50, 5, "north"), supplier(50, 9, "south")]
    assert clear(offers, Fraction(100), {"north": 30, "south": 25}).cleared.taken == [45, 30, 25]


def test_a_zone_that_cannot_meet_its_minimum_is_reported():
    result = clear([supplier(100, 1), supplier(10, 9, "south")], Fraction(50), {"south": 25, "east": 5})
    assert (result.cleared.taken, result.zones_short_mw) == ([40, 10], {"south": 15, "east": 5})


def test_a_shortage_is_forced_by_unused_range_and_a_bid_of_zero_sets_no_price():
    offers = [supplier(40, 5, range_mw=60), supplier(30, 12, range_mw=30), supplier(0, 20, range_mw=60)]
    result = clear(offers, Fraction(90), {})
    assert (result.forced_mw, result.cleared.price, result.unmet_mw) == ([5, 0, 15], 12, 0)
    result = clear(offers, Fraction(160), {})
    assert (result.forced_mw, result.unmet_mw) == ([20, 0, 60], 10)


@given(
    st.lists(st.tuples(st.integers(0, 50), st.integers(0, 5), st.sampled_from(["", "n", "s"])), max_size=7),
    st.integers(0, 200),
    st.fixed_dictionaries({"n": st.integers(0, 40), "s": st.integers(0, 40)}),
)
def test_no_swap_that_keeps_the_minimums_is_cheaper(bids, demand, minimums):
    taken = clear([supplier(*bid) for bid in bids], Fraction(demand), minimums).cleared.taken
    held = {zone: sum(won for won, bid in zip(taken, bids, strict=True) if bid[2] == zone) for zone in minimums}
    due = {zone: min(least, sum(bid[0] for bid in bids if bid[2] == zone)) for zone, least in minimums.items()}
    assert all(held[zone] >= due[zone] for zone in minimums)
    assert sum(taken) == max(min(demand, sum(bid[0] for bid in bids)), sum(due.values()))
    for won, (_, price, zone) in zip(taken, bids, strict=True):
        cheaper = {bid[2] for other, bid in zip(taken, bids, strict=True) if bid[1] < price and other < bid[0]}
        assert not (won and cheaper) or (zone in minimums and zone not in cheaper and held[zone] <= minimums[zone])


def test_the_simulator_leaves_out_regulation_units_and_takes_off_their_headroom():
    """400 − 80: the south's 60 at 22, then 150 at 8, and 110 for the 132 MW at 15."""
    answer = run(CLEARING)
    assert list(figures(answer).values())[1:] == ["320 MW", "10 MW", "1,100.00 yuan"]
    assert [(row[5], str(row[-1])) for row in answer.grids[0].rows[-2:]] == [
        (0, "Default bid"),
        (None, "Left out: won regulation"),
    ]


@pytest.mark.parametrize(
    ("demand", "minimum", "prices"),
    [(100, 30, {"": 10, "south": 15}), (100, 0, {"": 10}), (30, 30, {"": None, "south": 15}), (201, 30, {"": 15})],
    ids=["a minimum that binds", "none", "nothing is bought elsewhere", "a shortage"],
)
def test_zonal_prices(demand, minimum, prices):
    offers = [supplier(100, 10), supplier(100, 15, "south")]
    assert zonal_prices(offers, clear(offers, Fraction(demand), {"south": minimum})) == prices


def test_under_zonal_prices_a_dear_zone_no_longer_sets_ours():
    """10 MW for 5 hours at 15, and the south's 60 MW at 22."""
    answer = run(CLEARING, zonal_prices=True)
    assert [value.split()[0] for value in figures(answer).values()] == ["15", "22", "320", "10", "750.00"]
    assert answer.grids[0].rows[3][7] == 6600


def test_the_simulator_pays_forced_capacity_the_cap():
    ours = {"bidder": "a", "ours": True, "bid_mw": 10, "bid_price": 7, "upper_mw": 20, "lower_mw": 0}
    stopped = {**ours, "bidder": "b", "ours": False, "stopped": True, "headroom_mw": 5}
    answer = run(CLEARING, {"bids": [ours, stopped], "zones": []}, demand_mw=14, period=0)
    assert answer.grids[0].rows[0][5:9] == (10, 4, (10 * 7 + 4 * 20) * 6, 6)


@pytest.mark.parametrize(("period", "place"), [(0, ("bids", 4, "bid_price")), (5, ("", None, "period"))])
def test_the_simulator_refuses_what_the_market_would(period, place):
    with pytest.raises(Refused) as refusal:
        run(CLEARING, period=period)
    assert [(each.sheet, each.row, each.column) for each in refusal.value.findings] == [place]


def test_demand():
    assert list(figures(run(DEMAND, added_mw=100)).values()) == ["2,700 MW", "2,800 MW", "2,400 MW"]
    assert figures(run(DEMAND, largest_source_mw=2000))["Initial demand"] == "3,200 MW"


def test_the_limit_left_for_the_spot_markets():
    assert list(figures(run(SPOT_LIMIT)).values()) == ["6 MW", "2 MW", "18 MW"]
    assert list(figures(run(SPOT_LIMIT, provincial_mw=9)).values())[1] == "0 MW"


def test_each_side_bears_half_and_storage_none():
    borne = [row[-1] for row in run(ALLOCATION).grids[0].rows]
    assert borne == [1_875_000, 8_125_000, Decimal("7619047.62"), Decimal("2380952.38"), 0]
    with pytest.raises(Refused, match="Generator"):
        run(ALLOCATION, {"parties": ALLOCATION.listings[0].example[:2]})


@given(st.decimals(0, 10**9, places=2))
def test_the_shares_add_up_to_the_total(cost):
    assert sum(row[-1] for row in run(ALLOCATION, cost_yuan=cost).grids[0].rows) == cost
