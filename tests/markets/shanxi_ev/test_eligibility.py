from decimal import Decimal

import pytest

from tests.markets.shanxi_ev.build import DAY, station, two_stations
from vpp_desk.core.portfolio_tables import ACCOUNTS, CONTRACTS
from vpp_desk.core.source import MemorySource
from vpp_desk.markets.shanxi_ev.eligibility import operator_shortfalls
from vpp_desk.markets.shanxi_ev.market import MARKET


@pytest.fixture
def source():
    return two_stations()


@pytest.mark.parametrize(("kva", "max_kw", "short"), [(100_000, 10_000, 0), (99_999, 10_000, 1), (100_000, 9999, 1)])
def test_the_operator_needs_100_mw_aggregated_and_10_responsive(kva, max_kw, short):
    source = station(MemorySource(), "A").add(ACCOUNTS, {"account": "A", "contract_kva": kva, "max_kw": max_kw})
    assert len(operator_shortfalls(source, DAY)) == short


@pytest.mark.parametrize(("category", "least"), [("fleet_charging", 70), ("public_charging", 60), ("v2g_pilot", 60)])
def test_the_least_share_passed_on(source, category, least):
    source.add(ACCOUNTS, {"account": "A", "category": category})
    contract = source.rows(CONTRACTS, account="A")[0]
    for share, codes in ((Decimal(least), []), (least - Decimal("0.01"), ["low-share"])):
        assert [each.code for each in MARKET.check_terms(source, contract | {"member_gain_pct": share})] == codes
