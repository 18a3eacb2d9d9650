"""4 MW at 100 yuan/MWh makes one slot worth 100 yuan."""

from decimal import Decimal

import pytest

from tests.markets.shanxi_response.making import UP_SLOTS, ledger, market_yuan, pair


def test_standing_by_is_paid_by_commitment_at_the_members_price():
    settled = pair(price=40, member_gain_pct=50).settle()
    assert ledger(settled) == {
        ("A", "compensation"): 6 * 70,
        ("B", "compensation"): 200,
        ("operator", "compensation"): 180,
    }


def test_a_fixed_price_above_the_markets_costs_the_operator():
    assert ledger(pair(package="fixed", price=150).settle())["operator", "compensation"] == -300


def test_down_has_commitments_of_its_own():
    pool = pair().combine({"A": (3000, 0), "B": 1000}).award(0, 100).award(4, 100, "down")
    assert ledger(pool.settle()) == {("B", "compensation"): 1600}


def test_the_called_part_follows_delivery_and_the_rest_commitment():
    """Half is called: 4 MWh go to B, which alone moved the right way, and 4 MWh by commitment."""
    pool = (
        pair().call(2).meter("A", 6000, dict.fromkeys(UP_SLOTS, 6100)).meter("B", 4000, dict.fromkeys(UP_SLOTS, 2000))
    )
    assert ledger(pool.settle()) == {("A", "compensation"): 300, ("B", "compensation"): 500}


def test_a_call_above_the_award_divides_no_more_than_the_award():
    pool = (
        pair().call(5).meter("A", 6000, dict.fromkeys(UP_SLOTS, 4000)).meter("B", 4000, dict.fromkeys(UP_SLOTS, 2000))
    )
    assert ledger(pool.settle()) == {("A", "compensation"): 400, ("B", "compensation"): 400}


def test_a_paid_slot_in_which_nobody_moved_goes_by_commitment():
    """Slot 76 passes on B alone; slot 77 is paid, with the window, and assessed."""
    found = ledger(pair().call(4, (76, 77)).meter("B", 4000, {76: 0}).settle())
    assert (found["A", "compensation"], found["B", "compensation"]) == (7 * 75, 100 + 7 * 25)
    assert (found["A", "assessment"], found["B", "assessment"]) == (-75, -25)


def test_assessment_follows_the_shortfall_and_theta():
    """A is 2 MW short of its 3; B gives more than its 1."""
    pool = pair(member_charge_pct=40).call(4, [76]).meter("A", 6000, {76: 5000}).meter("B", 4000, {76: 2500})
    found = ledger(pool.settle())
    assert {key: value for key, value in found.items() if key[1] == "assessment"} == {
        ("A", "assessment"): -40,
        ("operator", "assessment"): -60,
    }


@pytest.mark.parametrize(("a_kw", "b_kw", "expected"), [(9000, 3500, (-50, None)), (3000, 3000, ("-37.5", "-12.5"))])
def test_clawback_falls_on_those_that_strayed_the_way_of_the_whole(a_kw, b_kw, expected):
    found = ledger(pair().meter("A", 6000, {80: a_kw}).meter("B", 4000, {80: b_kw}).settle())
    assert (found.get(("A", "clawback")), found.get(("B", "clawback"))) == tuple(e and Decimal(e) for e in expected)


def test_an_account_outside_the_combination_plays_no_part():
    assert market_yuan(pair().member("C").meter("C", 99_000).settle()) == {"compensation": 800}
