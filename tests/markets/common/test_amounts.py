from decimal import Decimal
from fractions import Fraction

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from vpp_desk.core.money import fen
from vpp_desk.core.parties import Terms
from vpp_desk.markets.common.amounts import ByRow, amounts_fen, member_prices


def test_half_a_fen_rounds_away_from_zero():
    prices = ByRow.of([Fraction(1, 4)] * 3)
    assert amounts_fen(np.array([128062, -128062, 128061]), prices, per_unit=100).tolist() == [32016, -32016, 32015]


@given(
    st.lists(st.tuples(st.integers(-(2**62), 2**62), st.decimals(-(10**6), 10**6, places=10)), max_size=6),
    st.integers(1, 10**12),
)
def test_amounts_are_exact_even_where_int64_would_overflow(rows, per_unit):
    quantities = np.array([quantity for quantity, _ in rows], dtype=np.int64)
    prices = ByRow.of([Fraction(price) for _, price in rows])
    expected = [fen(Fraction(quantity, per_unit) * Fraction(price)) for quantity, price in rows]
    assert amounts_fen(quantities, prices, per_unit=per_unit).tolist() == expected


def test_each_row_gets_the_price_of_its_own_terms_at_its_own_market_price():
    shared = Terms.of({"package": "floor_share", "price": Decimal(1), "member_gain_pct": Decimal(80)})
    fixed = Terms.of({"package": "fixed", "price": Decimal(2)})
    unpriced = Terms.of({"package": "fixed"})
    terms = ByRow.of([shared, fixed, None, unpriced]).take(np.array([0, 0, 1, 2, 3]))
    market_prices = ByRow([Fraction(3), Fraction(1, 2)], np.array([0, 1, 0, 0, 0]))
    prices = member_prices(terms, market_prices)
    assert [prices.at(row) for row in range(5)] == [Fraction("2.6"), 1, 2, 0, 0]
