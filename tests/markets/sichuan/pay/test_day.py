"""Unless said otherwise the baseline is 1,000 kW, the award 100 kW, and both prices 2 yuan/kWh."""

from datetime import date

import pytest
from hypothesis import given

from tests.markets.sichuan import reference
from tests.markets.sichuan.example import DAY, Example, july
from vpp_desk.core.ledger import summed
from vpp_desk.core.portfolio_tables import CONTRACTS


def alone(actual_kw, category="industrial", **entered):
    """Its fee, assessment and excess charge."""
    ledger = Example().account("A", category).event().award("A", 100, actual_kw, **entered).ledger()
    return tuple(ledger.get(("A", item)) for item in ("response_fee", "assessment", "excess_charge"))


@pytest.mark.parametrize(
    ("actual_kw", "fee", "assessment"),
    [
        (1000, None, "-198.00"),  # no response: 90 × 2.2
        ("999.99", "0.02", "-197.98"),
        ("910.01", "179.98", "-0.02"),
        (910, "180.00", None),  # exactly 90%
        (890, "220.00", None),  # exactly 110%
        ("889.99", "220.01", None),  # 0.01 more, at half
        (800, "310.00", None),  # 110 + 45
        ([1000, 800, 900, 900], "200.00", None),  # touches the baseline maximum
        (["1000.0001", 800, 900, 900], None, "-198.00"),
    ],
)
def test_tiers_and_validity(actual_kw, fee, assessment):
    assert alone(actual_kw) == (fee, assessment, None)


@pytest.mark.parametrize("category", ["public_charging", "v2g_pilot", "essential_service"])
def test_a_public_account_pays_for_excess_and_not_for_shortfall(category):
    assert alone(950, category) == ("100.00", None, None)
    assert alone(890, category) == ("220.00", None, None)
    assert alone("889.99", category) == ("220.00", None, "-0.02")
    assert alone(800, category) == ("220.00", None, "-198.00")
    assert alone([1001, 700, 700, 700], category) == (None, None, None)


def test_fleet_charging_is_not_public():
    assert alone(950, "fleet_charging") == ("100.00", "-88.00", None)


def test_a_certified_metering_fault_comes_off_shortfall_and_excess():
    assert alone(950, meter_excused_kw=30) == ("100.00", "-22.00", None)
    assert alone(950, meter_excused_kw=60) == ("100.00", None, None)
    assert alone(800, "public_charging", meter_excused_kw=30) == ("220.00", None, "-132.00")
    assert alone(800, "public_charging", meter_excused_kw=95) == ("220.00", None, None)


def test_a_cancelled_gap_lifts_the_shortfall_but_not_the_excess():
    example = Example().account("A").account("P", "public_charging").event(gap_cancelled=True)
    assert example.award("A", 500, 950).award("P", 100, 800).ledger() == {
        ("A", "response_fee"): "100.00",
        ("P", "response_fee"): "220.00",
        ("P", "excess_charge"): "-198.00",
    }


def test_published_baselines_replace_ours():
    assert alone(900, baseline_avg_kw=995, baseline_max_kw=1010) == ("190.00", None, None)
    assert alone([950, 850, 900, 900], baseline_avg_kw=940, baseline_max_kw=949) == (None, "-198.00", None)


def test_published_baselines_need_no_sample_days():
    example = Example().account("A", usual_kw=None).event()
    assert example.award("A", 100, 900, baseline_avg_kw=1000, baseline_max_kw=1000).ledger() == {
        ("A", "response_fee"): "200.00"
    }


@pytest.mark.parametrize(
    ("response_kw", "item", "amount"), [(130, "response_fee", "240.00"), (0, "assessment", "-198.00")]
)
@pytest.mark.parametrize("usual_kw", [None, 1000])
def test_the_exchanges_response_replaces_ours_and_needs_no_load(usual_kw, response_kw, item, amount):
    example = Example().account("A", usual_kw=usual_kw).event().award("A", 100, response_kw=response_kw)
    assert example.ledger() == {("A", item): amount}


def test_an_exporter_responds_by_exporting_more():
    assert Example().account("A", usual_kw=-200).event().award("A", 100, -300).ledger() == {
        ("A", "response_fee"): "200.00"
    }


@pytest.mark.parametrize(
    ("package", "price", "member", "operator"),
    [
        ("floor_share", "1", "120.00", "-20.00"),
        ("floor_share", "1.2", "120.00", None),
        ("floor_share", "2.2", "200.00", "20.00"),
        ("floor_share", "0", "120.00", "-120.00"),
        ("fixed", "2.2", "120.00", "100.00"),
        ("direct", "2.2", "220.00", None),
    ],
)
def test_packages(package, price, member, operator):
    example = Example().account("A", package=package, price="1.2", member_gain_pct=80).event(price)
    ledger = example.award("A", 100, 900).ledger()
    assert (ledger["A", "response_fee"], ledger.get(("operator", "response_fee"))) == (member, operator)


def test_members_are_rounded_by_the_hour_and_the_pool_by_the_event():
    example = Example().account("A", price=1).account("B", price=1)
    for hour in (14, 15):
        example.event(1, hour=hour).award("A", 100, "899.995", hour=hour).award("B", 100, "899.995", hour=hour)
    assert example.ledger() == {
        ("A", "response_fee"): "200.02",
        ("B", "response_fee"): "200.02",
        ("operator", "response_fee"): "-0.02",
    }


def assessments(example):
    return {party: amount for (party, item), amount in example.ledger().items() if item == "assessment"}


def test_the_pools_assessment_is_shared_by_pre_assessment_and_theta():
    example = Example().account("A", member_charge_pct=60).account("B").account("C").event()
    example.award("A", 100, 970).award("B", 100, 940).award("C", 100, 880)
    # 270 − (30 + 60 + 115) = 65 kW, or 143.00; A has 132 of the 198 of pre-assessments.
    assert assessments(example) == {"A": "-57.20", "B": "-47.67", "operator": "-38.13"}


def test_an_excused_shortfall_costs_the_pool_nothing():
    example = Example().account("A").account("P", "public_charging").event().award("A", 100, 920)
    assert assessments(example.award("P", 100, 1000)) == {"A": "-22.00"}


def test_a_direct_account_neither_helps_nor_is_helped():
    example = Example().account("A").account("D", package="direct", member_charge_pct=0).event()
    assert assessments(example.award("A", 100, 950).award("D", 100, 700)) == {"A": "-88.00"}
    assert assessments(example.award("A", 100, 700).award("D", 100, 950)) == {"D": "-88.00"}


def test_offsets_never_cross_hours_or_regional_events():
    hours = Example().account("A").event(hour=14).event().award("A", 100, 700, hour=14).award("A", 100, 950)
    regions = Example().account("A", region="东").account("B", region="西").event(region="东").event(3, region="西")
    assert assessments(hours) == assessments(regions.award("A", 100, 950).award("B", 100, 700)) == {"A": "-88.00"}


def test_apportioning_by_day_or_by_hour():
    example = Example().account("A").account("B").event(hour=14).event()
    example.award("A", 100, 920, hour=14).award("B", 100, 890, hour=14).award("A", 100, 910).award("B", 100, 940)
    assert assessments(example) == {"A": "-16.50", "B": "-49.50"}
    assert assessments(example.rule("assessment_apportioned_by", "hour")) == {"B": "-66.00"}


def test_a_new_value_applies_from_its_day():
    example = Example().account("A").rule("assessment_multiple", "1.5", DAY)
    for day in (july(14), DAY):
        example.event(day=day).award("A", 100, 1000, day)
    assert [line.amount_fen for line in example.settled().lines] == [-19800, -27000]


def test_the_contract_in_force_on_the_day_applies():
    example = Example().account("A", end=july(14))
    later = {"start": DAY, "end": date(2026, 12, 31), "package": "fixed", "price": 1}
    example.add(CONTRACTS, {"account": "A", "market": "sichuan", **later})
    for day in (july(14), DAY):
        example.event(day=day).award("A", 100, 900, day)
    assert [line.amount_fen for line in example.settled().lines if line.party == "A"] == [20000, 10000]


@pytest.mark.parametrize(
    ("spoil", "account", "cause"),
    [
        (lambda e: e.account("B").award("B", 100, [900, None, None, None]), "B", "Metered load is missing"),
        (lambda e: e.account("B", usual_kw=None).award("B", 100, 900), "B", "Too few sample days"),
        (lambda e: e.account("B", end=july(14)).award("B", 100, 900), "B", "No Sichuan contract"),
        (lambda e: e.account("B", price=None).award("B", 100, 900), "B", "Its contract names no price"),
        (lambda e: e.award("A", 100, 900, hour=16), "A", "An award for 16:00-17:00, but no event"),
        (lambda e: e.event(hour=16, region="西").award("A", 100, 900, hour=16), "A", "An award for 16:00-17:00"),
        (lambda e: e.event(None, hour=16).award("A", 100, 900, hour=16), "", "No clearing price"),
    ],
)
def test_a_day_that_lacks_something_gives_no_lines_and_the_others_settle(english, spoil, account, cause):
    example = Example().account("A").call("A", 50)
    for day in (july(14), DAY):
        example.event(day=day).award("A", 100, 900, day)
    settled = spoil(example).settled()
    assert settled.lines == [("A", "2026-07-14", "response_fee", 20000)]
    assert ("A", "2026-07-15", "response_fee", 20000) in settled.provisional
    assert [(each.day, each.account, str(each.cause)[: len(cause)]) for each in settled.unsettled] == [
        ("2026-07-15", account, cause)
    ]


def test_what_nobody_won_needs_nothing():
    example = Example().account("A").account("B", usual_kw=None, contract=False).event().event(None, hour=16)
    settled = example.award("A", 100, 900).award("B", 0, bid_kw=100).award("B", 0, hour=3).settled()
    assert (len(settled.lines), settled.unsettled) == (1, [])


def test_a_fitted_point_counts_and_is_marked(english):
    settled = Example().account("A").event().award("A", 100, [910, None, 890, 900]).settled()
    assert settled.lines[0].amount_fen == 20000
    assert "fitted" in str(settled.intervals(DAY, "A")[0].verdict)
    assert settled.chart(DAY, "A").fitted_slots == [61]


@given(reference.days())
def test_any_day_agrees_with_the_rules_in_fractions_and_explains_itself(day):
    settled = reference.example(*day).settled()
    assert {(line.party, line.item): line.amount_fen for line in settled.lines} == reference.ledger(*day)
    assert settled.lines == summed(settled.lines)
    for line in settled.lines:
        assert settled.explain(*line[:3]).amount_fen == line.amount_fen
