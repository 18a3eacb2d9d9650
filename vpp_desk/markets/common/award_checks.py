"""Warnings about awards that break a rule of entry. The awards are facts, and are settled all the same."""

from collections.abc import Iterable, Iterator
from datetime import date

from vpp_desk.core.clock import hours_of, slot_span
from vpp_desk.core.findings import Finding, warning
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.source import Source
from vpp_desk.core.tables import Records
from vpp_desk.markets.common.stored import KW_SCALE


def award_warnings(
    source: Source, market: str, records: Records, kw_column: str, hours: Iterable[int]
) -> Iterator[Finding]:
    """Awards that break a rule of entry: each once, however many rows it touches. `hours` has each row's."""
    contracts = source.contracts(market)
    seen = set()
    limits = {number: each.max_kw * KW_SCALE for number, each in source.accounts.items() if each.max_kw is not None}
    closed = {number: each.closed_on for number, each in source.accounts.items() if each.closed_on}
    usable = {
        number: hours_of(each.available_hours) for number, each in source.accounts.items() if each.available_hours
    }
    rows = zip(records["day"], hours, records["account"], records[kw_column], strict=True)
    for row, (day, hour, account, award) in enumerate(rows, 1):
        if not award:
            continue
        if (account, day) not in seen:
            seen.add((account, day))
            if not contracts.on(account, date.fromisoformat(day)):
                cause = msg("Account {account} has no contract in this market on {day}", account=account, day=day)
                yield warning("no-contract", cause, row, "account")
        if award > limits.get(account, award):
            del limits[account]
            cause = msg("The award is above account {account}'s maximum response", account=account)
            yield warning("above-maximum", cause, row, kw_column)
        if account in closed and closed[account].isoformat() <= day:
            cause = msg("Closed or transferred on {day}", day=closed.pop(account))
            yield warning("account-closed", _about(account, cause), row, "account")
        if account in usable and hour not in usable[account]:
            del usable[account]
            cause = msg("It is not available in {hours}", hours=slot_span(4 * hour, 4))
            yield warning("unavailable", _about(account, cause), row, "account")


def _about(account: str, cause: Words) -> Words:
    return msg("Account {account}: {cause}", account=account, cause=cause)
