import pytest

from vpp_desk.core.portfolio_tables import ACCOUNTS
from vpp_desk.core.tables import Records
from vpp_desk.store.change import Counts


@pytest.mark.parametrize("count", [0, 1, 299, 300, 301, 601])  # rows of two columns go 300 to a statement
def test_every_row_is_written_and_counted_however_they_fall_into_statements(portfolio, count):
    def put(names):
        with portfolio.change("edit") as change:
            return change.put(Records.of(ACCOUNTS, [{"account": f"{n:03d}", "member": m} for n, m in enumerate(names)]))

    renamed = ["乙" if n % 2 else "甲" for n in range(count)]
    assert put(["甲"] * count) == Counts(new=count)
    assert put(renamed) == Counts(changed=count // 2, unchanged=count - count // 2)
    assert list(portfolio.source().read(ACCOUNTS)["member"]) == renamed


def test_a_flag_that_was_never_given_is_the_same_as_no(portfolio):
    for given, counts in (({}, Counts(new=1)), ({"wants_reserve": False}, Counts(unchanged=1))):
        with portfolio.change("edit") as change:
            assert change.put(Records.of(ACCOUNTS, [{"account": "1", "member": "甲", **given}])) == counts
