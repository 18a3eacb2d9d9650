from decimal import Decimal
from fractions import Fraction

import pytest

from vpp_desk.markets.common.formatting import trimmed, trimmed_range


@pytest.mark.parametrize(
    ("value", "places", "text"),
    [
        (Decimal("1040.10"), 2, "1,040.1"),
        (1000, 2, "1,000"),
        (1000, 0, "1,000"),
        (0, 2, "0"),
        (Fraction(2, 3), 2, "0.67"),
        (Decimal("-2.50"), 6, "-2.5"),
    ],
)
def test_only_zeros_after_the_point_are_dropped(value, places, text):
    assert trimmed(value, places) == text


def test_a_range_whose_ends_read_the_same_is_one_figure():
    assert trimmed_range([400, 0, 20]) == "0 ~ 400"
    assert trimmed_range([Decimal("1.001"), Decimal("1.002")]) == "1"
