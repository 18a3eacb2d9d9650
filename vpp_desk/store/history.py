"""Who changed a declared table's rows, when, and from what to what."""

from dataclasses import dataclass
from itertools import groupby

from vpp_desk.core.columns import Row
from vpp_desk.core.tables import Table
from vpp_desk.store.portfolio import Portfolio
from vpp_desk.store.schema import quoted

MOST_VERSIONS = 5000


@dataclass(frozen=True)
class Revision:
    change_id: int
    at: str
    user: str
    action: str
    note: str
    table: Table
    old: Row | None  # None if the row was added
    new: Row | None  # None if it was deleted


def revisions(portfolio: Portfolio, table: Table, equal: Row) -> list[Revision]:
    """Of the rows with these typed values, newest first; only the latest, if there are very many."""
    where = " AND ".join(f'"{name}" = :{name}' for name in equal) or "1"
    names = quoted(table.by_id)
    width = len(table.key)
    versions = portfolio.conn.execute(
        f"SELECT * FROM (SELECT {names}, change_id, NULL AS replaced_by FROM {table.name} WHERE {where} UNION ALL "
        f"SELECT {names}, change_id, replaced_by FROM {table.name}_history WHERE {where}) "
        f"ORDER BY coalesce(replaced_by, change_id) DESC LIMIT {MOST_VERSIONS}",
        {name: table.by_id[name].store(value) for name, value in equal.items()},
    ).fetchall()
    stamps = {id: rest for id, *rest in portfolio.conn.execute("SELECT id, at, user, action, note FROM changes")}
    found = []
    for _, of_one_key in groupby(sorted(versions, key=lambda v: v[:width]), key=lambda v: v[:width]):
        written = {}
        replaced = {}
        for *values, change_id, replaced_by in of_one_key:
            row = {column.id: column.typed(value) for column, value in zip(table.columns, values, strict=True)}
            written[change_id] = row
            if replaced_by:
                replaced[replaced_by] = row
        for id in written.keys() | replaced.keys():
            at, user, action, note = stamps[id]
            found.append(Revision(id, at, user, action, note, table, replaced.get(id), written.get(id)))
    return sorted(found, key=lambda revision: -revision.change_id)
