"""Every declared table of a portfolio, and the checks that span markets."""

from collections.abc import Iterator
from functools import cache
from itertools import pairwise

from vpp_desk.core import portfolio_tables as shared
from vpp_desk.core.cells import BadCell, parse
from vpp_desk.core.findings import Finding, error, warning
from vpp_desk.core.i18n import msg
from vpp_desk.core.money import plain
from vpp_desk.core.month_end_tables import MONTH_END_TABLES
from vpp_desk.core.rules import shipped
from vpp_desk.core.source import Source
from vpp_desk.core.tables import Check, Records, Table
from vpp_desk.markets import all_markets, market


@cache
def all_tables() -> dict[str, Table]:
    """By name, each after those that it depends on. Load is not among them: its rows are curves."""
    first = (shared.OPERATOR, shared.PARAMETERS, shared.CALENDAR_DAYS, shared.MEMBERS, shared.ACCOUNTS)
    second = (shared.CONTRACTS, shared.EXCLUDED_DAYS, shared.COMBINATIONS)
    own = (table for each in all_markets() for table in each.tables)
    return {table.name: table for table in (*first, *second, *own, *MONTH_END_TABLES)}


def check_records(source: Source, records: Records) -> list[Finding]:
    """Everything wrong with records that `source` already holds."""
    findings = list(_unknown_accounts(source, records))
    if findings:
        return findings  # the other checks may look accounts up
    checks = (_SHARED_CHECKS.get(records.table), records.table.check)
    return [finding for check in checks if check for finding in check(source, records)]


def _unknown_accounts(source: Source, records: Records) -> Iterator[Finding]:
    if records.table is shared.ACCOUNTS or "account" not in records.columns:
        return
    unknown = set(records["account"]) - source.accounts.keys() - {"", None}
    for row, account in enumerate(records["account"] if unknown else (), 1):
        if account in unknown:
            cause = msg(
                "Account {account} is not in the portfolio; add it or import the accounts first", account=account
            )
            yield error("unknown-account", cause, row, "account")


def _positions(records: Records) -> dict[tuple, int]:
    """Each record's row number, by its typed key."""
    keys = Records(records.table, {name: records[name] for name in records.table.key}).rows()
    return {records.table.key_of(row): position for position, row in enumerate(keys, 1)}


def _accounts(source: Source, records: Records) -> Iterator[Finding]:
    for row, number in enumerate(records["account"], 1):
        account = source.accounts[number]
        if account.min_kw is not None and account.max_kw is not None and account.min_kw > account.max_kw:
            yield error("min-above-max", msg("The minimum response is above the maximum"), row, "min_kw")


def _periods(source: Source, records: Records) -> Iterator[Finding]:
    """An account has one row per market on any day."""
    table = records.table
    positions = _positions(records)
    held = source.read(table, only=("account", "market", "start", "end")).rows()
    held.sort(key=lambda row: (row["account"], row["market"], row["start"]))
    for row in held:
        if row["end"] < row["start"] and (position := positions.get(table.key_of(row))):
            yield error("ends-before-start", msg("It ends before it starts"), position, "end")
    for earlier, later in pairwise(held):
        same = (earlier["account"], earlier["market"]) == (later["account"], later["market"])
        if same and later["start"] <= earlier["end"]:
            ours, other = (later, earlier) if table.key_of(later) in positions else (earlier, later)
            if position := positions.get(table.key_of(ours)):
                cause = msg(
                    "For account {account} this overlaps the period {start} to {end}",
                    account=ours["account"],
                    start=other["start"],
                    end=other["end"],
                )
                yield error("overlap", cause, position, "start" if ours is later else "end")


def _combinations(source: Source, records: Records) -> Iterator[Finding]:
    yield from _periods(source, records)
    for market_id in sorted(set(records["market"])):
        yield from market(market_id).check_combinations(source, records)


def _contracts(source: Source, records: Records) -> Iterator[Finding]:
    yield from _periods(source, records)
    positions = _positions(records)
    for market_id in set(records["market"]):
        each = market(market_id)
        for contract in source.rows(shared.CONTRACTS, market=market_id):
            row = positions.get(shared.CONTRACTS.key_of(contract))
            if row is None:
                continue
            if contract["package"] not in each.packages:
                package = shared.CONTRACTS.by_id["package"].shown(contract["package"])
                cause = msg("{market} has no package “{package}”", market=each.title, package=package)
                yield error("wrong-package", cause, row, "package")
            elif contract["price"] is None and contract["package"] != "direct":
                yield warning("no-price", msg("Without a price, this contract's days cannot be settled"), row, "price")
            elif contract["price"] and (cap := each.price_cap(source, contract["end"])) and contract["price"] > cap:
                cause = msg(
                    "{price} is above the market's cap of {cap}", price=plain(contract["price"]), cap=plain(cap)
                )
                yield error("price-above-cap", cause, row, "price")
            for finding in each.check_terms(source, contract):
                yield Finding(finding.code, finding.severity, finding.message, row=row, column=finding.column)


def _parameters(source: Source, records: Records) -> Iterator[Finding]:
    for position, row in enumerate(records.rows(), 1):
        parameter = shipped(row["market"]).get(row["parameter"])
        if parameter is None:
            cause = msg("There is no parameter “{name}”", name=row["parameter"])
            yield error("unknown-parameter", cause, position, "parameter")
            continue
        try:
            written = parameter.column.text(parse(parameter.column, row["value"]))
        except BadCell as bad:
            yield error("bad-parameter", bad.cause, position, "value")
            continue
        if written != row["value"]:
            yield error("bad-parameter", msg("Write this value as {text}", text=written), position, "value")


_SHARED_CHECKS: dict[Table, Check] = {
    shared.ACCOUNTS: _accounts,
    shared.CONTRACTS: _contracts,
    shared.COMBINATIONS: _combinations,
    shared.PARAMETERS: _parameters,
}
