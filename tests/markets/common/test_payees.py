from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.markets.shanxi_response.making import DAY, Pool
from vpp_desk.markets.common.combinations import Combinations
from vpp_desk.markets.common.payees import Payees, applied_gain

MARKET_ID = "shanxi-response"


@given(
    st.lists(
        st.tuples(st.integers(1, 99), st.booleans(), st.integers(0, 200), st.integers(0, 100)), min_size=1, max_size=5
    )
)
def test_break_even_is_the_lowest_price_that_covers_the_contracts(members):
    pool = Pool()
    for number, (kw, fixed, price, gain) in enumerate(members):
        pool.member(str(number), package="fixed" if fixed else "floor_share", price=price, member_gain_pct=gain)
        pool.combine({str(number): kw})
    combination = Combinations(pool, MARKET_ID).on(DAY)
    payees = Payees(pool, MARKET_ID, combination, DAY)

    def margin(price):
        return price - sum(
            combination.up.share(row) * terms.member_price(price) for row, terms in enumerate(payees.terms)
        )

    even = payees.break_even(combination.up)
    assert margin(even) == 0
    assert margin(even - Fraction(1, 10**6)) < 0


def payees_of(pool, *accounts):
    pool.combine(dict.fromkeys(accounts, 1))
    return Payees(pool, MARKET_ID, Combinations(pool, MARKET_ID).on(DAY), DAY)


def test_each_account_is_paid_at_its_own_price_and_one_without_usable_terms_gets_nothing():
    """Each has a third of 1 MWh, at a market price of 100 yuan."""
    pool = Pool().member("A", price=40, member_gain_pct=50).member("B", price=None)
    payees = payees_of(pool, "A", "B", "C")
    paid_fen = payees.pay_fen(payees.combination.up.divide(1), Fraction(100))
    assert [(type(each), each) for each in paid_fen] == [(int, 2333), (int, 0), (int, 0)]
    assert [cause.account for cause in payees.causes(payees.combination.up)] == ["B", "C"]


@pytest.mark.parametrize(("part_yuan", "expected_fen"), [("0.01", -1), ("0.009999", 0), ("1e30", -(5 * 10**31))])
def test_a_share_that_is_passed_on_is_rounded_half_away_from_zero_at_any_size(part_yuan, expected_fen):
    payees = payees_of(Pool().member("A", member_charge_pct=50), "A")
    parts_yuan = payees.combination.up.divide(Decimal(part_yuan))
    assert payees.passed_on_fen(parts_yuan, lambda terms: -terms.member_charge).tolist() == [expected_fen]


def test_a_fixed_price_shares_no_gain_whatever_its_cell_holds():
    payees = payees_of(
        Pool().member("A", package="fixed", member_gain_pct=80).member("B", member_gain_pct=80), "A", "B"
    )
    assert payees.passed_on_fen(payees.combination.up.divide(2), applied_gain).tolist() == [0, 80]


@pytest.mark.parametrize(("price", "expected"), [(0, {"A": 50, "B": 50, "operator": 1}), (None, {"A": 50})])
def test_the_operator_takes_the_rest_once_all_terms_are_known(price, expected):
    payees = payees_of(Pool().member("A").member("B", price=price), "A", "B")
    paid_fen = payees.pay_fen(payees.combination.up.divide(1), Fraction(1))
    lines = payees.lines(pool_fen={"pay": 101}, members_fen={"pay": paid_fen})
    assert {line.party: line.amount_fen for line in lines} == expected
