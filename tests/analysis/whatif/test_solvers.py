from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.analysis.whatif.replays import replay_of
from vpp_desk.analysis.overlay import Scenario
from vpp_desk.analysis.whatif.solvers import equal_fixed_price, nearest, share_for_margin
from vpp_desk.core.findings import Refused


def test_the_equal_fixed_price(replay):
    assert equal_fixed_price(replay, Scenario()) == ({"package": "fixed", "price": Decimal("2.2")}, 66000, 66000)
    assert equal_fixed_price(replay, Scenario({"member_gain_pct": 50}, ["A1"])).terms["price"] == Decimal("1.75")


def test_the_share_for_a_margin(replay):
    assert share_for_margin(replay, Scenario(), Decimal(15), True) == ({"member_gain_pct": 75}, 11250, 11250)
    assert share_for_margin(replay, Scenario(accounts=["A0"]), Decimal(90), False).terms == {"member_gain_pct": 40}


def test_what_cannot_be_solved_says_why(portfolio, replay):
    with pytest.raises(Refused, match=r"0\.00 至 450\.00"):
        share_for_margin(replay, Scenario(), Decimal(451), False)
    with pytest.raises(Refused, match="不影响"):
        share_for_margin(replay, Scenario({"package": "fixed"}), Decimal(10), True)
    with pytest.raises(Refused, match="不影响"):
        equal_fixed_price(replay_of(portfolio, "sichuan", "2026-06"), Scenario())


@given(st.lists(st.integers(0, 50), min_size=2, max_size=60), st.integers(-5, 1500), st.sampled_from([1, -1]))
def test_the_search_finds_the_nearest_on_any_staircase(rises, wanted, sign):
    amounts = [sign * sum(rises[: at + 1]) for at in range(len(rises))]
    found = nearest(amounts.__getitem__, len(amounts) - 1, sign * wanted)
    if min(amounts) <= sign * wanted <= max(amounts):
        assert abs(amounts[found] - sign * wanted) == min(abs(each - sign * wanted) for each in amounts)
    else:
        assert found is None
