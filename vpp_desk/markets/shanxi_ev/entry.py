"""Who may take part (§2.1), and the least share of the dividend that is passed on (§2.4)."""

from collections.abc import Iterator, Sequence
from datetime import date
from fractions import Fraction
from typing import NamedTuple

from vpp_desk.core.columns import Row
from vpp_desk.core.findings import Finding, Place, error, errors_in, warning
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.money import exact_sum, plain
from vpp_desk.core.parties import Account, Terms
from vpp_desk.core.portfolio_tables import ACCOUNTS
from vpp_desk.core.rules import Rules
from vpp_desk.core.source import Source
from vpp_desk.markets.common.contracts import market_accounts
from vpp_desk.markets.common.eligibility import common_bars
from vpp_desk.markets.common.formatting import quantity
from vpp_desk.markets.shanxi_ev.terms import MARKET_ID

_LEAST_SHARE = {
    "fleet_charging": "fleet_share_pct",
    "public_charging": "public_share_pct",
    "v2g_pilot": "public_share_pct",
}
_NOT_A_STATION = msg("Only charging stations take part, and its category is not one")


def low_share(rules: Rules, account: Account, terms: Terms, day: date) -> Words | None:
    parameter = _LEAST_SHARE.get(account.category)
    if parameter is None or terms.member_gain * 100 >= rules.number(parameter, day):
        return None
    return msg(
        "{share}% of the dividend is passed on, below the {least}% set for this kind of station",
        share=plain(terms.member_gain * 100),
        least=plain(rules.number(parameter, day)),
    )


def check_terms(source: Source, contract: Row) -> Iterator[Finding]:
    """A signed contract is a fact, so these are warnings, and it is settled as signed."""
    terms = Terms.of(contract)
    account = source.accounts[contract["account"]]
    if account.category not in _LEAST_SHARE:
        yield warning("not-a-station", _NOT_A_STATION, column="account")
    if cause := low_share(source.rules(MARKET_ID), account, terms, contract["end"]):
        yield warning("low-share", cause, column="member_gain_pct")
    if terms.network_price is None:
        cause = msg("Without network charges, this contract's days cannot be settled")
        yield warning("no-network-price", cause, column="network_price")


def eligibility(source: Source, day: date, accounts: Sequence[Account]) -> dict[str, list[Finding]]:
    found = {account.account: list(_findings(source, day, account)) for account in accounts}
    return {number: findings for number, findings in found.items() if findings}


def _findings(source: Source, day: date, account: Account) -> Iterator[Finding]:
    yield from common_bars(source, MARKET_ID, account, day)
    place = Place("members", account=account.account)
    contracts = Place("members", "contracts", day, account.account)
    if account.category not in _LEAST_SHARE:
        yield error("not-a-station", _NOT_A_STATION, place=place)
    if contract := source.contracts(MARKET_ID).on(account.account, day):
        if contract.terms.price is None:
            yield error("no-price", msg("The contract in force has no price"), place=contracts)
        if contract.terms.network_price is None:
            yield warning("no-network-price", msg("The contract in force has no network charges"), place=contracts)
        if cause := low_share(source.rules(MARKET_ID), account, contract.terms, day):
            yield warning("low-share", cause, place=contracts)
    if not account.available_hours:
        yield warning(
            "no-hours", msg("Its available hours are blank, so it is taken as available all day"), place=place
        )


class Size(NamedTuple):
    label: Words
    held_mw: Fraction
    least_mw: Fraction


def operator_sizes(source: Source, day: date) -> list[Size]:
    """A station's aggregated capacity is its transformer's, kVA taken as kW, or else its maximum response."""
    accounts = market_accounts(source, MARKET_ID)
    rules = source.rules(MARKET_ID)
    findings = eligibility(source, day, accounts)
    stations = [each for each in accounts if not errors_in(findings.get(each.account, ()))]
    kva = {
        row["account"]: row["contract_kva"] for row in source.read(ACCOUNTS, only=("account", "contract_kva")).rows()
    }
    aggregated_kw = exact_sum(kva[each.account] or each.max_kw or 0 for each in stations)
    responsive_kw = exact_sum(each.max_kw or 0 for each in stations)
    return [
        Size(msg("Aggregated capacity"), aggregated_kw / 1000, rules.number("aggregated_mw", day)),
        Size(msg("Responsive capacity"), responsive_kw / 1000, rules.number("responsive_mw", day)),
    ]


def operator_shortfalls(source: Source, day: date) -> list[Words]:
    return [
        msg("{size} is {held}; entry needs {least}", size=label, held=quantity(held, "MW"), least=quantity(least, "MW"))
        for label, held, least in operator_sizes(source, day)
        if held < least
    ]
