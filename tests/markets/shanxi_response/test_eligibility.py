from datetime import date, datetime

import pytest

from tests.markets.shanxi_response.making import Pool
from vpp_desk.markets.shanxi_response.eligibility import registration_bar
from vpp_desk.markets.shanxi_response.market import MARKET
from vpp_desk.markets.shanxi_response.tables import CONDITIONS, REGISTRATION

pytestmark = pytest.mark.usefixtures("english")


@pytest.fixture
def pool():
    return Pool().member("A").tested(5).tested(5, "down")


@pytest.mark.parametrize(
    ("row", "barred", "free"),
    [
        ({"matter": "application", "arose_on": "2026-05-06", "notice_on": "2026-06-01"}, "2026-06-30", "2026-07-01"),
        ({"matter": "remedy", "arose_on": "2026-03-31"}, "2026-07-01", "2026-06-30"),
        ({"matter": "exit", "arose_on": "2026-07-01", "completed_on": "2026-07-20"}, "2026-07-20", "2026-07-19"),
    ],
)
def test_registration_bars_bidding(row, barred, free):
    pool = Pool().add(REGISTRATION, row)
    assert [bool(registration_bar(pool, date.fromisoformat(day))) for day in (barred, free)] == [True, False]


@pytest.mark.parametrize(
    ("entered", "blocks"),
    [
        ({"delay_ms": 800}, False),
        ({"delay_ms": 801}, True),
        ({"delay_ms": 300, "zone_three": "yes"}, False),
        ({"delay_ms": 301, "zone_three": "yes"}, True),
        ({"running_data_minutes": 5, "model_data_days": 1}, False),
        ({"running_data_minutes": "5.01"}, True),
        ({"encrypted": "no"}, True),
    ],
)
def test_the_conditions_of_article_11(pool, entered, blocks):
    pool.add(CONDITIONS, {"legal_entity": "yes", **entered})
    assert any(task.blocking for task in MARKET.tasks(pool, datetime(2026, 7, 2))) is blocks
