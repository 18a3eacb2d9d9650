"""Who may take part."""

import pytest

from tests.markets.sichuan.entered import COMPLETE, codes, member
from tests.markets.sichuan.example import DAY, july
from vpp_desk.markets.sichuan.market import MARKET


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
