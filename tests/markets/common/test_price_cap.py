from decimal import Decimal
from fractions import Fraction

import pytest

from vpp_desk.markets.common.price_cap import cap_error


@pytest.mark.parametrize("price", [None, Decimal(0), Decimal(3)])
def test_a_price_up_to_the_cap_passes(price):
    assert cap_error(price, Fraction(3), 4, "price") == []


def test_a_price_just_above_the_cap_is_an_error_in_its_cell(english):
    [found] = cap_error(Decimal("3.000001"), Fraction(3), 4, "price")
    assert (found.code, found.row, found.column) == ("price-above-cap", 4, "price")
    assert str(found.message) == "3.000001 is above the market's cap of 3"
