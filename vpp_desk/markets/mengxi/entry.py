"""Who may take part (Art. 5, 8–10)."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from fractions import Fraction

from vpp_desk.core.clock import add_months, first_day, hours_of, month_of
from vpp_desk.core.columns import Row
from vpp_desk.core.findings import Finding, Place, error, errors_in, warning
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.parties import Account
from vpp_desk.core.rules import Rules
from vpp_desk.core.source import Source
from vpp_desk.markets.common.contracts import market_accounts
from vpp_desk.markets.common.eligibility import common_bars
from vpp_desk.markets.common.formatting import quantity
from vpp_desk.markets.mengxi.tables import FILINGS, REGISTRATION
from vpp_desk.markets.mengxi.terms import MARKET_ID


def effective_from(rules: Rules, filed_on: date) -> date:
    """A filing that misses this month's round goes with next month's."""
    in_time = filed_on.day < rules.whole("filing_before_day", filed_on)
    return first_day(add_months(month_of(filed_on), 1 if in_time else 2))


def eligibility(source: Source, day: date, accounts: Sequence[Account]) -> dict[str, list[Finding]]:
    filings: dict[str, list[Row]] = defaultdict(list)
    for row in source.rows(FILINGS):
        filings[row["account"]].append(row)
    found = {}
    for account in accounts:
        findings = common_bars(source, MARKET_ID, account, day)
        findings += _pending(source.rules(MARKET_ID), filings.get(account.account, []), day)
        if not account.available_hours:
            cause = msg("Its available hours are blank, so it is taken as available all day")
            findings.append(warning("no-hours", cause, place=Place("members", account=account.account)))
        if findings:
            found[account.account] = findings
    return found


def _pending(rules: Rules, filings: Sequence[Row], day: date) -> list[Finding]:
    findings = []
    place = Place("bids", FILINGS.name)
    registered = [effective_from(rules, row["filed_on"]) for row in filings if row["filing"] == REGISTRATION]
    if registered and day < min(registered):
        cause = msg("Its registration takes effect on {day}", day=min(registered))
        findings.append(error("not-registered", cause, place=place))
    for row in filings:
        if row["filing"] != REGISTRATION and row["filed_on"] <= day < (start := effective_from(rules, row["filed_on"])):
            cause = msg("A major change takes effect on {day}; until then the earlier details apply", day=start)
            findings.append(warning("change-pending", cause, place=place))
    return findings


def available_hours(account: Account) -> list[int]:
    return hours_of(account.available_hours) if account.available_hours else list(range(24))


def longest_run(hours: Sequence[int]) -> int:
    longest = run = 0
    for hour in range(24):
        run = run + 1 if hour in hours else 0
        longest = max(longest, run)
    return longest


def least_alone_kw(rules: Rules, account: Account, day: date) -> Fraction:
    return rules.number("industrial_alone_kw" if account.category == "industrial" else "other_alone_kw", day)


def qualifies_alone(rules: Rules, account: Account, day: date) -> bool:
    large = Fraction(account.max_kw or 0) >= least_alone_kw(rules, account, day)
    return large and longest_run(available_hours(account)) >= rules.whole("alone_hours", day)


def eligible_accounts(source: Source, day: date) -> list[Account]:
    accounts = market_accounts(source, MARKET_ID)
    findings = eligibility(source, day, accounts)
    return [each for each in accounts if not errors_in(findings.get(each.account, ()))]


def operator_capacity_mw(source: Source, day: date) -> Fraction:
    """The most that the eligible accounts can give in each of the hours that a day must have."""
    by_hours: dict[str | None, list[Account]] = defaultdict(list)
    for account in eligible_accounts(source, day):
        by_hours[account.available_hours].append(account)
    hourly_kw = [Fraction(0)] * 24
    for accounts in by_hours.values():
        together_kw = Fraction(sum(each.max_kw or 0 for each in accounts))
        for hour in available_hours(accounts[0]):
            hourly_kw[hour] += together_kw
    return sorted(hourly_kw)[-source.rules(MARKET_ID).whole("operator_hours", day)] / 1000


def operator_shortfall(source: Source, day: date) -> Words | None:
    rules = source.rules(MARKET_ID)
    capacity_mw = operator_capacity_mw(source, day)
    if capacity_mw >= rules.number("operator_mw", day):
        return None
    return msg(
        "Entry needs {least} for {hours} hours a day; the eligible accounts can give {capacity}",
        least=quantity(rules.number("operator_mw", day), "MW"),
        hours=rules.whole("operator_hours", day),
        capacity=quantity(capacity_mw, "MW"),
    )
