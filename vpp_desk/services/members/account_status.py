"""Where each account stands in one market on one day: its contract, and whether it may take part."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache

from vpp_desk.core.columns import Row
from vpp_desk.core.findings import Finding, errors_in
from vpp_desk.core.i18n import dictionary_order
from vpp_desk.core.parties import Account, Contract
from vpp_desk.core.portfolio_tables import ACCOUNTS, CONTRACTS, MEMBERS
from vpp_desk.core.source import Source
from vpp_desk.markets import market
from vpp_desk.store.snapshot import Snapshot

EXPIRY_NOTICE = timedelta(days=45)


@dataclass(frozen=True, slots=True)
class Standing:
    number: str
    account: Account | None  # None if it is known only by its load
    contract: Contract | None
    findings: Sequence[Finding]
    expires_on: date | None  # if that is soon, and no contract follows
    elsewhere: bool  # its contracts are all in other markets
    ever_contracted: bool = False  # in this market, at any time
    covered_until: date | None = None  # with its renewals

    @property
    def barred(self) -> bool:
        return bool(errors_in(self.findings))


def _run_ends(source: Source, market_id: str, today: date) -> dict[str, date]:
    """The last day of each account's contract of today, or of the renewals that follow it without a break."""
    held = source.read(CONTRACTS, only=["end"], market=market_id)  # the desk waits for this, so terms are not read
    day_of = cache(date.fromisoformat)
    ends: dict[str, date] = {}
    for account, start, end in zip(held["account"], map(day_of, held["start"]), map(day_of, held["end"]), strict=True):
        if start <= today <= end or (account in ends and (start - ends[account]).days == 1):
            ends[account] = end
    return ends


def _soon(ends: Mapping[str, date], today: date) -> dict[str, date]:
    horizon = today + EXPIRY_NOTICE
    return {account: end for account, end in ends.items() if end < horizon}


def expiring(source: Source, market_id: str, today: date) -> Mapping[str, date]:
    """The last day of each account whose run of contracts ends soon."""
    return _soon(_run_ends(source, market_id, today), today)


def roster(source: Snapshot, market_id: str, today: date) -> list[Standing]:
    """By member and account, with the incomplete accounts first."""
    contracts = source.contracts(market_id)
    findings = market(market_id).eligibility(source, today)
    contracted = source.distinct(CONTRACTS, "account")
    ends = _run_ends(source, market_id, today)
    ending = _soon(ends, today)
    accounts = sorted(source.accounts.values(), key=lambda each: (dictionary_order(each.member), each.member_key))
    return [
        *(Standing(number, None, None, (), None, False) for number in source.incomplete_accounts()),
        *(
            Standing(
                each.account,
                each,
                contracts.on(each.account, today),
                findings.get(each.account, ()),
                ending.get(each.account),
                each.account in contracted and each.account not in contracts.by_account,
                each.account in contracts.by_account,
                ends.get(each.account),
            )
            for each in accounts
        ),
    ]


@dataclass(frozen=True)
class Dossier:
    """All that is entered about one account."""

    account: Row
    member: Row  # its details, name, code and key
    siblings: Sequence[str]  # the member's accounts, this one included
    contracts: Sequence[Row]  # in this market, latest first


def dossier(source: Source, market_id: str, number: str) -> Dossier | None:
    if (account := source.accounts.get(number)) is None:
        return None
    key = account.member_key
    details = next(iter(source.rows(MEMBERS, member_key=key)), {})
    return Dossier(
        source.rows(ACCOUNTS, account=number)[0],
        details | {"member_key": key, "member": account.member, "member_id": account.member_id},
        [each.account for each in source.accounts.values() if each.member_key == key],
        source.rows(CONTRACTS, account=number, market=market_id)[::-1],
    )
