"""Who may take part, and what an import of Sichuan's tables refuses or warns of."""

from datetime import date

import pytest

from tests.markets.sichuan.example import DAY, Example, july
from vpp_desk.core.findings import Severity
from vpp_desk.markets.common.table_checks import check_records
from vpp_desk.markets.sichuan.market import MARKET
from vpp_desk.markets.sichuan.tables import TABLES

COMPLETE = {"voltage_kv": 10, "max_kw": 900, "available_hours": "10:00-16:00", "signed_on": date(2026, 1, 1)}


def member(category="industrial", **more):
    return Example().account("A", category, **{**COMPLETE, **more})


def codes(findings):
    return [("!" if finding.severity is Severity.ERROR else "") + finding.code for finding in findings]


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({}, []),
        ({"voltage_kv": "9.999"}, ["!low-voltage"]),
        ({"industry": "水泥制造"}, ["!barred-industry"]),
        ({"industry": "Electrolytic aluminium"}, ["!barred-industry"]),
        ({"industry": "水泥制品制造"}, []),
        ({"signed_on": july(13)}, []),
        ({"signed_on": july(14)}, ["!signed-late"]),
        ({"signed_on": july(14), "package": "direct"}, []),
        ({"end": july(14)}, ["!no-contract"]),
        ({"closed_on": july(16)}, []),
        ({"closed_on": DAY}, ["!closed"]),
        ({"max_kw": None}, ["!no-maximum"]),
        ({"max_kw": 9}, ["!maximum-below-minimum"]),
        (
            {"voltage_kv": None, "available_hours": None, "signed_on": None},
            ["no-voltage", "no-hours", "no-signing-day"],
        ),
    ],
)
def test_eligibility(fields, expected):
    assert codes(MARKET.eligibility(member(**fields), DAY).get("A", [])) == expected


def test_a_member_split_between_direct_and_agency_is_warned_of():
    example = member().account("B", member="示例A", package="direct", **COMPLETE).account("C", **COMPLETE)
    found = MARKET.eligibility(example, DAY)
    assert {account: codes(each) for account, each in found.items()} == {"A": ["mixed-agency"], "B": ["mixed-agency"]}


@pytest.mark.parametrize(
    ("example", "expected"),
    [
        (member().event(3).call("A", price=3).reserve("A", (100, 5)).award("A", 900), []),
        (member().event("3.000001"), ["!price-above-cap"]),
        (member().rule("price_cap", "4", DAY).event(4), []),
        (member().call("A", price="3.1"), ["!price-above-cap"]),
        (member().reserve("A", (100, "5.000001")), ["!price-above-cap"]),
        (member().event(region="东").event(region="西"), []),
        (member().event().event(region="西"), ["!province-and-region"] * 2),
        (member().award("A", 105), ["off-step"]),
        (member().award("A", 910), ["above-maximum"]),
        (member(min_kw=50).award("A", 40), ["below-minimum"]),
        (member().award("A", 100, hour=16), ["not-available"]),
        (member().award("A", 100, bid_kw=90), ["award-above-bid"]),
        (member().award("A", 100, baseline_avg_kw=900), ["half-published"]),
        (member(signed_on=july(14)).award("A", 100), ["signed-late"]),
        (member(industry="钢铁").award("A", 100), ["not-eligible"]),
        (member("public_charging").award("A", 500), []),
        (member("essential_service").award("A", 510), ["above-public-limit"]),
        (member("v2g_pilot").award("A", 700), []),
        (member("v2g_pilot").award("A", 710), ["above-public-limit"]),
    ],
)
def test_only_what_cannot_be_meant_is_refused(example, expected):
    assert codes(finding for table in TABLES for finding in check_records(example, example.read(table))) == expected
