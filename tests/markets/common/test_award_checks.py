import pytest

from tests.markets.mengxi.build import DAY, amounts, award, flat, pool, settle
from tests.markets.shanxi_ev import build as ev
from vpp_desk.core.findings import errors_in
from vpp_desk.core.portfolio_tables import ACCOUNTS
from vpp_desk.markets.common.table_checks import check_records
from vpp_desk.markets.mengxi.tables import AWARDS
from vpp_desk.markets.shanxi_ev.tables import PLANS


def warned(source, table):
    findings = check_records(source, source.read(table))
    assert not errors_in(findings)
    return [(each.code, each.row) for each in findings]


@pytest.mark.parametrize(
    ("account", "expected"),
    [
        ({"closed_on": "2026-07-16", "available_hours": "18:00-21:00", "max_kw": 300}, []),
        ({"closed_on": "2026-07-15"}, [("account-closed", 1)]),
        ({"available_hours": "18:00-19:00"}, [("unavailable", 2)]),
        ({"max_kw": 299}, [("above-maximum", 1)]),
    ],
)
def test_an_award_that_the_account_was_not_eligible_for_draws_one_warning_and_is_settled(account, expected):
    source = award(pool("A"), "A", 300, hours=(18, 19, 20)).add(ACCOUNTS, {"account": "A", **account})
    assert warned(source, AWARDS) == expected
    assert amounts(settle(source.add_load("A", DAY, flat(900))).lines) == {"A": 24600, "operator": 5400}


def test_a_plan_is_warned_of_from_the_first_quarter_hour_that_the_station_is_not_available():
    source = ev.day_of((400, 100, 500), slots=(51, 52, 53))
    source.add(ACCOUNTS, {"account": "A", "available_hours": "12:00-13:00"})
    assert warned(source, PLANS) == [("unavailable", 2)]


def test_a_negative_spot_gain_is_the_operators_loss():
    source = award(pool("A"), "A", 300, price="-50.05").add_load("A", DAY, flat(900))
    assert warned(source, AWARDS) == [("negative-gain", 1)]
    # 100 kWh at −50.05 is −5.005, rounded away from zero; the member keeps its floor of 400.
    settlement = settle(source)
    assert amounts(settlement.lines) == {"A": 4000, "operator": -4501}
    assert settlement.explain("operator", str(DAY), "response_fee").amount_fen == -4501
    assert [each.lost_fen for each in settlement.performance()] == [0]


def test_warnings_come_in_the_order_of_their_rows_and_pass_over_awards_of_nothing():
    source = pool("A", "B").add(ACCOUNTS, {"account": "A", "available_hours": "10:00-11:00", "max_kw": 100})
    source.add(ACCOUNTS, {"account": "B", "closed_on": DAY})
    award(source, "A", 0, hours=(17,))
    award(source, "A", 100, hours=(18,))
    award(source, "B", 100, hours=(19,))
    award(source, "A", 101, hours=(20,))
    assert warned(source, AWARDS) == [("unavailable", 2), ("account-closed", 3), ("above-maximum", 4)]
