from datetime import date

import pytest

from tests.markets.mengxi.build import DAY, amounts, award, flat, pool, settle
from tests.markets.shanxi_ev import build as ev
from vpp_desk.core.findings import errors_in
from vpp_desk.core.portfolio_tables import ACCOUNTS
from vpp_desk.markets.common.stored import rows_by_day
from vpp_desk.markets.common.table_checks import check_records
from vpp_desk.markets.mengxi.tables import AWARDS, PRICES
from vpp_desk.markets.shanxi_ev.tables import PLANS


def warned(source, table):
    findings = check_records(source, source.read(table))
    assert not errors_in(findings)
    return [(each.code, each.row) for each in findings]


def test_rows_are_split_by_day():
    rows = [("2026-07-02", 9), ("2026-07-01", 18), ("2026-07-02", 8)]
    source = pool().add(PRICES, *({"day": day, "hour": hour, "hour_price": 0} for day, hour in rows))
    split = rows_by_day(source.read(PRICES, only=("day", "hour")))
    assert split == {date(2026, 7, 1): [(18,)], date(2026, 7, 2): [(8,), (9,)]}


@pytest.mark.parametrize(
    ("account", "expected"),
    [
        ({"closed_on": "2026-07-16", "available_hours": "18:00-21:00", "max_kw": 300}, []),
        ({"closed_on": "2026-07-15"}, [("account-closed", 1)]),
        ({"available_hours": "18:00-19:00"}, [("unavailable", 2)]),
        ({"max_kw": 299}, [("above-maximum", 1)]),
    ],
)
def test_an_award_against_a_rule_of_entry_draws_one_warning_and_is_settled(account, expected):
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
