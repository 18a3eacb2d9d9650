from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

from vpp_desk.core.parties import Terms
from vpp_desk.markets.common.margins import margin_yuan, pool_break_even

any_terms = st.builds(
    Terms,
    package=st.sampled_from(["fixed", "floor_share"]),
    price=st.integers(1, 30).map(lambda tenths: Fraction(tenths, 10)),
    member_gain=st.sampled_from([Fraction(0), Fraction(1, 2), Fraction(1)]),
)


def test_direct_accounts_and_contracts_without_a_price_have_no_break_even():
    energies = {Terms("direct"): Fraction(100), Terms("fixed"): Fraction(100)}
    assert pool_break_even(energies) is None
    assert margin_yuan(energies, Fraction(2)) == 0


@given(st.dictionaries(any_terms, st.integers(1, 1000).map(Fraction), min_size=1, max_size=8))
def test_the_break_even_is_the_lowest_price_without_a_loss(energies):
    price = pool_break_even(energies)
    assert margin_yuan(energies, price) == 0
    assert margin_yuan(energies, price - Fraction(1, 10**6)) < 0
