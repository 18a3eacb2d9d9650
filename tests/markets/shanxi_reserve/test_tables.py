import pytest

from tests.markets.shanxi_reserve.making import Supplier
from vpp_desk.markets.common.table_checks import check_records
from vpp_desk.markets.shanxi_reserve.tables import AWARDS


@pytest.fixture
def pool():
    return Supplier().member("A").follow()


@pytest.mark.parametrize(
    ("row", "found"),
    [
        ({"period": 16, "price": 30}, []),
        ({"period": 16, "price": 31}, [("price-above-cap", "ERROR")]),
        ({"period": 21, "price": 21}, [("price-above-cap", "ERROR")]),
        ({"period": 7}, [("unknown-period", "ERROR")]),
        ({"forced_mw": 1}, [("above-upper-limit", "WARNING")]),
        ({"regulating": True}, [("regulating-with-award", "WARNING")]),
    ],
)
def test_what_an_imported_award_may_not_be(pool, row, found):
    assert [(each.code, each.severity.name) for each in check_records(pool.award(**row), pool.read(AWARDS))] == found
