from datetime import datetime, timedelta
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.markets.mengxi.build import DAY, amounts, award, flat, in_hours, pool, settle
from vpp_desk.core.explanations import Step
from vpp_desk.core.money import fen
from vpp_desk.core.tables import Records
from vpp_desk.markets.common.table_checks import check_records
from vpp_desk.markets.mengxi.tables import PRICES, REDUCTIONS


def responding(load_kw, price=1000, **terms):
    """An award of 300 kW at 18:00 against a baseline of 1,000."""
    return award(pool("A", **terms), "A", 300, price=price).add_load("A", DAY, in_hours(1000, {18: load_kw}))


@pytest.mark.parametrize(
    ("load_kw", "expected"),
    [
        (1100, {}),
        (1000, {}),
        (900, {"A": 8200, "operator": 1800}),  # 100 kWh at 400 + 600 × 70%
        (700, {"A": 24600, "operator": 5400}),
        (-50, {"A": 24600, "operator": 5400}),
    ],
)
def test_pay_is_for_the_reduction_from_nothing_up_to_the_award(load_kw, expected):
    assert amounts(settle(responding(load_kw)).lines) == expected


def test_a_floor_or_fixed_price_above_the_markets_is_the_operators_loss():
    assert amounts(settle(responding(700, price=300)).lines) == {"A": 12000, "operator": -3000}
    assert amounts(settle(responding(700, package="fixed")).lines) == {"A": 12000, "operator": 18000}


def test_each_account_hour_is_rounded_half_up():
    source = award(pool("A", price=5, package="fixed"), "A", 1, hours=(18, 19), price="4.999999")
    assert amounts(settle(source.add_load("A", DAY, flat(0))).lines) == {"A": 2, "operator": -2}


def test_one_accounts_surplus_does_not_cover_anothers_rise():
    source = award(award(pool("A", "B"), "A", 300), "B", 300).add_load("A", DAY, flat(400))
    assert amounts(settle(source.add_load("B", DAY, flat(1200))).lines) == {"A": 24600, "operator": 5400}


def test_each_stage_of_one_day_has_its_own_baseline():
    source = award(award(pool("A"), "A", 800), "A", 800, hours=(20,), stage="intraday")
    source.add_load("A", DAY - timedelta(1), flat(1500))
    assert [each.baseline_kw for each in settle(source).intervals(DAY, "A")] == [1000, 1100]


def test_the_hours_price_serves_awards_without_their_own():
    source = responding(700, price=None).add(PRICES, {"day": DAY, "hour": 18, "hour_price": 500})
    assert sum(amounts(settle(source).lines).values()) == 15000
    assert sum(amounts(settle(award(source, "A", 300, price=0)).lines).values()) == 0


def test_the_event_days_short_gap_is_fitted_and_said_to_be():
    settled = settle(responding(700).add_load("A", DAY, flat(700, {73: None, 74: None})))
    assert amounts(settled.lines)["A"] == 24600
    assert [each.code for each in settled.findings] == ["fitted-load"]


def without_history(source):
    source.curves = {key: points for key, points in source.curves.items() if key[1] == DAY}
    return source


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (lambda: responding(None), "18:00-19:00 缺少负荷数据"),
        (lambda: responding(700, price=None), "尚未录入现货收益单价"),
        (lambda: responding(700, end="2026-07-14"), "没有生效的合同"),
        (lambda: award(pool("A", price=None), "A", 300), "没有填写价格"),
        (lambda: without_history(responding(700)), "没有基线"),
    ],
)
def test_a_day_that_lacks_something_gives_no_lines(source, cause):
    settled = settle(source())
    assert settled.lines == []
    assert [(each.account, cause in str(each.cause)) for each in settled.unsettled] == [("A", True)]


def test_other_days_settle_and_the_rest_of_the_day_is_provisional():
    earlier = DAY - timedelta(1)
    source = award(award(pool("A", "B"), "A", 300), "B", 300, price=None).add_load("A", DAY, flat(700))
    settled = settle(award(source, "B", 300, earlier).add_load("B", earlier, flat(900)))
    assert amounts(settled.lines) == {"B": 8200, "operator": 1800}
    assert amounts(settled.provisional) == {"A": 24600, "operator": 5400}
    assert settled.details(["A"]) == settled.checks(["A"]) == []


def test_cancelling_the_hour_that_lacks_load_lets_the_day_settle():
    source = award(pool("A"), "A", 300, hours=(18, 19)).add_load("A", DAY, in_hours(700, {19: None}))
    assert settle(source).unsettled
    source.add(REDUCTIONS, {"day": DAY, "hour": 19, "remaining_kw": 0})
    assert (settle(source).unsettled, amounts(settle(source).lines)["A"]) == ([], 24600)
    source.add(REDUCTIONS, {"day": DAY, "hour": 18, "remaining_kw": 0})
    assert settle(source).event_days == []


def test_a_cut_of_the_hour_is_shared_in_proportion_and_spares_intraday_awards():
    source = award(award(award(pool("A", "B", "C"), "A", 300), "B", 600), "C", 500, stage="intraday")
    source.add(REDUCTIONS, {"day": DAY, "hour": 18, "remaining_kw": 300})
    source.add(REDUCTIONS, {"day": DAY, "hour": 18, "account": "C", "remaining_kw": 0})
    assert [settle(source).intervals(DAY, account)[0].award_kw for account in "ABC"] == [100, 200, 500]


@pytest.mark.parametrize(
    ("row", "codes"),
    [
        ({"notified_at": datetime(2026, 7, 15, 14)}, []),
        ({"notified_at": datetime(2026, 7, 15, 14, 1)}, ["late-reduction"]),
        ({"remaining_kw": 301}, ["not-a-reduction"]),
        ({"hour": 9}, ["nothing-to-reduce"]),
    ],
)
def test_a_reduction_is_due_four_hours_before_the_response_starts(row, codes):
    row = {"day": DAY, "hour": 19, "remaining_kw": 100, **row}
    source = award(pool("A"), "A", 300, hours=(18, 19)).add(REDUCTIONS, row)
    assert [each.code for each in check_records(source, Records.of(REDUCTIONS, [row]))] == codes


def test_all_effective_energy_is_exempt_also_beyond_the_award():
    assert settle(responding(500)).details(["A"])[-1].rows[0] == ["A", Fraction(1, 2)]


def test_an_explanation_shows_the_samples_and_each_step():
    parts = [
        part for each in settle(responding(900)).explain("A", str(DAY), "response_fee").sections for part in each.parts
    ]
    workings = [str(part.working) for part in parts if isinstance(part, Step)]
    assert "(1000 + 1000 + 1000 + 1000 + 1000) ÷ 5" in workings
    assert {"max(1000 − 900, 0) × 1 h", "400 + (1000 − 400) × 70%", "100 × 820 ÷ 1000"} <= set(workings)


def numbers(high, places):
    return st.decimals(0, high, places=places)


@given(
    st.lists(st.tuples(numbers(10**8, 6), numbers(2 * 10**8, 4), numbers(10**6, 6)), min_size=1, max_size=3),
    numbers(100, 2),
)
def test_the_parties_add_up_to_the_market_and_every_line_is_explained(responses, gain_pct):
    source = pool(*"ABC", usual_kw=10**8, member_gain_pct=gain_pct)
    pool_fen = 0
    for account, (award_kw, load_kw, price) in zip("ABC", responses, strict=False):
        award(source, account, award_kw, price=price).add_load(account, DAY, flat(load_kw))
        pool_fen += fen(Fraction(min(max(10**8 - load_kw, Decimal(0)), award_kw)) * Fraction(price) / 1000)
    settled = settle(source)
    assert sum(line.amount_fen for line in settled.lines) == pool_fen
    assert all(settled.explain(*line[:3]).amount_fen == line.amount_fen for line in settled.lines)
