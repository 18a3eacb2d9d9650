from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

from vpp_desk.markets.common.clearing import clear_pro_rata, clear_whole, offer

OFFERS = [offer(30, 2), offer(50, 1, ours=True), offer(10, 2, ours=True), offer(40, 3)]
any_offers = st.lists(st.builds(offer, st.integers(0, 50), st.integers(0, 4), st.booleans()), max_size=8)


def test_the_marginal_offer_is_taken_whole_and_sets_the_price():
    result = clear_whole(OFFERS, 51)
    assert (result.taken, result.price, result.ours) == ([30, 50, 0, 0], 2, 50)


def test_what_we_offer_includes_offers_that_lose():
    assert clear_whole(OFFERS, 51).offered_by_us == 60


def test_a_demand_met_exactly_takes_nothing_more():
    assert clear_whole(OFFERS, 50).price == 1


def test_ties_go_by_their_key():
    assert clear_whole([offer(10, 1, tie=(2,)), offer(10, 1, tie=(1,))], 5).taken == [0, 10]


def test_equal_prices_share_by_capacity():
    result = clear_pro_rata(OFFERS, 60)
    assert result.taken == [Fraction(15, 2), 50, Fraction(5, 2), 0]
    assert (result.paid_as_bid(), result.paid_as_bid(ours_only=True)) == (70, 55)


def test_nothing_accepted_has_no_price():
    assert clear_whole([], 10).price is None
    assert clear_pro_rata(OFFERS, 0).price is None


@given(any_offers, st.integers(0, 300))
def test_the_demand_is_met_or_every_offer_is_taken(offers, demand):
    supply = sum(each.capacity for each in offers)
    assert clear_pro_rata(offers, demand).total == min(demand, supply)
    assert clear_whole(offers, demand).shortage == max(demand - supply, 0)
