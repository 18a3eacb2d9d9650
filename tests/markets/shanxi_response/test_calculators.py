from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from vpp_desk.core.findings import Refused
from vpp_desk.core.source import MemorySource
from vpp_desk.markets.shanxi_response.calculators.allocation import ALLOCATION
from vpp_desk.markets.shanxi_response.calculators.clearing import CLEARING
from vpp_desk.markets.shanxi_response.calculators.demand import DOWN_DEMAND, UP_DEMAND

pytestmark = pytest.mark.usefixtures("english")


def run(calculator, rows=None, **inputs):
    listings = {each.id: each.example if rows is None else rows for each in calculator.listings}
    return calculator.run(MemorySource(), calculator.example | inputs, listings)


def figures(answer):
    return {str(label): str(value) for label, value in answer.figures}


def test_the_cheapest_win_at_their_own_prices_and_a_tie_shares_by_capacity():
    """20 MW are left for 8 and 24 MW at 140; a gap of 45 calls 60% of each award."""
    answer = run(CLEARING)
    assert [row[4:] for row in answer.grids[0].rows] == [
        (30, 18, 4800),
        (25, 15, 5500),
        (5, 3, 1400),
        (15, 9, 4200),
        (0, 0, 0),
    ]
    assert figures(answer)["Our compensation"] == "1,400.00 yuan"


@pytest.mark.parametrize(("gap", "called"), [(75, "5 MW"), (500, "5 MW"), (0, "0 MW")])
def test_nobody_is_called_beyond_the_award(gap, called):
    assert figures(run(CLEARING, gap_mw=gap))["We are called for"] == called


def test_what_the_bids_do_not_cover_is_left_for_a_later_stage():
    assert figures(run(CLEARING, demand_mw=130))["Left for a later stage"] == "3 MW"


def test_a_bid_above_the_directions_cap_is_refused():
    with pytest.raises(Refused) as refusal:
        run(CLEARING, direction="down")
    assert [(each.sheet, each.row) for each in refusal.value.findings] == [("bids", n) for n in (2, 3, 4, 5)]


def test_each_stage_asks_for_what_the_earlier_ones_left():
    assert list(figures(run(UP_DEMAND, ten_day_mw=450)).values()) == ["800 MW", "500 MW", "50 MW"]
    assert list(figures(run(DOWN_DEMAND, ten_day_mw=900)).values()) == ["1,100 MW", "800 MW", "0 MW"]
    assert figures(run(UP_DEMAND, thermal_mw=50_000))["System demand"] == "0 MW"


def test_the_cost_by_hand():
    """μ = 290 × 24% ÷ 87 = 0.8. Of the users' 4 million, a third is non-market, and goes by base energy."""
    borne = [row[-1] for row in run(ALLOCATION).grids[0].rows]
    assert borne == [900_000, 650_000, Decimal("783333.33"), 500_000, Decimal("2166666.67")]


def test_mu_is_at_most_one():
    answer = run(ALLOCATION, quota_pct=Decimal(31))
    assert (figures(answer)["Users' side, μ"], answer.grids[0].rows[0][2]) == ("100%", None)


@given(
    st.decimals(0, 10**8, places=2),
    st.decimals(0, 100, places=2),
    st.lists(st.integers(1, 10**6), min_size=4, max_size=12),
)
def test_the_shares_add_up_to_the_total(cost, quota, energies):
    kinds = ("renewable", "thermal", "wholesale", "retailer")
    rows = [
        {"party": str(n), "kind": kinds[n % 4], "feed_in_mwh": mwh, "base_mwh": mwh + 7, "used_mwh": mwh}
        for n, mwh in enumerate(energies)
    ]
    assert sum(row[-1] for row in run(ALLOCATION, rows, cost_yuan=cost, quota_pct=quota).grids[0].rows) == cost


@pytest.mark.parametrize(
    ("rows", "inputs", "words"),
    [
        (None, {"month_mwh": 15_999_999}, "more than this total"),
        (None, {"renewables_mwh": 0}, "above 0"),
        (ALLOCATION.listings[0].example[2:], {}, "Feed-in energy"),
        ([{"party": "x", "kind": "thermal"}], {}, "needs this energy"),
    ],
)
def test_figures_that_cannot_add_up_are_refused(rows, inputs, words):
    with pytest.raises(Refused, match=words):
        run(ALLOCATION, rows, **inputs)
