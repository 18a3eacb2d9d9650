from datetime import date
from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

from tests.markets.shanxi_response.making import DAY, Pool
from vpp_desk.markets.common.combinations import Combinations, Payees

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
