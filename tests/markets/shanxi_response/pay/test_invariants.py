from decimal import Decimal

from hypothesis import given
from hypothesis import strategies as st

from tests.markets.formulas import recalculated_fen
from tests.markets.shanxi_response.making import DOWN_SLOTS, UP_SLOTS, Pool
from vpp_desk.core.money import fen
from vpp_desk.markets.shanxi_response.market import MARKET

SLOTS = {"up": UP_SLOTS, "down": DOWN_SLOTS}


percents = st.decimals(0, 100, places=2)


terms = st.fixed_dictionaries(
    {
        "package": st.sampled_from(["fixed", "floor_share"]),
        "price": st.decimals(0, 200, places=6),
        "member_gain_pct": percents,
        "member_charge_pct": percents,
    }
)


@st.composite
def pools(draw, contracts=terms):
    """With the market's amounts, worked out here from the totals alone."""
    pool = Pool()
    rng = draw(st.randoms(use_true_random=True))
    baseline = 0
    load = dict.fromkeys((*UP_SLOTS, *DOWN_SLOTS), 0)
    for account in (f"account-{n}" for n in range(draw(st.integers(1, 4)))):
        level = draw(st.integers(-1000, 6000))
        points = {slot: level + Decimal(rng.randint(-30_000_000, 30_000_000)) / 10_000 for slot in load}
        pool.member(account, **draw(contracts)).combine({account: (rng.randint(1, 5000), rng.randint(1, 5000))})
        pool.publish(account, level).meter(account, level, points)
        baseline = baseline + level
        load = {slot: kw + points[slot] for slot, kw in load.items()}
    expected = dict.fromkeys(MARKET.items, 0)
    for direction, sign, mark in (("up", -1, Decimal("0.8")), ("down", 1, Decimal("0.7"))):
        mw = draw(st.decimals("0.001", 20, places=3))
        price = draw(st.decimals(0, 100, places=2))
        calls = {slot: rng.randint(1, 1500) for slot in draw(st.sets(st.sampled_from(SLOTS[direction])))}
        pool.award(mw, price, direction)
        for slot, kw in calls.items():
            pool.call(Decimal(kw) / 1000, [slot])
        fails = sum(sign * (load[slot] - baseline) < mark * kw for slot, kw in calls.items())
        edges = [baseline * Decimal(p) / 100 for p in (20, 50, 100)] if baseline > 5000 else (1000, 2500, 5000)
        halves = sum(
            abs(load[slot] - baseline) > edge for slot in SLOTS[direction] if slot not in calls for edge in edges
        )
        paid = len(SLOTS[direction]) - (len(calls) if 2 * fails > len(calls) else 0)
        for item, worths in zip(expected, (paid, -fails, -Decimal(halves) / 2), strict=True):
            expected[item] += fen(worths * mw * price / 4)
    return pool, expected


@given(pools())
def test_members_and_operator_add_up_to_the_markets_amount(case):
    pool, expected = case
    lines = pool.settle().lines
    assert {item: sum(line.amount_fen for line in lines if line.item == item) for item in expected} == expected
    assert all((line.amount_fen > 0) == (line.item == "compensation") for line in lines if line.party != "operator")


@given(pools(st.just({})))
def test_terms_that_pass_everything_on_leave_the_operator_only_rounding(case):
    pool, _ = case
    assert all(
        abs(line.amount_fen) <= len(pool.accounts) + 1 for line in pool.settle().lines if line.party == "operator"
    )


@given(pools())
def test_explanations_and_the_check_sheet_give_the_ledgers_amounts_and_name_no_other_member(case):
    settled = case[0].settle()
    assert [settled.explain(*line[:3]).amount_fen for line in settled.lines] == [
        line.amount_fen for line in settled.lines
    ]
    own = [line for line in settled.lines if line.party == "account-0"]
    assert recalculated_fen(settled.checks(["account-0"])) == sum(line.amount_fen for line in own)
    shown = [settled.details(["account-0"]), *(settled.explain(*line[:3]) for line in own)]
    assert "account-1" not in repr(shown)


def test_the_largest_loads_do_not_overflow():
    pool = Pool().member("A").member("B").combine({"A": 10**9, "B": 10**9}).award(10**6, 200).call(10**6)
    for account in "AB":
        pool.publish(account, 10**9).meter(account, 10**9, dict.fromkeys(UP_SLOTS, 5 * 10**8))
    settled = pool.settle()
    assert [line.amount_fen for line in settled.lines] == [2 * 10**10] * 2
    assert [each.delivered_wh for each in settled.performance()] == [10**12] * 2
