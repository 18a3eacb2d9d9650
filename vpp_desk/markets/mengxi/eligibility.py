"""Who may take part (Art. 5, 8–10)."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from datetime import date
from fractions import Fraction

from vpp_desk.core.clock import add_months, first_day, hours_of, month_of
from vpp_desk.core.findings import Finding, Place, error, errors_in, warning
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.parties import Account
from vpp_desk.core.rules import Rules
from vpp_desk.core.source import Source
from vpp_desk.core.typed_rows import as_records
from vpp_desk.markets.common.contracts import market_accounts
from vpp_desk.markets.common.eligibility import common_bars
from vpp_desk.markets.common.formatting import quantity
from vpp_desk.markets.mengxi.tables import FILINGS, REGISTRATION
from vpp_desk.markets.mengxi.tables.records import Filing
from vpp_desk.markets.mengxi.words import ALL_HOURS, HOURS_PER_DAY, MARKET_ID


def eligibility(source: Source, day: date) -> dict[str, list[Finding]]:
    return findings_of(source, day, list(source.accounts.values()))


def findings_of(source: Source, day: date, accounts: Sequence[Account]) -> dict[str, list[Finding]]:
    """What bars each of these accounts or deserves a warning. An account with nothing to say is absent."""
    rules = source.rules(MARKET_ID)
    filings: dict[str, list[Filing]] = defaultdict(list)
    for filing in as_records(Filing, source.rows(FILINGS)):
        filings[filing.account].append(filing)
    by_account = {}
    for account in accounts:
        findings = common_bars(source, MARKET_ID, account, day)
        if account.account in filings:
            findings += _pending_filings(rules, filings[account.account], day)
        if not account.available_hours:
            cause = msg("Its available hours are blank, so it is taken as available all day")
            findings.append(warning("no-hours", cause, place=Place("members", account=account.account)))
        if findings:
            by_account[account.account] = findings
    return by_account


def _effective_from(rules: Rules, filed_on: date) -> date:
    """Art. 10: a filing made in time takes effect next month, and a later one the month after."""
    in_time = filed_on.day < rules.whole("filing_before_day", filed_on)
    months_to_wait = 1 if in_time else 2
    return first_day(add_months(month_of(filed_on), months_to_wait))


def _pending_filings(rules: Rules, filings: Sequence[Filing], day: date) -> Iterator[Finding]:
    place = Place("bids", FILINGS.name)
    registrations = [each for each in filings if each.filing == REGISTRATION]
    registered_from = min((_effective_from(rules, each.filed_on) for each in registrations), default=None)
    if registered_from and day < registered_from:
        yield error("not-registered", msg("Its registration takes effect on {day}", day=registered_from), place=place)
    major_changes = [each for each in filings if each.filing != REGISTRATION]
    for change in major_changes:
        changed_from = _effective_from(rules, change.filed_on)
        if change.filed_on <= day < changed_from:
            cause = msg("A major change takes effect on {day}; until then the earlier details apply", day=changed_from)
            yield warning("change-pending", cause, place=place)


def _available_hours(account: Account) -> Sequence[int]:
    return hours_of(account.available_hours) if account.available_hours else ALL_HOURS


def longest_run(hours: Collection[int]) -> int:
    """The length of the longest unbroken run among these hours."""
    longest = 0
    run = 0
    for hour in ALL_HOURS:
        run = run + 1 if hour in hours else 0
        longest = max(longest, run)
    return longest


def least_alone_kw(rules: Rules, account: Account, day: date) -> Fraction:
    parameter = "industrial_alone_kw" if account.category == "industrial" else "other_alone_kw"
    return rules.number(parameter, day)


def qualifies_alone(rules: Rules, account: Account, day: date) -> bool:
    """Art. 5(3): whether the account could take part by itself, as a large user."""
    large_enough = Fraction(account.max_kw or 0) >= least_alone_kw(rules, account, day)
    long_enough = longest_run(_available_hours(account)) >= rules.whole("alone_hours", day)
    return large_enough and long_enough


def _eligible_accounts(source: Source, day: date) -> list[Account]:
    accounts = market_accounts(source, MARKET_ID)
    findings = findings_of(source, day, accounts)
    return [each for each in accounts if not errors_in(findings.get(each.account, ()))]


def operator_capacity_mw(source: Source, day: date) -> Fraction:
    """Art. 5(4, 5): the most that the eligible accounts can give for the required number of hours in a day."""
    same_hours: dict[str | None, list[Account]] = defaultdict(list)
    for account in _eligible_accounts(source, day):
        same_hours[account.available_hours].append(account)
    hourly_kw = [Fraction(0)] * HOURS_PER_DAY
    for accounts in same_hours.values():
        together_kw = Fraction(sum(each.max_kw or 0 for each in accounts))
        for hour in _available_hours(accounts[0]):
            hourly_kw[hour] += together_kw
    required_hours = source.rules(MARKET_ID).whole("operator_hours", day)
    best_hours_kw = sorted(hourly_kw, reverse=True)[:required_hours]
    return min(best_hours_kw) / 1000


def operator_shortfall(source: Source, day: date) -> Words | None:
    """How the operator falls short of the capacity that it needs to take part, or None if it has enough."""
    rules = source.rules(MARKET_ID)
    capacity_mw = operator_capacity_mw(source, day)
    least_mw = rules.number("operator_mw", day)
    if capacity_mw >= least_mw:
        return None
    return msg(
        "Entry needs {least} for {hours} hours a day; the eligible accounts can give {capacity}",
        least=quantity(least_mw, "MW"),
        hours=rules.whole("operator_hours", day),
        capacity=quantity(capacity_mw, "MW"),
    )
