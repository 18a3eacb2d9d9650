from datetime import datetime
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.markets.shanxi_ev.build import DAY, NOON, station
from vpp_desk.core.findings import Refused, errors_in
from vpp_desk.core.portfolio_tables import ACCOUNTS, CONTRACTS
from vpp_desk.core.source import MemorySource
from vpp_desk.markets.shanxi_ev.calculators import MATCHING, SLOT_BILLS
from vpp_desk.markets.shanxi_ev.entry import operator_shortfalls
from vpp_desk.markets.shanxi_ev.market import MARKET
from vpp_desk.markets.shanxi_ev.matching import match, shared_kw
from vpp_desk.markets.shanxi_ev.tables import LISTINGS, NOTICES, PERIODS, PLANS
from vpp_desk.services.bids import drafting, submitting
from vpp_desk.services.demo.portfolio import save_source

DAY_AHEAD, LISTING = MARKET.rounds


@pytest.fixture
def source():
    made = station(station(MemorySource(), "A"), "B").add(ACCOUNTS, {"account": "B", "max_kw": 200})
    listed = (("风电", 100, 200), ("光伏", 160, None))
    return made.add(LISTINGS, *(dict(zip(LISTINGS.by_id, ("2026-08", *row), strict=True)) for row in listed))


def sheet_of(source, kw=Decimal(300)):
    return DAY_AHEAD.open(source, {"day": DAY, "hours": "12:00-13:00", "curtailed_kw": kw})


@pytest.mark.parametrize(
    ("demand", "offered", "expected"),
    [
        (250, 900, [0, 100, 150]),
        (900, 250, [0, 100, 150]),
        (50, 50, [0, 50, 0]),
        (900, 900, [300, 100, 200]),
        (0, 9, [0, 0, 0]),
    ],
)
def test_the_smaller_of_demand_and_offer_is_filled_cheapest_first(demand, offered, expected):
    assert match(demand, offered, [(300, 180), (100, 120), (200, 150)]).generators_kw == expected


def test_generators_at_one_price_share_in_proportion():
    assert match(200, 200, [(300, 120), (100, 120)]).generators_kw == [150, 50]


@given(st.decimals(0, 10**5, places=6), st.lists(st.decimals(0, 999, places=3), min_size=1, max_size=6))
def test_stations_and_generators_add_up_to_the_same_trade(demand, offers):
    traded = match(demand, sum(offers), [(None, 1), (7, 0), (7, 1)]).generators_kw
    planned = shared_kw(sum(traded), offers)
    assert sum(planned) == sum(traded) == min(demand, sum(offers))
    assert all(plan <= offer for plan, offer in zip(planned, offers, strict=True))


def test_the_demand_is_shared_by_maximum_response_and_filed_with_the_baseline(source):
    sheet = sheet_of(source)
    assert [row["kw_48"] for row in sheet.entry.rows] == [200, 100]
    assert sheet.deadline == datetime(2026, 8, 18, 14)
    assert sheet.export(sheet.entry.rows)[0].rows[0] == ["2026-08-19", "12:00", 300, 200, 300, 500]
    assert str(sheet.summary(sheet.entry.rows)[-1][1]) == "69.00 元"  # 300 kWh × 0.35 − 200 × 0.1 − 100 × 0.16


def test_a_recorded_notice_gives_each_quarter_hour_its_demand(source):
    source.add(NOTICES, *({"day": DAY, "time": slot, "curtailed_kw": kw} for slot, kw in ((49, 90), (52, 900))))
    sheet = DAY_AHEAD.open(source, DAY_AHEAD.default_demand(source, datetime(2026, 8, 18, 10)))
    assert [(row["kw_49"], row["kw_52"]) for row in sheet.entry.rows] == [(60, 400), (30, 200)]


def test_no_demand_and_a_spot_day_are_refused(source):
    with pytest.raises(Refused, match="消纳需求"):
        sheet_of(source, None)
    with pytest.raises(Refused, match="现货"):
        sheet_of(source.add(PERIODS, {"period_kind": "spot", "start": DAY, "end": DAY}))


def test_who_is_left_out_and_why(source):
    station(station(station(source, "C", None), "D"), "E")
    source.add(ACCOUNTS, {"account": "D", "category": "industrial"}, {"account": "E", "available_hours": "00:00-06:00"})
    for (_, cause), words in zip(sheet_of(source).left_out, ("没有基线", "充电场站", "可响应时段"), strict=True):
        assert words in str(cause)


@pytest.mark.parametrize(("kw", "legal"), [(400, 400), (401, 400), (10, 10), (9, 0)])
def test_an_offer_keeps_to_the_stations_limits(source, kw, legal):
    sheet = sheet_of(source)
    bids = [{**sheet.entry.rows[0], "kw_48": Decimal(kw)}]
    assert [(each.row, each.column) for each in errors_in(sheet.check(bids))] == [(1, "kw_48")] * (kw != legal)
    assert sheet.repaired(bids)[0]["kw_48"] == legal


def test_a_curve_that_is_not_confirmed_draws_a_warning(source):
    sheet = sheet_of(source)
    assert "unconfirmed" in [each.code for each in sheet.check(sheet.entry.rows)]
    assert "unconfirmed" not in [each.code for each in sheet.check([r | {"confirmed": True} for r in sheet.entry.rows])]


def test_stations_are_scaled_to_the_trade_and_an_earlier_result_is_cleared(source):
    station(source, "C", None).add(PLANS, {"day": DAY, "time": NOON, "account": "C", "increase_kw": 50})
    sheet = sheet_of(source)
    results = sheet.result_entry(sheet.entry.rows).rows
    assert [(row["generator"], row["traded_kw"]) for row in results[:2]] == [("光伏", 100), ("风电", 200)]
    results[0]["traded_kw"] = Decimal(40)
    plans, _ = sheet.awards(sheet.entry.rows, results)
    assert {r["account"]: r["increase_kw"] for r in plans.rows() if r["time"] == NOON} == {"A": 160, "B": 80, "C": 0}


@pytest.mark.parametrize(
    ("change", "code"),
    [
        ({"traded_kw": Decimal(101)}, "above-offer"),
        ({"price": None}, "required"),
        ({"generator": "风电"}, "duplicate-key"),
    ],
)
def test_a_result_that_cannot_be_meant_is_refused(source, change, code):
    sheet = sheet_of(source)
    results = sheet.result_entry(sheet.entry.rows).rows
    results[0].update(change)
    with pytest.raises(Refused) as refusal:
        sheet.awards(sheet.entry.rows, results)
    assert {each.code for each in refusal.value.findings} == {code}


def test_a_listing_starts_from_the_last_and_warns_above_break_even(source):
    sheet = LISTING.open(source, {"month": "2026-09"})
    bids = [row | {"listing_price": Decimal(price)} for row, price in zip(sheet.entry.rows, (350, 351), strict=True)]
    assert [(each.code, each.row) for each in sheet.check(bids)] == [("above-break-even", 2)]
    assert [row["month"] for row in sheet.awards(bids, bids)[0].rows()] == ["2026-09"] * 2
    assert errors_in(sheet.check([bids[0], bids[0]]))


def test_the_desk_follows_the_round_and_asks_for_next_months_listing(source):
    def due(*now):
        return [
            (task.place.view, task.due) for task in MARKET.tasks(source, datetime(*now)) if task.place.page == "bids"
        ]

    assert due(2026, 8, 18, 9) == [("ev_notices", datetime(2026, 8, 18, 9, 30))]
    source.add(NOTICES, {"day": DAY, "time": NOON, "curtailed_kw": 300})
    assert due(2026, 8, 18, 10) == [(DAY_AHEAD.id, datetime(2026, 8, 18, 14))]
    source.add(NOTICES, {"day": DAY, "time": NOON, "filed_kw": 300})
    assert due(2026, 8, 18, 15) == [(DAY_AHEAD.id, datetime(2026, 8, 19, 12))]
    source.add(PLANS, {"day": DAY, "time": NOON, "account": "A", "increase_kw": 300})
    assert due(2026, 8, 24, 15) == []
    assert due(2026, 8, 25, 15) == [(LISTING.id, datetime(2026, 8, 31, 23, 59))]


@pytest.mark.parametrize(("kva", "max_kw", "short"), [(100_000, 10_000, 0), (99_999, 10_000, 1), (100_000, 9999, 1)])
def test_the_operator_needs_100_mw_aggregated_and_10_responsive(kva, max_kw, short):
    source = station(MemorySource(), "A").add(ACCOUNTS, {"account": "A", "contract_kva": kva, "max_kw": max_kw})
    assert len(operator_shortfalls(source, DAY)) == short


@pytest.mark.parametrize(("category", "least"), [("fleet_charging", 70), ("public_charging", 60), ("v2g_pilot", 60)])
def test_the_least_share_passed_on(source, category, least):
    source.add(ACCOUNTS, {"account": "A", "category": category})
    contract = source.rows(CONTRACTS, account="A")[0]
    for share, codes in ((Decimal(least), []), (least - Decimal("0.01"), ["low-share"])):
        assert [each.code for each in MARKET.check_terms(source, contract | {"member_gain_pct": share})] == codes


def example(calculator, source, **inputs):
    answer = calculator.run(
        source, calculator.example | inputs, {each.id: each.example for each in calculator.listings}
    )
    return [str(value) for _, value in answer.figures]


def test_the_calculators_examples(source):
    assert example(MATCHING, source) == ["9,000 kW", "5,250 kW", "142.5 元/MWh", "0 kW"]
    assert example(MATCHING, source, month="2026-08")[2] == "158.6667 元/MWh"
    # added 720 and 440 kWh, 1,050 bought at 126: 720 × 0.34 + 440 × 0.39 − 132.30
    assert example(SLOT_BILLS, source)[1] == "284.10 元"


def test_withdrawing_keeps_the_notice_and_clears_what_no_other_filing_covers(source, portfolio):
    save_source(portfolio, source)
    bids = []
    for hours in ("12:00-14:00", "13:00-14:00"):
        bids.append(drafting.start(portfolio, DAY_AHEAD, {"day": DAY, "hours": hours, "curtailed_kw": Decimal(300)}))
        submitting.submit(portfolio, bids[-1], datetime(2026, 8, 18, 10))
    submitting.withdraw(portfolio, bids[0].id)
    notices = [(row["curtailed_kw"], row["filed_kw"]) for row in portfolio.source().rows(NOTICES)]
    assert notices == [(300, None)] * 4 + [(300, 300)] * 4


def test_the_matching_chart_calls_its_steps_generators(source):
    listings = {each.id: each.example for each in MATCHING.listings}
    assert "发电企业" in str(MATCHING.run(source, MATCHING.example, listings).supply.others)
