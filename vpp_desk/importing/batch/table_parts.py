"""The rows that the sheets of one import give for one table."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from vpp_desk.core.columns import Stored
from vpp_desk.core.tables import Records, Table
from vpp_desk.importing.batch.overlaps import Overlaps, RowPlace
from vpp_desk.importing.containers.sheets import Sheet
from vpp_desk.importing.pipeline import SheetResult
from vpp_desk.importing.tables.reader import TableRows

TablePart = tuple[Sheet, TableRows]


def table_parts(results: Sequence[SheetResult], table: Table, overlaps: Overlaps) -> list[TablePart]:
    """Each sheet's rows of the table, without those that repeat or contradict an earlier row."""
    parts = [(result.sheet, result.rows) for result in results if result.rows and result.rows.records.table is table]
    if _all_keys_differ(parts):
        return parts
    earlier = _EarlierRows(table, overlaps)
    return [(sheet, earlier.news_in(sheet, rows)) for sheet, rows in parts]


def _keys(rows: TableRows) -> Iterable[tuple]:
    key = rows.records.table.key
    if not key:
        return [()] * len(rows.rows)
    return zip(*(rows.records[name] for name in key), strict=True)


def _all_keys_differ(parts: list[TablePart]) -> bool:
    """Compares sorted hashes, because a set of the keys would hold up the window while it grows."""
    hashes = np.sort(np.array([hash(key) for _, rows in parts for key in _keys(rows)], np.int64))
    return bool((hashes[1:] != hashes[:-1]).all())


class _EarlierRows:
    """What the rows so far have said of each key."""

    def __init__(self, table: Table, overlaps: Overlaps) -> None:
        self._table = table
        self._overlaps = overlaps
        self._by_key: dict[tuple, tuple[RowPlace, dict[str, Stored]]] = {}

    def news_in(self, sheet: Sheet, rows: TableRows) -> TableRows:
        """The rows that have a new key, or further columns for a known one."""
        columns = rows.records.columns
        kept = []
        for index, key in enumerate(_keys(rows)):
            values = {name: column[index] for name, column in columns.items()}
            if self._admit(key, values, RowPlace(sheet, rows.rows[index])):
                kept.append(index)
        records = Records(self._table, {name: [column[index] for index in kept] for name, column in columns.items()})
        return replace(rows, records=records, rows=[rows.rows[index] for index in kept])

    def _admit(self, key: tuple, values: dict[str, Stored], place: RowPlace) -> bool:
        first, known = self._by_key.setdefault(key, (place, {}))
        if any(known.get(name, value) != value for name, value in values.items()):
            self._overlaps.conflict(self._key_text(values), place, first)
            return False
        if values.keys() <= known.keys():
            self._overlaps.repeat()
            return False
        known.update(values)
        return True

    def _key_text(self, values: dict[str, Stored]) -> str:
        columns = [self._table.by_id[name] for name in self._table.key]
        texts = [column.text(column.typed(values[column.id])) for column in columns]
        return " ".join(texts).strip() or self._table.label
