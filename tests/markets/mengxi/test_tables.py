from datetime import datetime

import pytest

from tests.markets.mengxi.build import DAY, award, pool
from vpp_desk.core.tables import Records
from vpp_desk.markets.common.table_checks import check_records
from vpp_desk.markets.mengxi.tables import REDUCTIONS


@pytest.mark.parametrize(
    ("row", "codes"),
    [
        ({"notified_at": datetime(2026, 7, 15, 14)}, []),
        ({"notified_at": datetime(2026, 7, 15, 14, 1)}, ["late-reduction"]),
        ({"remaining_kw": 301}, ["not-a-reduction"]),
        ({"hour": 9}, ["nothing-to-reduce"]),
    ],
)
def test_a_reduction_is_due_four_hours_before_the_response_starts(row, codes):
    row = {"day": DAY, "hour": 19, "remaining_kw": 100, **row}
    source = award(pool("A"), "A", 300, hours=(18, 19)).add(REDUCTIONS, row)
    assert [each.code for each in check_records(source, Records.of(REDUCTIONS, [row]))] == codes
