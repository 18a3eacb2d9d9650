"""Writing, inside one recorded change."""

import sqlite3
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, islice, repeat
from typing import Any

import numpy as np

from vpp_desk.core.curves import MISSING
from vpp_desk.core.tables import Records, Table
from vpp_desk.store import blobs
from vpp_desk.store.schema import ONE_ROW, quoted

LOAD_KEY = ("day", "account")
LOAD_COLUMNS = (*LOAD_KEY, "missing", "spread", "points")
_VALUES_AT_ONCE = 900  # SQLite journals the pages that each statement touches, so one row to a statement is slow


@dataclass(frozen=True)
class Counts:
    new: int = 0
    changed: int = 0
    unchanged: int = 0

    def __add__(self, other: "Counts") -> "Counts":
        return Counts(self.new + other.new, self.changed + other.changed, self.unchanged + other.unchanged)


class Change:
    def __init__(self, conn: sqlite3.Connection, id: int) -> None:
        self.conn = conn
        self.id = id

    def put(self, records: Records) -> Counts:
        """Rows replace those with the same key; columns that the records lack keep their values."""
        table = records.table
        values = records.columns.values()
        return self._upsert(table.name, table.key, list(records.columns), zip(*values, repeat(self.id)), len(records))

    def put_load(
        self, accounts: Sequence[str], days: Sequence[str], points: np.ndarray, spread: bool = False
    ) -> Counts:
        """One row of `points` for each account and ISO day. `spread` marks coarser data spread to quarter hours."""
        self.conn.executemany("INSERT OR IGNORE INTO load_accounts VALUES (?)", zip(set(accounts)))
        missing = (points == MISSING).sum(axis=1).tolist()
        rows = zip(days, accounts, missing, repeat(int(spread)), blobs.pack(points), repeat(self.id))
        return self._upsert("load", LOAD_KEY, LOAD_COLUMNS, rows, len(points))

    def remove(self, table: Table, keys: Iterable[Sequence[Any]]) -> None:
        """`keys` are typed, as `Table.key_of` gives them."""
        stored = [[table.by_id[name].store(part) for name, part in zip(table.key, key, strict=True)] for key in keys]
        where = " AND ".join(f'"{name}" = ?' for name in table.key) or "1"
        self.conn.executemany(f"DELETE FROM {table.name} WHERE {where}", stored)

    def revert(self, change_id: int, tables: Iterable[Table]) -> None:
        """Takes back an earlier change, as a change of its own. Rows written again since then stay as they are."""
        for name, columns in [*((t.name, quoted(t.by_id)) for t in tables), ("load", quoted(LOAD_COLUMNS))]:
            self.conn.execute(f"DELETE FROM {name} WHERE change_id = ?", (change_id,))
            self.conn.execute(
                f"INSERT OR IGNORE INTO {name} ({columns}, change_id) "
                f"SELECT {columns}, ? FROM {name}_history WHERE replaced_by = ?",
                (self.id, change_id),
            )
        self.conn.execute("DELETE FROM load_accounts WHERE account NOT IN (SELECT account FROM load)")

    def _upsert(
        self, name: str, key: Sequence[str], columns: Sequence[str], rows: Iterable[tuple], count: int
    ) -> Counts:
        others = [f'"{column}"' for column in columns if column not in key]
        assign = ", ".join(f"{column} = excluded.{column}" for column in (*others, "change_id"))
        differs = " OR ".join(f"{column} IS NOT excluded.{column}" for column in others) or "0"
        superseded = f"SELECT coalesce(max(rowid), 0) FROM {name}_history"
        before = self.conn.execute(superseded).fetchone()[0]
        written = 0
        size = _VALUES_AT_ONCE // (len(columns) + 1)
        values = chain.from_iterable(rows)
        row = f"({'?, ' * len(columns)}?)"
        for each, statements in ((size, count // size), (count % size, 1)):
            if each and statements:
                written += self.conn.executemany(
                    f"INSERT INTO {name} ({quoted(columns)}, change_id) VALUES {', '.join([row] * each)} "
                    f"ON CONFLICT ({quoted(key or [ONE_ROW])}) DO UPDATE SET {assign} WHERE {differs}",
                    (tuple(islice(values, each * (len(columns) + 1))) for _ in range(statements)),
                ).rowcount
        changed = self.conn.execute(superseded).fetchone()[0] - before
        return Counts(written - changed, changed, count - written)
