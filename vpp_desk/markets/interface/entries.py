"""Changing many cells of an entry grid at once: from a draft, an earlier bid, a file, or by a rule."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from vpp_desk.core.cells import BadCell, parse, tidy
from vpp_desk.core.columns import Column, Row
from vpp_desk.core.findings import Finding, Refused, error
from vpp_desk.core.i18n import msg
from vpp_desk.markets.interface.advice import REASON
from vpp_desk.markets.interface.bidding import Entry

_NAMED = 3


@dataclass(frozen=True)
class Overlay:
    rows: list[Row]
    matched: int
    unmatched: list[Row]  # given rows that the grid has no place for


def own_columns(entry: Entry) -> list[Column]:
    """The key and the editable columns, which belong to the user. The others are worked out afresh."""
    return [column for column in entry.columns if column.id in entry.key or column.id in entry.editable]


def saved_columns(entry: Entry) -> list[Column]:
    """The user's columns and the advice's reasons, which cannot be worked out afresh once the data has changed."""
    return [*own_columns(entry), *(column for column in entry.columns if column.id == REASON.id)]


def file_columns(entry: Entry) -> list[Column]:
    """The columns of a file to lay over the grid. It must have the key, and may have any of the others."""
    return [replace(column, required=column.required and column.id in entry.key) for column in own_columns(entry)]


def key_of(row: Row, key: Sequence[str]) -> tuple[Any, ...]:
    return tuple("" if row.get(name) is None else row[name] for name in key)


def overlay(entry: Entry, rows: Sequence[Row], given: Sequence[Row], key: Sequence[str] | None = None) -> Overlay:
    """`rows` with the editable cells of `given` laid over those with the same key."""
    key = entry.key if key is None else key
    laid = [dict(row) for row in rows]
    places: dict[tuple, list[Row]] = {}
    if key or not entry.open_ended:  # in an open-ended grid without a key, every given row is a new one
        for row in laid:
            places.setdefault(key_of(row, key), []).append(row)
    unmatched = []
    for new in given:
        if targets := places.get(key_of(new, key)):
            cells = {name: value for name, value in new.items() if name in entry.editable}
            for row in targets:
                row.update(cells)
        elif entry.open_ended:
            laid.append({column.id: new.get(column.id) for column in entry.columns})
        else:
            unmatched.append(new)
    return Overlay(laid, len(given) - len(unmatched), unmatched)


def restored(entry: Entry, saved: Sequence[Row]) -> Overlay:
    """The grid as it was saved. In an open-ended one, rows that the user took out stay out."""
    if not entry.open_ended:
        return overlay(replace(entry, editable=entry.editable | {REASON.id}), entry.rows, saved)
    offered = {key_of(row, entry.key): row for row in entry.rows}
    blank = dict.fromkeys(column.id for column in entry.columns)
    return Overlay([{**blank, **offered.get(key_of(row, entry.key), {}), **row} for row in saved], len(saved), [])


def copied(entry: Entry, rows: Sequence[Row], earlier: Sequence[Row]) -> Overlay:
    """An earlier bid laid over `rows`. Its days are not this bid's, so rows are matched on the rest of the key."""
    key = [name for name in entry.key if name not in ("day", "month")]
    if entry.open_ended:
        return restored(entry, earlier) if len(key) == len(entry.key) else _redated(entry, rows, earlier, key)
    if any(name not in row for row in earlier[:1] for name in key):
        return Overlay(list(rows), 0, list(earlier))
    return _redated(entry, rows, earlier, key)


def _redated(entry: Entry, rows: Sequence[Row], earlier: Sequence[Row], key: Sequence[str]) -> Overlay:
    """Where the earlier bid covers several days, the last of its fullest rows stands for all of them."""
    undated = [{name: value for name, value in row.items() if name not in ("day", "month")} for row in earlier]
    latest = {key_of(row, key): row for row in sorted(undated, key=lambda row: _filled(entry, row))}
    return overlay(replace(entry, open_ended=False), rows, list(latest.values()), key)


def _filled(entry: Entry, row: Row) -> int:
    return sum(bool(row.get(name)) for name in entry.editable)


def changes(entry: Entry, offered: Sequence[Row], rows: Sequence[Row]) -> list[Row]:
    """The key of each row that the user changed, with the cells that differ from those `offered`."""
    before = {key_of(row, entry.key): row for row in offered}
    changed = []
    for row in rows:
        old = before.get(key_of(row, entry.key), {})
        if cells := {name: row.get(name) for name in entry.editable if row.get(name) != old.get(name)}:
            changed.append({name: row.get(name) for name in entry.key} | cells)
    return changed


def header_places(columns: Sequence[Column], line: Sequence[str]) -> dict[Column, int]:
    """Where a pasted line names each of `columns`. A unit in brackets must be the column's own."""
    names = {
        tidy(name).lower(): column
        for column in columns
        for name in (*column.synonyms, column.id, column.chinese, column.english, column.header, column.label)
    }
    return {names[name]: at for at, text in enumerate(line) if (name := tidy(text.strip(" *")).lower()) in names}


def from_cells(entry: Entry, cells: Sequence[Sequence[str]]) -> list[Row] | None:
    """Reads pasted lines that say which rows they are for, by a header line or by being whole rows.

    It gives None for any other paste, which then goes where the cursor is.
    """
    if not entry.key:
        return None
    own = own_columns(entry)
    headed = header_places(own, cells[0])
    if set(entry.key) <= {column.id for column in headed}:
        return _parsed_lines(entry, cells, headed, header_lines=1)
    if not entry.open_ended and len(cells[0]) == len(entry.columns):
        in_grid_order = {column: entry.columns.index(column) for column in own}
        return _parsed_lines(entry, cells, in_grid_order, header_lines=0)
    return None


def _parsed_lines(
    entry: Entry, cells: Sequence[Sequence[str]], places: dict[Column, int], *, header_lines: int
) -> list[Row]:
    """Blank lines are passed over. Raises `Refused` with every cell that cannot be read."""
    rows = []
    findings = []
    for line, texts in enumerate(cells[header_lines:], header_lines + 1):
        if not any(texts):
            continue
        row: Row = {}
        for column, at in places.items():
            text = texts[at] if at < len(texts) else ""
            try:
                row[column.id] = parse(column, text) if text.strip() or column.id in entry.key else None
            except BadCell as bad:
                findings.append(error("bad-cell", bad.cause, line, column.name))
        rows.append(row)
    if findings:
        raise Refused(*findings)
    return rows


def without_empty_columns(rows: Sequence[Row]) -> list[Row]:
    """A column that a file does not have is read as blanks, or as "no", and must not wipe out the grid's."""
    filled = {name for row in rows for name, value in row.items() if value is not None and value is not False}
    return [{name: value for name, value in row.items() if name in filled} for row in rows]


def refuse_repeats(entry: Entry, given: Sequence[Row]) -> None:
    """A file that gives one row two different sets of values cannot be meant."""
    if not entry.key:
        return
    seen: dict[tuple, Row] = {}
    clashes: list[Finding] = []
    for row in given:
        key = key_of(row, entry.key)
        if seen.setdefault(key, row) != row:
            clashes.append(
                error("duplicate-key", msg("{key} is given twice, with different values", key=named(entry, row)))
            )
    if clashes:
        raise Refused(*clashes)


def named(entry: Entry, row: Row) -> str:
    """A row as people would point to it."""
    return " ".join(column.shown(row.get(column.id)) for column in entry.columns if column.id in entry.key)


def some_named(entry: Entry, rows: Sequence[Row]) -> str:
    return ", ".join(named(entry, row) for row in rows[:_NAMED]) + (f"… ({len(rows)})" if len(rows) > _NAMED else "")


def blank_findings(entry: Entry, rows: Sequence[Row]) -> list[Finding]:
    required = [column.id for column in entry.columns if column.required and column.id in entry.editable]
    return [
        error("required", msg("This is required"), position, name)
        for position, row in enumerate(rows, 1)
        for name in required
        if row.get(name) is None
    ]


def scaled_down(value: Decimal, percent: Decimal, step: Decimal) -> Decimal:
    """So many percent of `value`, rounded towards zero to a whole number of steps."""
    return value * percent / 100 // step * step
