from datetime import date

import pytest

from tests.services.members.scene import YEAR
from vpp_desk.core.portfolio_tables import ACCOUNTS, CONTRACTS
from vpp_desk.markets.common.catalogue import all_tables
from vpp_desk.services.tables.records import save_rows


@pytest.fixture
def held(portfolio):
    """Two members; account 1 won an hour on 15 July."""
    names = {"1": "示例甲", "2": "示例甲", "3": "示例乙"}
    save_rows(portfolio, ACCOUNTS, [{"account": n, "member": m, "category": "industrial"} for n, m in names.items()])
    save_rows(portfolio, CONTRACTS, [YEAR | {"account": number} for number in "12"])
    hour = {"day": date(2026, 7, 15), "hour": 14}
    save_rows(portfolio, all_tables()["sichuan_events"], [hour | {"clearing_price": 2}])
    save_rows(portfolio, all_tables()["sichuan_awards"], [hour | {"account": "1", "bid_kw": 100, "award_kw": 100}])
    return portfolio
