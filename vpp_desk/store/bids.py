"""Drafts and submitted bids. No amount depends on them: what a result writes goes to the market's own tables."""

import json
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction
from typing import Any

from vpp_desk.core.columns import Column, Row
from vpp_desk.core.grids import Field, Grid
from vpp_desk.core.money import plain
from vpp_desk.store.connections import PortfolioFile


class State(StrEnum):
    DRAFT = "draft"
    SUBMITTED = "submitted"
    CLEARED = "cleared"  # its result has been recorded
    WITHDRAWN = "withdrawn"


@dataclass(frozen=True)
class SavedBid:
    id: int
    round: str
    state: State
    title: str
    month: str
    deadline: datetime | None
    saved_at: datetime
    submitted_at: datetime | None
    submitted_by: str | None
    version: int | None


_SELECT = "SELECT id, round, state, title, month, deadline, saved_at, submitted_at, submitted_by, version FROM bids"
_JSON_PARTS = ("demand", "cells", "sheets", "results", "written")


def _saved(row: tuple) -> SavedBid:
    deadline, saved_at, submitted_at = (text and datetime.fromisoformat(text) for text in row[5:8])
    return SavedBid(row[0], row[1], State(row[2]), row[3], row[4], deadline, saved_at, submitted_at, row[8], row[9])


def listed(portfolio: PortfolioFile, round_ids: Sequence[str]) -> list[SavedBid]:
    """Newest first."""
    where = "round IN (SELECT value FROM json_each(?))"
    rows = portfolio.conn.execute(f"{_SELECT} WHERE {where} ORDER BY id DESC", (json.dumps(list(round_ids)),))
    return [_saved(row) for row in rows]


def find(portfolio: PortfolioFile, bid_id: int) -> SavedBid | None:
    row = portfolio.conn.execute(f"{_SELECT} WHERE id = ?", (bid_id,)).fetchone()
    return _saved(row) if row else None


def part(portfolio: PortfolioFile, bid_id: int, name: str) -> Any:
    """One of the JSON columns; None if it is not there yet."""
    row = portfolio.conn.execute(f"SELECT {name} FROM bids WHERE id = ?", (bid_id,)).fetchone()
    return json.loads(row[0]) if row and row[0] else None


def save(portfolio: PortfolioFile, bid_id: int | None, **values: Any) -> int:
    """Updates these columns of a bid, or adds one."""
    stored = [
        json.dumps(value, ensure_ascii=False) if name in _JSON_PARTS else value if value is None else str(value)
        for name, value in values.items()
    ]
    if bid_id is None:
        sql = f"INSERT INTO bids ({', '.join(values)}) VALUES ({', '.join('?' * len(values))})"
        return portfolio.conn.execute(sql, stored).lastrowid or 0
    portfolio.conn.execute(f"UPDATE bids SET {', '.join(f'{n} = ?' for n in values)} WHERE id = ?", (*stored, bid_id))
    return bid_id


def delete_draft(portfolio: PortfolioFile, bid_id: int) -> None:
    portfolio.conn.execute("DELETE FROM bids WHERE id = ? AND state = 'draft'", (bid_id,))


def pack_rows(columns: Iterable[Column], rows: Sequence[Row]) -> dict[str, list]:
    return {column.id: [column.store(row.get(column.id)) for row in rows] for column in columns}


def unpack_rows(columns: Iterable[Column], packed: dict[str, list] | None) -> list[Row]:
    """Only the columns that both sides have."""
    held = packed or {}
    typed = {column.id: [column.typed(cell) for cell in held[column.id]] for column in columns if column.id in held}
    return [dict(zip(typed, cells, strict=True)) for cells in zip(*typed.values(), strict=True)]


_CELL_READERS: dict[str, Callable[[str], Any]] = {
    "number": Decimal,
    "moment": datetime.fromisoformat,
    "day": date.fromisoformat,
}


def _pack_cell(value: Any) -> Any:
    if value is None or isinstance(value, (str, int, float)):
        return value
    if isinstance(value, (Decimal, Fraction)):
        return ["number", plain(value, 12)]
    if isinstance(value, date):
        return ["moment" if isinstance(value, datetime) else "day", value.isoformat()]
    return str(value)


def pack_grids(grids: Iterable[Grid]) -> list[dict]:
    return [
        {
            "title": str(grid.title),
            "fields": [(str(field.label), field.places, field.trim) for field in grid.fields],
            "rows": [[_pack_cell(value) for value in row] for row in grid.rows],
        }
        for grid in grids
    ]


def unpack_grids(packed: Iterable[dict]) -> list[Grid]:
    return [
        Grid(
            grid["title"],
            [Field(*field) for field in grid["fields"]],
            [[_CELL_READERS[cell[0]](cell[1]) if isinstance(cell, list) else cell for cell in r] for r in grid["rows"]],
        )
        for grid in packed
    ]
