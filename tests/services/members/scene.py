"""A year's contract, and short ways to read what a change did."""

from datetime import date

from vpp_desk.core.portfolio_tables import CONTRACTS

YEAR = {"market": "sichuan", "start": date(2026, 1, 1), "end": date(2026, 12, 31), "package": "fixed", "price": 2}


def periods(portfolio, account):
    return [(str(r["start"]), str(r["end"]), r["price"]) for r in portfolio.source().rows(CONTRACTS, account=account)]


def codes(findings):
    return [finding.code for finding in findings]
