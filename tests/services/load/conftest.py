import pytest

from tests.services.load.scene import WHOLE, put
from vpp_desk.core.portfolio_tables import ACCOUNTS
from vpp_desk.services.tables.records import save_rows


@pytest.fixture
def held(portfolio):
    save_rows(portfolio, ACCOUNTS, [{"account": a, "member": "示例", "category": "industrial"} for a in ("01", "02")])
    put(portfolio, "01", 1, WHOLE)
    put(portfolio, "01", 2, [*WHOLE[:9], None, *WHOLE[10:]])
    put(portfolio, "01", 3, [None, *WHOLE[1:]])
    put(portfolio, "01", 5, WHOLE, spread=True)
    put(portfolio, "99", 1, WHOLE)
    return portfolio
