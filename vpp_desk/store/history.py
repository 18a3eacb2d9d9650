"""Who changed a declared table's rows, when, and from what to what."""

from collections import defaultdict
from dataclasses import dataclass

from vpp_desk.core.columns import Row
from vpp_desk.core.tables import Table
from vpp_desk.store.connections import PortfolioFile
from vpp_desk.store.schema import quoted
from vpp_desk.store.stamps import stamps_of

MOST_VERSIONS = 5000


@dataclass(frozen=True, kw_only=True)
class Revision:
    change_id: int
    at: str
    user: str
    action: str
    note: str
    table: Table
    old: Row | None  # None if the row was added
    new: Row | None  # None if it was deleted


@dataclass(frozen=True)
class _Version:
    """A row as it was from one change until another."""

    row: Row
    written_by: int
    replaced_by: int | None  # None if it is still current


def revisions(portfolio: PortfolioFile, table: Table, equal: Row) -> list[Revision]:
    """The changes to the rows that have these typed values, newest first. Of very many, only the latest are given."""
    versions_by_key = _versions_by_key(portfolio, table, equal)
    steps = []
    for key in sorted(versions_by_key):
        versions = versions_by_key[key]
        written = {version.written_by: version.row for version in versions}
        replaced = {version.replaced_by: version.row for version in versions if version.replaced_by}
        for change_id in written.keys() | replaced.keys():
            steps.append((change_id, replaced.get(change_id), written.get(change_id)))
    stamps = stamps_of(portfolio, {change_id for change_id, _, _ in steps})
    found = [
        Revision(change_id=change_id, **stamps[change_id]._asdict(), table=table, old=old, new=new)
        for change_id, old, new in steps
    ]
    return sorted(found, key=lambda revision: -revision.change_id)


def _versions_by_key(portfolio: PortfolioFile, table: Table, equal: Row) -> dict[tuple, list[_Version]]:
    """The current and the replaced rows, by their stored key."""
    where = " AND ".join(f'"{name}" = :{name}' for name in equal) or "1"
    names = quoted(table.by_id)
    stored_rows = portfolio.conn.execute(
        f"SELECT * FROM (SELECT {names}, change_id, NULL AS replaced_by FROM {table.name} WHERE {where} UNION ALL "
        f"SELECT {names}, change_id, replaced_by FROM {table.name}_history WHERE {where}) "
        f"ORDER BY coalesce(replaced_by, change_id) DESC LIMIT {MOST_VERSIONS}",
        {name: table.by_id[name].store(value) for name, value in equal.items()},
    ).fetchall()
    versions: dict[tuple, list[_Version]] = defaultdict(list)
    for *values, change_id, replaced_by in stored_rows:
        key = tuple(values[: len(table.key)])  # the key's columns come first
        row = {column.id: column.typed(value) for column, value in zip(table.columns, values, strict=True)}
        versions[key].append(_Version(row, change_id, replaced_by))
    return versions
