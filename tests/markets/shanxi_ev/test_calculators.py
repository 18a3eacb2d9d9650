import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.markets.shanxi_ev.build import two_stations
from vpp_desk.markets.shanxi_ev.calculators.clearing import MATCHING
from vpp_desk.markets.shanxi_ev.calculators.matching import match, shared_kw
from vpp_desk.markets.shanxi_ev.calculators.slot_bills import SLOT_BILLS
from vpp_desk.markets.shanxi_ev.tables.records import Listed


@pytest.fixture
def source():
    return two_stations()


def listing(*offers):
    return [Listed(generator="", listed_kw=kw, listing_price=price) for kw, price in offers]


@pytest.mark.parametrize(
    ("demand", "offered", "expected"),
    [
        (250, 900, [0, 100, 150]),
        (900, 250, [0, 100, 150]),
        (50, 50, [0, 50, 0]),
        (900, 900, [300, 100, 200]),
        (0, 9, [0, 0, 0]),
    ],
)
def test_the_smaller_of_demand_and_offer_is_filled_cheapest_first(demand, offered, expected):
    assert match(demand, offered, listing((300, 180), (100, 120), (200, 150))).generators_kw == expected


def test_generators_at_one_price_share_in_proportion():
    assert match(200, 200, listing((300, 120), (100, 120))).generators_kw == [150, 50]


@given(st.decimals(0, 10**5, places=6), st.lists(st.decimals(0, 999, places=3), min_size=1, max_size=6))
def test_stations_and_generators_add_up_to_the_same_trade(demand, offers):
    traded = match(demand, sum(offers), listing((None, 1), (7, 0), (7, 1))).generators_kw
    planned = shared_kw(sum(traded), offers)
    assert sum(planned) == sum(traded) == min(demand, sum(offers))
    assert all(plan <= offer for plan, offer in zip(planned, offers, strict=True))


def example(calculator, source, **inputs):
    answer = calculator.run(
        source, calculator.example | inputs, {each.id: each.example for each in calculator.listings}
    )
    return [str(value) for _, value in answer.figures]


def test_the_calculators_examples(source):
    assert example(MATCHING, source) == ["9,000 kW", "5,250 kW", "142.5 元/MWh", "0 kW"]
    assert example(MATCHING, source, month="2026-08")[2] == "158.6667 元/MWh"
    # added 720 and 440 kWh, 1,050 bought at 126: 720 × 0.34 + 440 × 0.39 − 132.30
    assert example(SLOT_BILLS, source)[1] == "284.10 元"


def test_the_matching_chart_calls_its_steps_generators(source):
    listings = {each.id: each.example for each in MATCHING.listings}
    assert "发电企业" in str(MATCHING.run(source, MATCHING.example, listings).supply.others)
