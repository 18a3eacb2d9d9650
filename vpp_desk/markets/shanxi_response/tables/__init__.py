"""The market's tables, and their rows as typed records."""

from vpp_desk.markets.shanxi_response.tables.capacity_tests import CapacityTest, CapacityTests
from vpp_desk.markets.shanxi_response.tables.declared import (
    APPLICATION,
    AWARDS,
    BASELINES,
    BIDS,
    CALLS,
    CHANGE,
    CONDITIONS,
    EXIT,
    REGISTRATION,
    REMEDY,
    RESOURCES,
    TESTS,
)
from vpp_desk.markets.shanxi_response.tables.records import AwardRow, BidRow, Matter, Resource, resources_by_account
from vpp_desk.markets.shanxi_response.tables.trades import (
    Award,
    WindowKey,
    award_rows,
    awards_between,
    bid_rows,
    calls_between,
    total_mw,
)

__all__ = [
    "APPLICATION",
    "AWARDS",
    "BASELINES",
    "BIDS",
    "CALLS",
    "CHANGE",
    "CONDITIONS",
    "EXIT",
    "REGISTRATION",
    "REMEDY",
    "RESOURCES",
    "TESTS",
    "Award",
    "AwardRow",
    "BidRow",
    "CapacityTest",
    "CapacityTests",
    "Matter",
    "Resource",
    "WindowKey",
    "award_rows",
    "awards_between",
    "bid_rows",
    "calls_between",
    "resources_by_account",
    "total_mw",
]
