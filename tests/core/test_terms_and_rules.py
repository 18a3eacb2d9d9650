from datetime import date
from decimal import Decimal
from fractions import Fraction

import pytest

from vpp_desk.core.parties import Terms
from vpp_desk.core.rules import Rules


@pytest.mark.parametrize(
    ("package", "market_price", "expected"),
    [("floor_share", "0.99", "1"), ("floor_share", "1", "1"), ("floor_share", "2.5", "2.2"), ("fixed", "2.5", "1"),
     ("direct", "0.4", "0.4")],
)  # fmt: skip
def test_the_members_price(package, market_price, expected):
    terms = Terms.of({"package": package, "price": Decimal(1), "member_gain_pct": Decimal(80)})
    assert terms.member_price(Fraction(market_price)) == Fraction(expected)


def test_a_missing_price_is_not_zero():
    assert Terms.of({"package": "fixed"}).lacks_price
    assert not Terms.of({"package": "fixed", "price": Decimal(0)}).lacks_price


def test_a_new_value_applies_from_its_day_and_not_before():
    rules = Rules.of(
        "sichuan", [{"market": "sichuan", "parameter": "price_cap", "start": date(2027, 1, 1), "value": "4"}]
    )
    assert [rules.number("price_cap", day) for day in (date(2026, 12, 31), date(2027, 1, 1))] == [3, 4]
