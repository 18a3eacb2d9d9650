"""A fully entered account, and findings in short, for the tests of eligibility and of the tables."""

from datetime import date

from tests.markets.sichuan.example import Example
from vpp_desk.core.findings import Severity

COMPLETE = {"voltage_kv": 10, "max_kw": 900, "available_hours": "10:00-16:00", "signed_on": date(2026, 1, 1)}


def member(category="industrial", **more):
    return Example().account("A", category, **{**COMPLETE, **more})


def codes(findings):
    return [("!" if finding.severity is Severity.ERROR else "") + finding.code for finding in findings]
