from datetime import datetime

import pytest

from tests.markets.shanxi_reserve.making import Supplier
from vpp_desk.core.findings import errors_in
from vpp_desk.markets.shanxi_reserve.market import MARKET

pytestmark = pytest.mark.usefixtures("english")


NOW = datetime(2026, 7, 14, 9)
(ROUND,) = MARKET.rounds


@pytest.fixture
def pool():
    """A range of 18 MW, and a ramp that reaches 13.5 MW in 15 minutes."""
    return Supplier().member("A").capable()


def sheet_of(pool, **demand):
    return ROUND.open(pool, ROUND.default_demand(pool, NOW) | demand)


@pytest.mark.parametrize(
    ("entered", "code"),
    [
        ({"response_minutes": "15.01"}, "too-slow"),
        ({"hold_hours": "1.99"}, "too-brief"),
        ({"passed_test_on": "2026-07-16"}, "not-yet-tested"),
    ],
)
def test_a_supplier_must_qualify(pool, entered, code):
    sheet = sheet_of(pool.capable(**entered))
    assert [each.code for each in errors_in(sheet.check(sheet.entry.rows))] == [code]
