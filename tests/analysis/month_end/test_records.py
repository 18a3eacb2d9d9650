from dataclasses import fields

import pytest

from vpp_desk.analysis.month_end.records import Adjustment, Decision, ExchangeLine
from vpp_desk.core.month_end_tables import ADJUSTMENTS, DECISIONS, EXCHANGE_LINES


@pytest.mark.parametrize(
    ("record", "table"), [(ExchangeLine, EXCHANGE_LINES), (Decision, DECISIONS), (Adjustment, ADJUSTMENTS)]
)
def test_a_record_has_every_column_of_its_table_but_those_that_it_is_looked_up_by(record, table):
    assert {field.name for field in fields(record)} | {"market", "month"} == set(table.by_id)
