from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.markets.formulas import recalculated_fen
from tests.markets.shanxi_reserve.making import DAY, EVENING, Supplier, market_yuan
from vpp_desk.core.money import fen


@pytest.fixture
def pool():
    return Supplier().member("A").follow()


@pytest.mark.parametrize(("period", "hours", "cap"), [(0, 6, 20), (6, 6, 20), (12, 4, 20), (16, 5, 30), (21, 3, 20)])
def test_cleared_capacity_is_paid_the_price_and_forced_capacity_the_cap(pool, period, hours, cap):
    assert market_yuan(pool.award(period, forced_mw=2, upper_mw=12).settle()) == (10 * 10 + 2 * cap) * hours


def test_surplus_is_what_the_awards_leave_and_never_below_zero(pool):
    """18 slots leave 20 − 10 − 2 = 8 MW, one leaves 3, and one is over-sold."""
    pool.award(upper_mw=20, forced_mw=2).record([64], spot_mw=4, interprovincial_mw=1).record([65], spot_mw=9)
    assert market_yuan(pool.settle(), "surplus_fee") == Decimal(18 * 8 + 3) / 4


def test_a_period_that_won_nothing_still_earns_surplus_pay_unless_it_won_regulation(pool):
    assert [(line.item, line.amount_fen) for line in pool.award(cleared_mw=0).settle().lines] == [("surplus_fee", 5000)]
    assert pool.award(cleared_mw=0, regulating=True).settle().lines == []


def test_an_outage_costs_its_slots_alone(pool):
    settled = pool.award(upper_mw=20).record([64, 65], unavailable=True).settle()
    assert (market_yuan(settled), market_yuan(settled, "surplus_fee")) == (450, 45)


def test_members_by_hand():
    """Q = 12 × 5 = 60 MW·h for 800 yuan, or 40/3 each. A gets 10 + half of the rest on its 45; B 15 on its 15."""
    pool = Supplier().member("A", 3000, price=10, member_gain_pct=50).member("B", 1000, package="fixed", price=15)
    settled = pool.award(forced_mw=2, upper_mw=20).follow().settle()
    assert {line[::2]: line.amount_fen for line in settled.lines} == {
        ("A", "capacity_fee"): 52_500,
        ("A", "surplus_fee"): 1500,
        ("B", "capacity_fee"): 22_500,
        ("operator", "capacity_fee"): 5000,
        ("operator", "surplus_fee"): 2500,
    }


def test_a_floor_is_not_paid_in_a_cancelled_period():
    assert Supplier().member("A", price=20).fail_evening(DAY).settle().lines == []


members = st.tuples(
    st.integers(1, 9000),
    st.sampled_from(["fixed", "floor_share"]),
    st.decimals(0, 30, places=6),
    st.decimals(0, 100, places=2),
)


powers = st.decimals(0, 30, places=3)


@given(
    st.lists(members, min_size=1, max_size=4),
    powers,
    powers,
    powers,
    st.integers(0, 30),
    st.sets(st.sampled_from(EVENING)),
)
def test_members_and_operator_add_up_to_the_markets_amount(contracts, cleared, forced, spot, price, out):
    pool = Supplier().follow(EVENING).record(EVENING, spot_mw=spot).record(out, unavailable=True)
    for number, (committed, package, floor, gain) in enumerate(contracts):
        pool.member(f"account-{number}", committed, package=package, price=floor, member_gain_pct=gain)
    settled = pool.award(cleared_mw=cleared, forced_mw=forced, price=price, upper_mw=60).settle()
    hours = Fraction(20 - len(out), 4)
    assert fen(market_yuan(settled)) == fen(Fraction(cleared * price + forced * 30) * hours)
    assert fen(market_yuan(settled, "surplus_fee")) == fen(
        Fraction(max(60 - cleared - forced - spot, 0)) * price * hours / 10
    )
    assert [settled.explain(*line[:3]).amount_fen for line in settled.lines] == [
        line.amount_fen for line in settled.lines
    ]
    own = [line for line in settled.lines if line.party == "account-0"]
    assert recalculated_fen(settled.checks(["account-0"])) == sum(line.amount_fen for line in own)
    assert "account-1" not in repr([settled.details(["account-0"]), *(settled.explain(*line[:3]) for line in own)])
