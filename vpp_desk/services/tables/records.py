"""Entering, correcting and deleting the rows of any declared table."""

from collections.abc import Iterable, Sequence
from typing import Any

from vpp_desk.core.columns import Row
from vpp_desk.core.findings import Finding, Refused, error, errors_in
from vpp_desk.core.i18n import msg
from vpp_desk.core.tables import Records, Table
from vpp_desk.markets.common.table_checks import check_records
from vpp_desk.store.change import Change
from vpp_desk.store.portfolio import Portfolio


def put_checked(portfolio: Portfolio, change: Change, batches: Sequence[Records]) -> list[Finding]:
    """Writes, then checks the result as a whole. Returns the warnings; an error raises `Refused`, undoing `change`."""
    for records in batches:
        change.put(records)
    source = portfolio.source()
    findings = [finding for records in batches for finding in check_records(source, records)]
    if errors := errors_in(findings):
        raise Refused(*errors)
    return findings


def blanked(earlier: Sequence[Records], later: Sequence[Records]) -> list[Records]:
    """Rows of `later` again, with a blank in each column that `earlier` wrote for them and `later` leaves out."""
    lost: dict[tuple[str, tuple], set[str]] = {}
    for records in earlier:
        for key in stored_keys(records):
            lost.setdefault((records.table.name, key), set()).update(records.columns)
    for records in later:
        for key in stored_keys(records):
            lost.get((records.table.name, key), set()).difference_update(records.columns)
    found = []
    for records in later:
        places: dict[frozenset[str], list[int]] = {}
        for at, key in enumerate(stored_keys(records)):
            if names := lost.get((records.table.name, key)):
                places.setdefault(frozenset(names), []).append(at)
        for gone, rows in places.items():
            kept = {name: [values[at] for at in rows] for name, values in records.columns.items()}
            blanks = {name: [records.table.by_id[name].store(None)] * len(rows) for name in sorted(gone)}
            found.append(Records(records.table, {**kept, **blanks}))
    return found


def stored_keys(records: Records) -> Iterable[tuple]:
    return zip(*(records[name] for name in records.table.key), strict=True)


def save_rows(
    portfolio: Portfolio,
    table: Table,
    rows: Sequence[Row],
    replacing: Iterable[Sequence[Any]] = (),
    note: str = "",
    overwrite: bool = True,
) -> list[Finding]:
    """Saves typed rows in place of those with the keys `replacing`. Without `overwrite`, any other key must be new."""
    keys = [table.key_of(row) for row in rows]
    old = {tuple(key) for key in replacing}
    with portfolio.change("edit", note) as change:
        held = [] if overwrite else portfolio.source().read(table, only=table.key).rows()
        taken = {table.key_of(row) for row in held} - old
        clashes = []
        for position, key in enumerate(keys, 1):
            if key in taken:
                names = " + ".join(table.by_id[name].name for name in table.key)
                cause = msg("Another row has the same {names}", names=names)
                clashes.append(error("duplicate-key", cause, position, table.key[-1] if table.key else ""))
            taken.add(key)
        if clashes:
            raise Refused(*clashes)
        change.remove(table, old - set(keys))
        return put_checked(portfolio, change, [Records.of(table, rows)] if rows else [])
