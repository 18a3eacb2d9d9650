"""Who may take part, and how much a public account may bid (§2, §4.4, §6)."""

from collections.abc import Iterator
from datetime import date, timedelta
from fractions import Fraction

from vpp_desk.core.columns import Row
from vpp_desk.core.findings import Finding, Place, error, warning
from vpp_desk.core.i18n import msg
from vpp_desk.core.money import plain
from vpp_desk.core.parties import Account, Contract
from vpp_desk.core.rules import Rules
from vpp_desk.core.source import Source
from vpp_desk.markets.sichuan.tables.rows import is_retailer
from vpp_desk.markets.sichuan.words import MARKET_ID, PUBLIC_CATEGORIES

BARRED_INDUSTRIES = (
    "钢铁",
    "炼钢",
    "炼铁",
    "水泥",
    "电解铝",
    "铁合金",
    "steel",
    "cement",
    "electrolytic alumin",
    "ferroalloy",
    "ferro-alloy",
)
_LOOKALIKES = ("水泥制品", "reinforcement", "replacement", "placement", "enforcement")


def is_barred(industry: str | None) -> bool:
    """These shift load under another scheme (§2.1). Makers of concrete goods are not cement works."""
    text = (industry or "").lower()
    for word in _LOOKALIKES:
        text = text.replace(word, "")
    return any(word in text for word in BARRED_INDUSTRIES)


def bid_limit_share(rules: Rules, category: str, day: date) -> Fraction | None:
    """The share of its baseline, or for the reserve of its mean load, that a public account may bid."""
    if category not in PUBLIC_CATEGORIES:
        return None
    return rules.number("v2g_bid_limit_pct" if category == "v2g_pilot" else "public_bid_limit_pct", day) / 100


def eligibility(source: Source, day: date) -> dict[str, list[Finding]]:
    """For a response on `day`. Errors bar the account; warnings do not."""
    rules = source.rules(MARKET_ID)
    contracts = source.contracts(MARKET_ID)
    least_kv = rules.number("min_voltage_kv", day)
    signed_by = day - timedelta(rules.whole("contract_lead_days", day))
    found = {}
    mixed = _partly_direct(source, day)
    for number, account in source.accounts.items():
        place = Place("members", account=number)
        findings = [
            *_account(account, day, least_kv, place),
            *_contract(contracts.on(number, day), day, signed_by, place),
        ]
        if account.member_key in mixed and contracts.on(number, day):
            cause = msg("Some of the member's accounts trade directly and some through the operator (§2.1)")
            findings.append(warning("mixed-agency", cause, place=place))
        if findings:
            found[number] = findings
    return found


def _partly_direct(source: Source, day: date) -> set[str]:
    """All of a member's accounts go through one agent. Other agents' contracts cannot be seen here, but this can."""
    contracts = source.contracts(MARKET_ID)
    members: dict[bool, set[str]] = {True: set(), False: set()}
    for number, account in source.accounts.items():
        if contract := contracts.on(number, day):
            members[contract.terms.package == "direct"].add(account.member_key)
    return members[True] & members[False]


def _account(account: Account, day: date, least_kv: Fraction, place: Place) -> Iterator[Finding]:
    if account.closed_on and account.closed_on <= day:
        yield error("closed", msg("The account was closed or transferred on {day}", day=account.closed_on), place=place)
    if is_barred(account.industry):
        cause = msg("Steel, cement, electrolytic aluminium and ferroalloy users may not take part (§2.1)")
        yield error("barred-industry", cause, place=place)
    if account.voltage_kv is None:
        yield warning("no-voltage", msg("Its voltage is not entered"), place=place)
    elif account.voltage_kv < least_kv:
        cause = msg(
            "Supplied at {kv} kV, below the {least} kV required (§2.1)",
            kv=plain(account.voltage_kv),
            least=plain(least_kv),
        )
        yield error("low-voltage", cause, place=place)
    if not account.max_kw:
        yield error("no-maximum", msg("It cannot bid without a maximum response"), place=place)
    elif account.max_kw < account.least_kw:
        yield error("maximum-below-minimum", msg("The minimum response is above the maximum"), place=place)
    if not account.available_hours:
        yield warning("no-hours", msg("Its available hours are not entered, so any hour is allowed"), place=place)


def _contract(contract: Contract | None, day: date, signed_by: date, place: Place) -> Iterator[Finding]:
    if contract is None:
        yield error("no-contract", msg("No Sichuan contract is in force on {day}", day=day), place=place)
    elif contract.terms.package == "direct":
        return
    elif contract.signed_on is None:
        yield warning("no-signing-day", msg("The day on which its contract was signed is not entered"), place=place)
    elif contract.signed_on > signed_by:
        cause = msg(
            "Its contract was signed on {signed}, later than {limit} (§6)", signed=contract.signed_on, limit=signed_by
        )
        yield error("signed-late", cause, place=place)
    if contract and contract.terms.lacks_price:
        yield warning("no-price", msg("Its contract names no price"), place=place)


def check_terms(source: Source, contract: Row) -> list[Finding]:
    """Warns once of a retailer's contract that names a share in the reserve."""
    if not is_retailer(source):
        return []
    for column in ("operator_reserve_pct", "operator_reserve_charge_pct"):
        if contract[column]:
            cause = msg("A retailer has no share in the reserve (§6), so γ and λ are taken as 0")
            return [warning("retailer-reserve-share", cause, column=column)]
    return []
