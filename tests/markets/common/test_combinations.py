from datetime import date
from decimal import Decimal
from fractions import Fraction

import pytest

from tests.markets.shanxi_response.making import DAY, Pool
from vpp_desk.markets.common.combinations import Combinations, Commitments, parts_in_kw

MARKET_ID = "shanxi-response"


def test_a_combination_holds_from_its_first_day_to_its_last():
    pool = Pool().combine({"A": 1}, "2026-07-01", "2026-07-10").combine({"B": 2}, "2026-07-10", "9999-12-31")
    held = Combinations(pool, MARKET_ID)
    days = (date(2026, 6, 30), date(2026, 7, 1), date(2026, 7, 10), date(2026, 7, 11), date.max)
    assert ["".join(held.on(day).accounts) for day in days] == ["", "A", "AB", "B", "B"]
    assert not Combinations(pool, "shanxi-reserve").on(DAY).accounts


def test_the_same_accounts_and_capacities_declared_again_are_no_change():
    pool = Pool().combine({"A": 5}, "2026-07-01", "2026-07-10").combine({"A": (5, 5)}, "2026-07-11", "2026-07-20")
    held = Combinations(pool.combine({"A": (5, 4)}, "2026-07-21"), MARKET_ID)
    assert [held.first_change(date(2026, 7, 1), date(2026, 7, last)) for last in (20, 21)] == [None, date(2026, 7, 21)]


@pytest.mark.parametrize(
    ("day", "accounts"),
    [(date(2026, 7, 1), ""), (date(2026, 7, 11), "A"), (date(2026, 7, 20), "B"), (date(2027, 1, 1), "B")],
)
def test_the_latest_combination_before_a_day_may_have_ended_or_still_hold(day, accounts):
    pool = Pool().combine({"A": 1}, "2026-07-01", "2026-07-10").combine({"B": 2}, "2026-07-11", "2026-07-31")
    assert "".join(Combinations(pool, MARKET_ID).latest_before(day).accounts) == accounts


def test_a_whole_is_divided_exactly_by_commitment_and_rounded_only_on_request():
    committed = Commitments.of([Decimal(1), Decimal(0), Decimal(2)])
    parts = committed.divide(Fraction(1, 2))
    assert [Fraction(each, parts.denominator) for each in parts.numerators] == [Fraction(1, 6), 0, Fraction(1, 3)]
    assert parts_in_kw(committed, Decimal(5)) == ["1,667", "0", "3,333"]


def test_where_nothing_is_committed_every_part_is_zero():
    assert Commitments.of([Decimal(0)]).divide(7).rounded().tolist() == [0]
