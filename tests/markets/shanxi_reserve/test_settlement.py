from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.markets.formulas import recalculated_fen
from tests.markets.shanxi_reserve.making import DAY, EVENING, Supplier, market_yuan
from vpp_desk.core.money import fen
from vpp_desk.core.portfolio_tables import PARAMETERS
from vpp_desk.markets.common.table_checks import check_records
from vpp_desk.markets.interface.market import Sketch
from vpp_desk.markets.shanxi_reserve.market import MARKET
from vpp_desk.markets.shanxi_reserve.tables import AWARDS


@pytest.fixture
def pool():
    return Supplier().member("A").follow()


@pytest.mark.parametrize(("period", "hours", "cap"), [(0, 6, 20), (6, 6, 20), (12, 4, 20), (16, 5, 30), (21, 3, 20)])
def test_cleared_capacity_is_paid_the_price_and_forced_capacity_the_cap(pool, period, hours, cap):
    assert market_yuan(pool.award(period, forced_mw=2, upper_mw=12).settle()) == (10 * 10 + 2 * cap) * hours


def test_surplus_is_what_the_awards_leave_and_never_below_zero(pool):
    """18 slots leave 20 − 10 − 2 = 8 MW, one leaves 3, and one is over-sold."""
    pool.award(upper_mw=20, forced_mw=2).record([64], spot_mw=4, interprovincial_mw=1).record([65], spot_mw=9)
    assert market_yuan(pool.settle(), "surplus_fee") == Decimal(18 * 8 + 3) / 4


def test_a_period_that_won_nothing_still_earns_surplus_pay_unless_it_won_regulation(pool):
    assert [(line.item, line.amount_fen) for line in pool.award(cleared_mw=0).settle().lines] == [("surplus_fee", 5000)]
    assert pool.award(cleared_mw=0, regulating=True).settle().lines == []


def test_an_outage_costs_its_slots_alone(pool):
    settled = pool.award(upper_mw=20).record([64, 65], unavailable=True).settle()
    assert (market_yuan(settled), market_yuan(settled, "surplus_fee")) == (450, 45)


@pytest.mark.parametrize(
    ("changes", "paid"),
    [
        ([(EVENING, {"actual_mw": "9.5"})], 500),
        ([(EVENING, {"actual_mw": "9.5"}), ([70], {"actual_mw": "9.499999"})], 0),
        ([([70], {"actual_mw": 0})], 500),
        ([([70], {"actual_mw": "-0.001"})], 0),
        ([([70, 71], {"actual_mw": 0}), ([72, 73], {"actual_mw": 50})], 0),
        ([([70, 71], {"actual_mw": 0, "unavailable": True})], 0),
        ([(EVENING, {"instructed_mw": 0, "actual_mw": -5})], 500),
        ([(EVENING, {"instructed_mw": -2, "actual_mw": -9})], 500),
    ],
    ids=[
        "5%",
        "above 5%",
        "one slot lost",
        "above 100%",
        "excess offsets nothing",
        "outage",
        "no instruction",
        "charging",
    ],
)
def test_the_evening_is_cancelled_above_a_mean_of_5_percent(pool, changes, paid):
    for slots, values in changes:
        pool.record(slots, **values)
    assert market_yuan(pool.award().settle()) == paid


def test_other_periods_are_not_monitored(pool):
    assert market_yuan(pool.award(12).record(range(48, 64), actual_mw=0).settle()) == 400


@pytest.mark.parametrize(
    ("tested", "short", "actual_mw", "cancelled"),
    [
        (range(44, 52), [44], 0, []),
        (range(44, 52), [44, 47], "9.5", []),
        (range(44, 52), [44, 47], "9.499", [6]),
        (range(44, 52), [47, 48], 9, [6, 12]),
        (range(44, 52), [43, 44], 9, []),
        ([40, 41, 43, 44], [41, 43], 9, []),
        (range(22, 26), [23, 24], 9, [6]),
    ],
    ids=["one slot", "5%", "two", "across periods", "outside the test", "two tests", "into a period not won"],
)
def test_a_spot_test_cancels_the_periods_that_hold_its_short_slots(pool, tested, short, actual_mw, cancelled):
    settled = pool.award(6).award(12).record(tested, tested=True).record(short, actual_mw=actual_mw).settle()
    assert market_yuan(settled) == sum(pay for hour, pay in ((6, 600), (12, 400)) if hour not in cancelled)


def test_a_test_does_not_run_over_midnight(pool):
    after = date(2026, 7, 16)
    pool.award(21).record([95], tested=True, actual_mw=0).award(0, after).follow(day=after)
    assert market_yuan(pool.record([0], after, tested=True, actual_mw=0).settle()) == 900


def test_a_period_cancelled_for_two_reasons_counts_once(pool):
    pool.award(0).fail_evening(date(2026, 7, 1)).fail_evening(DAY).record(EVENING, tested=True)
    assert market_yuan(pool.settle()) == 600


def test_the_second_cancellation_warns_and_the_third_voids_the_month(pool, english):
    now = datetime(2026, 7, 20, 12)
    seen = []
    pool.award().capable()
    for day in (1, 2, 31):
        settled = pool.fail_evening(date(2026, 7, day)).settle()
        alarms = [str(task.title) for task in MARKET.tasks(pool, now) if "void" in str(task.title)]
        seen.append((market_yuan(settled), settled.findings[0].code, alarms))
    assert seen == [
        (500, "period-cancelled", []),
        (500, "month-at-risk", ["One more cancelled period voids 2026-07"]),
        (0, "month-void", ["The reserve pay of 2026-07 is void"]),
    ]
    assert settled.lines == []


def test_another_months_cancellation_does_not_count(pool):
    for day in (date(2026, 6, 30), date(2026, 7, 1), date(2026, 7, 2)):
        pool.fail_evening(day)
    assert market_yuan(pool.award().settle()) == 500


@pytest.mark.parametrize("cause", ["contract", "another period's records"])
def test_a_cancellation_counts_on_a_day_that_is_not_settled(pool, cause):
    last = date(2026, 7, 31)
    pool.award().fail_evening(date(2026, 7, 1)).fail_evening(date(2026, 7, 2)).fail_evening(last)
    settled = (pool.member("B", end="2026-07-30") if cause == "contract" else pool.award(0, last)).settle()
    assert (settled.lines, {each.day for each in settled.unsettled}) == ([], {"2026-07-31"})


def test_but_a_period_without_all_its_records_does_not(pool, english):
    last = date(2026, 7, 31)
    pool.award().fail_evening(date(2026, 7, 1)).fail_evening(date(2026, 7, 2)).award(day=last)
    settled = pool.follow(EVENING[:-1], last).record(EVENING[:-1], last, actual_mw=0, tested=True).settle()
    assert market_yuan(settled) == 500
    assert [str(each.cause) for each in settled.unsettled] == ["No dispatch record for 20:45-21:00"]


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (Supplier, "No combination is declared"),
        (lambda: Supplier().member("A", 0), "committed no capacity"),
        (lambda: Supplier().member("A", price=None), "has no price"),
        (
            lambda: (
                Supplier()
                .member("A")
                .add(
                    PARAMETERS,
                    {"market": MARKET.id, "parameter": "evening_start", "start": "2026-07-01", "value": "17"},
                )
            ),
            "names hour 16",
        ),
    ],
)
def test_other_causes_of_not_settled(source, cause, english):
    settled = source().award().follow().settle()
    assert (settled.lines, [cause in str(each.cause) for each in settled.unsettled]) == ([], [True])
    assert settled.chart(DAY, None).series and len(settled.performance()) <= 1


def test_members_by_hand():
    """Q = 12 × 5 = 60 MW·h for 800 yuan, or 40/3 each. A gets 10 + half of the rest on its 45; B 15 on its 15."""
    pool = Supplier().member("A", 3000, price=10, member_gain_pct=50).member("B", 1000, package="fixed", price=15)
    settled = pool.award(forced_mw=2, upper_mw=20).follow().settle()
    assert {line[::2]: line.amount_fen for line in settled.lines} == {
        ("A", "capacity_fee"): 52_500,
        ("A", "surplus_fee"): 1500,
        ("B", "capacity_fee"): 22_500,
        ("operator", "capacity_fee"): 5000,
        ("operator", "surplus_fee"): 2500,
    }


def test_a_floor_is_not_paid_in_a_cancelled_period():
    assert Supplier().member("A", price=20).fail_evening(DAY).settle().lines == []


def test_only_the_shortfall_beyond_the_limit_is_scored(pool):
    (scored,) = pool.award().record([64], actual_mw="9.6").record([65], actual_mw=9).settle().performance()
    assert scored[2:] == (50_000_000, 49_650_000, 125_000, 20, 19, 0)


members = st.tuples(
    st.integers(1, 9000),
    st.sampled_from(["fixed", "floor_share"]),
    st.decimals(0, 30, places=6),
    st.decimals(0, 100, places=2),
)
powers = st.decimals(0, 30, places=3)


@given(
    st.lists(members, min_size=1, max_size=4),
    powers,
    powers,
    powers,
    st.integers(0, 30),
    st.sets(st.sampled_from(EVENING)),
)
def test_members_and_operator_add_up_to_the_markets_amount(contracts, cleared, forced, spot, price, out):
    pool = Supplier().follow(EVENING).record(EVENING, spot_mw=spot).record(out, unavailable=True)
    for number, (committed, package, floor, gain) in enumerate(contracts):
        pool.member(f"account-{number}", committed, package=package, price=floor, member_gain_pct=gain)
    settled = pool.award(cleared_mw=cleared, forced_mw=forced, price=price, upper_mw=60).settle()
    hours = Fraction(20 - len(out), 4)
    assert fen(market_yuan(settled)) == fen(Fraction(cleared * price + forced * 30) * hours)
    assert fen(market_yuan(settled, "surplus_fee")) == fen(
        Fraction(max(60 - cleared - forced - spot, 0)) * price * hours / 10
    )
    assert [settled.explain(*line[:3]).amount_fen for line in settled.lines] == [
        line.amount_fen for line in settled.lines
    ]
    own = [line for line in settled.lines if line.party == "account-0"]
    assert recalculated_fen(settled.checks(["account-0"])) == sum(line.amount_fen for line in own)
    assert "account-1" not in repr([settled.details(["account-0"]), *(settled.explain(*line[:3]) for line in own)])


@pytest.mark.parametrize(
    ("row", "found"),
    [
        ({"period": 16, "price": 30}, []),
        ({"period": 16, "price": 31}, [("price-above-cap", "ERROR")]),
        ({"period": 21, "price": 21}, [("price-above-cap", "ERROR")]),
        ({"period": 7}, [("unknown-period", "ERROR")]),
        ({"forced_mw": 1}, [("above-upper-limit", "WARNING")]),
        ({"regulating": True}, [("regulating-with-award", "WARNING")]),
    ],
)
def test_what_an_imported_award_may_not_be(pool, row, found):
    assert [(each.code, each.severity.name) for each in check_records(pool.award(**row), pool.read(AWARDS))] == found


def test_a_sketch_is_one_evening():
    def total(delivered_kw):
        member = Sketch("A", Decimal(10_000), Decimal(delivered_kw), {"package": "fixed", "price": Decimal(5)})
        return market_yuan(MARKET.settle(*MARKET.sketch([member], Decimal(20))))

    assert (total(9500), total(9499)) == (1000, 0)


def test_the_demo_is_one_cancellation_from_void():
    settled = MARKET.settle(MARKET.demo(2026, DAY), "2026-06")
    assert (settled.unsettled, settled.findings[0].code) == ([], "month-at-risk")
    assert {line.item for line in settled.lines} == set(MARKET.items)
