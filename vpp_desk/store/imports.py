"""The record of imports."""

from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from vpp_desk.store.change import Change, Counts
from vpp_desk.store.connections import PortfolioFile


class ImportedSheet(NamedTuple):
    file: str
    sheet: str
    digest: str
    table: str
    records: int


class Import(NamedTuple):
    id: int  # its change
    at: str
    user: str
    counts: Counts
    undone: bool
    sheets: list[ImportedSheet]


def record(change: Change, counts: Counts, sheets: Iterable[ImportedSheet]) -> None:
    change.conn.execute(
        "INSERT INTO imports VALUES (?, ?, ?, ?, NULL)", (change.id, counts.new, counts.changed, counts.unchanged)
    )
    change.conn.executemany(
        "INSERT INTO import_sheets VALUES (?, ?, ?, ?, ?, ?)", ((change.id, *each) for each in sheets)
    )


def mark_undone(change: Change, import_id: int) -> None:
    change.conn.execute("UPDATE imports SET undone_by = ? WHERE change_id = ?", (change.id, import_id))


def history(portfolio: PortfolioFile) -> list[Import]:
    """The latest first."""
    rows = portfolio.conn.execute(
        "SELECT id, at, user, new, changed, unchanged, undone_by "
        "FROM imports JOIN changes ON id = change_id ORDER BY id DESC"
    ).fetchall()
    found = {id: Import(id, at, user, Counts(*counts), bool(undone), []) for id, at, user, *counts, undone in rows}
    for id, *sheet in portfolio.conn.execute("SELECT * FROM import_sheets ORDER BY rowid").fetchall():
        if id in found:
            found[id].sheets.append(ImportedSheet(*sheet))
    return list(found.values())


def load_days(portfolio: PortfolioFile) -> list[date]:
    """The days that hold any load. Stepping from one to the next spares reading every row's key."""
    rows = portfolio.conn.execute(
        "WITH RECURSIVE days(day) AS (SELECT min(day) FROM load UNION ALL "
        "SELECT (SELECT min(day) FROM load WHERE day > days.day) FROM days WHERE day IS NOT NULL) "
        "SELECT day FROM days WHERE day IS NOT NULL"
    )
    return [date.fromisoformat(day) for (day,) in rows]
