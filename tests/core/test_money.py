from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from vpp_desk.core.money import apportion, fen, plain, round_div, round_div_array, show_fen


@pytest.mark.parametrize(
    ("amount", "expected"),
    [(Decimal("1280.62") / 4, 32016), (Decimal("0.005"), 1), (Decimal("0.00499"), 0), (Decimal("-0.025"), -3)],
)
def test_half_a_fen_goes_away_from_zero(amount, expected):
    assert fen(amount) == expected


def test_amounts_far_past_a_floats_digits_stay_exact():
    assert show_fen(fen(Fraction(10**22 + 1, 100))) == "100,000,000,000,000,000,000.01"
    assert (plain(Decimal("1200.000")), plain(Fraction(1, 3), 4), plain(Decimal("-0.00001"), 2)) == (
        "1200",
        "0.3333",
        "0",
    )


@given(st.lists(st.integers(-(10**30), 10**30), min_size=1), st.integers(1, 10**12))
def test_arrays_round_as_single_numbers_do(numerators, denominator):
    together = round_div_array(np.array(numerators, dtype=object), denominator)
    assert list(together) == [round_div(each, denominator) for each in numerators]


@given(st.integers(-(10**12), 10**12), st.lists(st.integers(0, 10**6), min_size=1).filter(any))
def test_parts_add_up_and_each_is_within_one_of_its_share(total, weights):
    parts = apportion(total, weights)
    assert sum(parts) == total
    assert all(abs(part - Fraction(total * w, sum(weights))) < 1 for part, w in zip(parts, weights, strict=True))
