"""Contracts: saving, ending, deleting, applying terms to many accounts, and renewing."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta
from typing import Any

from vpp_desk.core.clock import first_day, last_day
from vpp_desk.core.columns import Row
from vpp_desk.core.findings import Finding, Refused, Severity, error, warning
from vpp_desk.core.i18n import msg
from vpp_desk.core.portfolio_tables import CONTRACTS
from vpp_desk.core.source import Source
from vpp_desk.core.tables import Table
from vpp_desk.markets import market
from vpp_desk.services.tables.records import save_rows
from vpp_desk.store.portfolio import Portfolio

_DAY = timedelta(1)
_FEW_ACCOUNTS = 5  # up to here, each one's rows are looked up; past it, the tables are read whole


def _days_taken_part(source: Source, market_id: str, accounts: set[str]) -> dict[str, set[date]]:
    """By account, the first and last day of each award, call or combination that names it."""
    days: dict[str, set[date]] = defaultdict(set)
    filters = [{"account": each} for each in accounts] if len(accounts) <= _FEW_ACCOUNTS else [{}]
    for table in market(market_id).tables:
        when = [table.dated_by] if table.dated_by else [name for name in ("start", "end") if name in table.by_id]
        if "account" not in table.key or not when:
            continue
        shared = {"market": market_id} if "market" in table.key else {}
        for equal in filters:
            records = source.read(table, None, None, ["account", *when], **equal, **shared)
            for account, text in {
                pair for name in when for pair in zip(records["account"], records[name], strict=True)
            }:
                if account in accounts and text:
                    days[account] |= (
                        {first_day(text), last_day(text)} if when == ["month"] else {date.fromisoformat(text)}
                    )
    return days


def _effects(before: Source, after: Source, keys: Iterable[Sequence[Any]]) -> Iterator[Finding]:
    """What a change does to the days on which the accounts took part."""
    touched: dict[str, set[str]] = defaultdict(set)
    for account, market_id, _ in keys:
        touched[market_id].add(account)
    for market_id, accounts in touched.items():
        old = before.contracts(market_id)
        new = after.contracts(market_id)
        for account, days in sorted(_days_taken_part(after, market_id, accounts).items()):
            pairs = [(day, was, new.on(account, day)) for day in sorted(days) if (was := old.on(account, day))]
            if bare := [day for day, _, now in pairs if now is None]:
                cause = msg(
                    "Account {account} took part on {day}, which cannot be settled without a contract",
                    account=account,
                    day=bare[0],
                )
                yield warning("left-without-contract", cause)
            elif moved := [day for day, was, now in pairs if now and now.terms != was.terms]:
                cause = msg(
                    "The new terms change the results of account {account} from {day}", account=account, day=moved[0]
                )
                yield warning("terms-reach-back", cause)


def save_contracts(
    portfolio: Portfolio,
    table: Table,
    rows: Sequence[Row],
    replacing: Iterable[Sequence[Any]] = (),
    note: str = "",
    overwrite: bool = True,
) -> list[Finding]:
    """As `save_rows`, with a warning where past results move. Deleting a contract that has history is refused."""
    old = list(replacing)
    with portfolio.transaction():
        before = portfolio.source()
        findings = save_rows(portfolio, table, rows, old, note, overwrite)
        effects = list(_effects(before, portfolio.source(), old))
        if effects and not rows:
            cause = msg("A contract with history cannot be deleted. End it instead.")
            raise Refused(error("has-history", cause), *(replace(each, severity=Severity.ERROR) for each in effects))
    return findings + effects


def apply_terms(portfolio: Portfolio, market_id: str, accounts: Sequence[str], terms: Row) -> list[Finding]:
    """Gives each account these terms from their `start` to their `end`; its other contracts keep the other days."""
    start = terms["start"]
    end = terms["end"]
    chosen = set(accounts)
    if end < start:
        raise Refused(error("ends-before-start", msg("It ends before it starts"), column="end"))
    with portfolio.transaction():
        held = portfolio.source().rows(CONTRACTS, market=market_id)
        cut = [row for row in held if row["account"] in chosen and row["start"] <= end and start <= row["end"]]
        rows = [
            *(terms | {"account": account, "market": market_id} for account in accounts),
            *(row | {"end": start - _DAY} for row in cut if row["start"] < start),
            *(row | {"start": end + _DAY} for row in cut if row["end"] > end),
        ]
        return save_contracts(portfolio, CONTRACTS, rows, map(CONTRACTS.key_of, cut))


def renew(portfolio: Portfolio, market_id: str, accounts: Sequence[str], period: Row) -> list[Finding]:
    """Repeats each account's latest terms over the days of `period` that come after its latest contract."""
    if period["end"] < period["start"]:
        raise Refused(error("ends-before-start", msg("It ends before it starts"), column="end"))
    with portfolio.transaction():
        latest = {row["account"]: row for row in portfolio.source().rows(CONTRACTS, market=market_id)}
        rows = []
        skipped = []
        for account in accounts:
            last = latest.get(account)
            if last and last["end"] < period["end"]:
                rows.append(last | period | {"start": max(period["start"], last["end"] + _DAY)})
            elif last:
                cause = msg("Account {account} already has a contract until {day}", account=account, day=last["end"])
                skipped.append(warning("not-renewed", cause))
            else:
                skipped.append(
                    warning("not-renewed", msg("Account {account} has no contract to renew", account=account))
                )
        if not rows:
            raise Refused(*(replace(each, severity=Severity.ERROR) for each in skipped))
        return save_rows(portfolio, CONTRACTS, rows) + skipped
