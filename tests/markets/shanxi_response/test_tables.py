import pytest

from tests.markets.shanxi_response.making import Pool
from vpp_desk.core.findings import errors_in
from vpp_desk.markets.common.table_checks import check_records
from vpp_desk.markets.shanxi_response.tables import AWARDS, BASELINES, CALLS


@pytest.fixture
def pool():
    return Pool().member("A", 6000).member("B", 4000).tested(5).tested(5, "down")


def codes(findings):
    return [each.code for each in findings if each.code != "no-resource-data"]


def test_imported_facts_draw_warnings_and_only_a_price_past_its_cap_is_refused(pool):
    pool.award(8, 200).award(3, 150, stage="listing").call(12, [76]).call(1, [70]).publish("A", 1, slots=[60])
    found = [each for table in (AWARDS, CALLS, BASELINES) for each in check_records(pool, pool.read(table))]
    assert sorted(codes(found)) == [
        "above-tested-limit", "baseline-outside-hours", "call-above-award", "call-outside-window",
        "not-the-listing-price",
    ]  # fmt: skip
    assert not errors_in(found)
    assert codes(errors_in(check_records(pool.award(1, "100.01", "down"), pool.read(AWARDS)))) == ["price-above-cap"]
