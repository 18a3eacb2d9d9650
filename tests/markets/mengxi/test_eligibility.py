import pytest

from tests.markets.mengxi.build import DAY, pool
from vpp_desk.core.portfolio_tables import ACCOUNTS
from vpp_desk.markets.mengxi.calculators.thresholds import THRESHOLDS
from vpp_desk.markets.mengxi.market import MARKET
from vpp_desk.markets.mengxi.tables import FILINGS


@pytest.mark.parametrize(("filed_on", "barred"), [("2026-06-14", False), ("2026-06-15", True)])
def test_a_registration_filed_before_the_fifteenth_takes_effect_next_month(filed_on, barred):
    source = pool("A").add(FILINGS, {"account": "A", "filed_on": filed_on, "filing": "registration"})
    assert ("not-registered" in [each.code for each in MARKET.eligibility(source, DAY)["A"]]) == barred


@pytest.mark.parametrize(
    ("account", "alone", "operator"),
    [
        ({"max_kw": "999.9"}, "否", "否"),
        ({"max_kw": 1000}, "是", "否"),
        ({"max_kw": "399.9", "category": "commercial"}, "否", "否"),
        ({"max_kw": 400, "category": "commercial"}, "是", "否"),
        ({"max_kw": 19_999}, "是", "否"),
        ({"max_kw": 20_000, "available_hours": "10:00-11:00"}, "是", "否"),
        ({"max_kw": 20_000, "available_hours": "10:00-11:00 18:00-19:00"}, "是", "是"),
    ],
)
def test_the_thresholds_for_taking_part(account, alone, operator):
    answer = THRESHOLDS.run(pool("A").add(ACCOUNTS, {"account": "A", **account}), {"day": DAY}, {})
    assert (answer.grids[0].rows[0][4], answer.figures[-1][1]) == (alone, operator)
