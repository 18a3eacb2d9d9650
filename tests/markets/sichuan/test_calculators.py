from datetime import datetime
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from vpp_desk.core.findings import Refused
from vpp_desk.core.source import MemorySource
from vpp_desk.markets.sichuan.calculators.clearing import DAY_AHEAD_CLEARING, RESERVE_CLEARING
from vpp_desk.markets.sichuan.calculators.funding import FUNDING

pytestmark = pytest.mark.usefixtures("english")


def bid(name, kw, price, minute=None, hour=None):
    at = None if minute is None else datetime(2026, 10, 14, 18, minute)
    return {
        "bidder": name,
        "ours": name == "us",
        "hour": hour,
        "bid_kw": Decimal(kw),
        "price": Decimal(price),
        "bid_at": at,
    }


def clear(calculator, demand_kw, *bids, demands=()):
    answer = calculator.run(MemorySource(), {"demand_kw": Decimal(demand_kw)}, {"bids": bids, "demands": demands})
    return {str(name): str(value) for name, value in answer.figures}, [(r[2], r[-2]) for r in answer.grids[0].rows]


def test_day_ahead_clears_to_110_percent_and_takes_the_marginal_bid_whole():
    figures, merit = clear(DAY_AHEAD_CLEARING, 1000, bid("us", 500, 2), bid("a", 1100, 1))
    assert (figures["Clearing price"], merit) == ("1 yuan/kWh", [("a", 1100), ("us", 0)])
    figures, merit = clear(DAY_AHEAD_CLEARING, 1000, bid("us", 500, 2), bid("a", 1090, 1))
    assert (figures["Clearing price"], merit) == ("2 yuan/kWh", [("a", 1090), ("us", 500)])
    assert figures["Pay if delivered in full"] == "1,000.00 yuan"


def test_bids_that_fall_short_are_all_taken():
    figures, merit = clear(DAY_AHEAD_CLEARING, 1000, bid("us", 500, 2), bid("a", 100, 3))
    assert (figures["Bids fall short by"], merit) == ("500 kW", [("us", 500), ("a", 100)])


def test_ties_go_by_time_and_for_the_reserve_then_by_size():
    bids = (bid("small", 100, 2, 5), bid("large", 300, 2, 5), bid("untimed", 900, 2), bid("early", 50, 2, 1))
    assert clear(RESERVE_CLEARING, 350, *bids)[1] == [("early", 50), ("large", 300), ("small", 0), ("untimed", 0)]
    assert [name for name, _ in clear(DAY_AHEAD_CLEARING, 350, *bids)[1]] == ["early", "small", "large", "untimed"]


def test_each_hour_clears_against_its_own_demand():
    bids = (bid("a", 1100, 1), bid("us", 500, 2, hour=17), bid("us", 400, 2, hour=18))
    figures, _ = clear(DAY_AHEAD_CLEARING, 1000, *bids, demands=[{"hour": 18, "demand_kw": Decimal(1200)}])
    assert (figures["Clearing price"], figures["We win"]) == ("1 ~ 2 yuan/kWh", "0 ~ 400 kW")


@pytest.mark.parametrize(
    ("second", "cause"),
    [(bid("b", 10, "3.01"), "cap of 3"), (bid("a", 10, 2, hour=18), "two prices"), (bid("a", 10, 1), "bids twice")],
)
def test_a_bid_that_cannot_be_meant_is_refused_at_its_row(second, cause):
    with pytest.raises(Refused, match=f"bids row 2.*{cause}"):
        clear(DAY_AHEAD_CLEARING, 10, bid("a", 10, 1, hour=17), second)


def fund(payments, surplus, users, generators):
    sides = [*(("user", kwh) for kwh in users), *(("generator", kwh) for kwh in generators)]
    parties = [{"party": "示例", "side": side, "energy_kwh": Decimal(kwh)} for side, kwh in sides]
    inputs = {"payments_yuan": Decimal(payments), "surplus_yuan": Decimal(surplus)}
    answer = FUNDING.run(MemorySource(), inputs, {"parties": parties})
    figures = [Decimal(str(value).removesuffix(" yuan").replace(",", "")) for _, value in answer.figures]
    return figures, [row[2] for row in answer.grids[0].rows]


def test_funding_takes_the_surplus_then_halves_up_to_the_cap():
    # 4,000 a side: the users' 1,000,000 kWh could bear 5,000, the generators' 600,000 only 3,000.
    assert fund(10_000, 2000, [750_000, 250_000], [600_000]) == ([2000, 4000, 3000, 1000, 10_000], [3000, 1000, 3000])
    assert fund(10_000, 12_000, [], [])[0] == [10_000, 0, 0, 0, 10_000]
    with pytest.raises(Refused, match="Generator"):
        fund(10_000, 0, [1], [])


energies = st.lists(st.integers(1, 10**8), min_size=1, max_size=5)


@given(st.decimals(0, 10**6, places=2), st.decimals(0, 10**5, places=2), energies, energies)
def test_funding_adds_up_and_nobody_passes_the_cap(payments, surplus, users, generators):
    (from_surplus, *_, uncollected, total), shares = fund(payments, surplus, users, generators)
    assert from_surplus + sum(shares) + uncollected == total == payments and uncollected >= 0
    assert all(share <= Decimal("0.005") * kwh for share, kwh in zip(shares, users + generators, strict=True))
