from datetime import date

import pytest

from tests.services.members.scene import YEAR
from vpp_desk.core.portfolio_tables import CONTRACTS
from vpp_desk.services.members import account_status as roster
from vpp_desk.services.tables.records import save_rows


@pytest.mark.parametrize(("today", "expected"), [(date(2026, 11, 16), {}), (date(2026, 11, 17), {"2": YEAR["end"]})])
def test_a_contract_is_ending_soon_unless_another_follows(held, today, expected):
    save_rows(held, CONTRACTS, [YEAR | {"account": "1", "start": date(2027, 1, 1), "end": date.max}])
    assert roster.expiring(held.source(), "sichuan", today) == expected
