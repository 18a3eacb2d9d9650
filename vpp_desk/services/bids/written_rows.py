"""The rows that a bid writes into its market's tables, such as awards, and how they are taken back."""

from collections.abc import Sequence
from itertools import compress

from vpp_desk.core.findings import Finding, Refused
from vpp_desk.core.tables import Records
from vpp_desk.markets.common.catalogue import all_tables
from vpp_desk.services.tables.records import put_checked, stored_keys
from vpp_desk.store import bids as store
from vpp_desk.store.bids import SavedBid
from vpp_desk.store.change import Change
from vpp_desk.store.portfolio import Portfolio

Keys = dict[str, list[tuple]]
"""The stored keys of rows, by table name."""


def not_empty(batches: Sequence[Records]) -> list[Records]:
    return [records for records in batches if len(records)]


def keys_of(batches: Sequence[Records]) -> Keys:
    keys: Keys = {}
    for records in batches:
        keys.setdefault(records.table.name, []).extend(stored_keys(records))
    return keys


def without(records: Records, keys: Keys) -> Records:
    """The rows that have none of these keys."""
    unwanted = set(keys.get(records.table.name, ()))
    if not unwanted:
        return records
    is_kept = [key not in unwanted for key in stored_keys(records)]
    return Records(records.table, {name: list(compress(values, is_kept)) for name, values in records.columns.items()})


def write(portfolio: Portfolio, change: Change, batches: Sequence[Records]) -> list[Finding]:
    """Returns the warnings. A refusal names no rows: it would count the records written, which are not the grid's."""
    try:
        return put_checked(portfolio, change, batches)
    except Refused as refusal:
        distinct_messages = dict.fromkeys(str(finding.message) for finding in refusal.findings)
        raise Refused(*distinct_messages) from refusal


def take_back(portfolio: Portfolio, change: Change, saved: SavedBid, kept: Keys) -> None:
    """Removes the rows that a bid wrote, except those `kept` and those that another bid has written too."""
    written = _written_by(portfolio, saved.id)
    if not written:
        return
    claims = [kept]
    for other in store.listed(portfolio, [saved.round]):
        if other.month == saved.month and other.id != saved.id:
            claims.append(_written_by(portfolio, other.id))
    for table_name, keys in written.items():
        table = all_tables()[table_name]
        key_columns = [table.by_id[name] for name in table.key]
        claimed = {key for claim in claims for key in claim.get(table_name, ())}
        stale = set(keys) - claimed
        typed_keys = [[column.typed(part) for column, part in zip(key_columns, key, strict=True)] for key in stale]
        change.remove(table, typed_keys)


def _written_by(portfolio: Portfolio, bid_id: int) -> Keys:
    """JSON keeps each key as a list, so it is made a tuple again."""
    written = store.part(portfolio, bid_id, "written") or {}
    return {table_name: [tuple(key) for key in keys] for table_name, keys in written.items()}
