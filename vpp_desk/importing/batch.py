"""The sheets of one import together: a repeated row counts once, and one key with two values is refused."""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from datetime import date
from typing import Any, NamedTuple

import numpy as np

from vpp_desk.core.clock import SLOTS
from vpp_desk.core.findings import Finding
from vpp_desk.core.i18n import msg
from vpp_desk.core.tables import Records, Table
from vpp_desk.importing.containers.sheets import Sheet
from vpp_desk.importing.load.meters import pooled, scattered
from vpp_desk.importing.load.quarters import UNSTATED, Curves
from vpp_desk.importing.pipeline import SheetResult
from vpp_desk.importing.problems import Problems, some
from vpp_desk.importing.tables.reader import TableRows

_ROWS_AT_ONCE = 20_000


class LoadRows(NamedTuple):
    accounts: list[str]
    days: list[str]
    points: np.ndarray
    spread: np.ndarray


def _keys(rows: TableRows) -> Iterable[tuple]:
    key = rows.records.table.key
    return zip(*(rows.records[name] for name in key), strict=True) if key else [()] * len(rows.rows)


class Batch:
    def __init__(self, results: Sequence[SheetResult], tables: Sequence[Table]) -> None:
        """`tables` gives the order of writing."""
        self.results = [each for each in results if not each.skipped]
        self._problems = Problems()
        self._repeats = 0
        self.parts = [part for table in tables for part in self._table_parts(table)]
        self._index_load()
        if self._repeats:
            self._problems.note("repeats", msg("{count} repeated rows were counted once", count=self._repeats))

    @property
    def findings(self) -> list[Finding]:
        return self._problems.findings

    def _conflict(self, what: str, sheet: Sheet, row: int, other_sheet: Sheet, other_row: int) -> None:
        self._problems.file = sheet.file
        self._problems.sheet = sheet.name
        self._problems.conflict(what, row, other_row, "" if other_sheet is sheet else other_sheet.title)
        self._problems.file = self._problems.sheet = ""

    def _table_parts(self, table: Table) -> list[tuple[Sheet, TableRows]]:
        parts = [(each.sheet, each.rows) for each in self.results if each.rows and each.rows.records.table is table]
        hashes = np.sort(np.array([hash(key) for _, rows in parts for key in _keys(rows)], np.int64))
        if (hashes[1:] != hashes[:-1]).all():  # a set of the keys would hold up the window while it grows
            return parts
        held: dict[tuple, tuple[Sheet, int, dict[str, Any]]] = {}
        result = []
        for sheet, rows in parts:
            columns = rows.records.columns
            kept = []
            for index, key in enumerate(_keys(rows)):
                values = {name: column[index] for name, column in columns.items()}
                first_sheet, first_row, known = held.setdefault(key, (sheet, rows.rows[index], {}))
                if any(known.get(name, value) != value for name, value in values.items()):
                    shown = (table.by_id[n].text(table.by_id[n].typed(values[n])) for n in table.key)
                    self._conflict(
                        " ".join(shown).strip() or table.label, sheet, rows.rows[index], first_sheet, first_row
                    )
                elif values.keys() <= known.keys():
                    self._repeats += 1
                else:
                    known.update(values)
                    kept.append(index)
            records = Records(table, {name: [column[i] for i in kept] for name, column in columns.items()})
            result.append((sheet, replace(rows, records=records, rows=[rows.rows[i] for i in kept])))
        return result

    def _with_meters_pooled(self) -> list[tuple[Sheet, Curves]]:
        metered = [(each.sheet, part) for each in self.results for part in each.metered]
        groups = scattered([part for _, part in metered]) if len(metered) > 1 else {}
        moved = {account for accounts in groups.values() for account in accounts}
        curves = [
            (each.sheet, part.without(moved) if moved and each.metered else part)
            for each in self.results
            for part in each.curves
        ]
        for numbers, accounts in groups.items():
            sheets, parts = zip(*(metered[number] for number in numbers), strict=True)
            problems = Problems(some(dict.fromkeys(sheet.title for sheet in sheets)))
            curves.append((sheets[0], pooled(parts, accounts, problems)))
            self._problems.extend(problems.findings)
        return curves

    def _index_load(self) -> None:
        """In order of day and account, as the store reads them."""
        self._curves = self._with_meters_pooled()
        lists = {id(part.accounts): part.accounts for _, part in self._curves}
        self.accounts = sorted({account for names in lists.values() for account in names})
        place = {account: index for index, account in enumerate(self.accounts)}
        places = {key: np.array([place[account] for account in names], int) for key, names in lists.items()}
        columns = [
            (
                part.day,
                places[id(part.accounts)][part.account],
                np.full(len(part.day), number),
                np.arange(len(part.day)),
                part.spread,
            )
            for number, (_, part) in enumerate(self._curves)
        ]
        day, account, part_number, index, spread = (
            map(np.concatenate, zip(*columns, strict=True)) if columns else np.zeros((5, 0), int)
        )
        order = np.lexsort((account, day))
        day, account, self._part, self._index, spread = (
            each[order] for each in (day, account, part_number, index, spread)
        )
        is_first = np.r_[True, (np.diff(day) != 0) | (np.diff(account) != 0)][: len(day)]
        self._firsts = np.flatnonzero(is_first)
        self.day = day[is_first]
        self.account = account[is_first]
        self._spread = spread[is_first].astype(bool)
        self._merged: dict[int, np.ndarray] = {}
        for at, line in zip(
            np.flatnonzero(~is_first).tolist(), (np.cumsum(is_first)[~is_first] - 1).tolist(), strict=True
        ):
            self._merge(line, at)
            self._spread[line] |= bool(spread[at])

    def _merge(self, line: int, at: int) -> None:
        """Parts of a day from several rows or files make one day, unless they disagree."""
        (sheet, part), (first_sheet, first_part) = (self._curves[self._part[i]] for i in (at, self._firsts[line]))
        index = self._index[at]
        first_index = self._index[self._firsts[line]]
        ours = part.points(index)
        known = self._merged.get(line, first_part.points(first_index))
        if ((ours != known) & (ours != UNSTATED) & (known != UNSTATED)).any():
            what = f"{self.accounts[self.account[line]]} {date.fromordinal(self.day[line])}"
            self._conflict(what, sheet, part.row[index], first_sheet, first_part.row[first_index])
        elif ((known == UNSTATED) & (ours != UNSTATED)).any():
            self._merged[line] = np.where(known == UNSTATED, ours, known)
        else:
            self._repeats += 1

    def place_of(self, account: str) -> tuple[Sheet, int]:
        """The sheet and row of an account's first day of load."""
        at = self._firsts[np.argmax(self.account == self.accounts.index(account))]
        sheet, part = self._curves[self._part[at]]
        return sheet, int(part.row[self._index[at]])

    def points(self, lines: np.ndarray) -> np.ndarray:
        """The curves of some account-days, by their position in `day` and `account`."""
        points = np.empty((len(lines), SLOTS), np.int64)
        at = self._firsts[lines]
        order = np.argsort(self._part[at], kind="stable")
        for own in np.split(order, np.flatnonzero(np.diff(self._part[at[order]])) + 1):
            points[own] = self._curves[self._part[at[own[0]]]][1].points(self._index[at[own]])
        for index, line in enumerate(lines.tolist() if self._merged else ()):
            if line in self._merged:
                points[index] = self._merged[line]
        return points

    def load(self) -> Iterator[LoadRows]:
        """The next rows are gathered on another core while the caller writes these."""
        accounts = np.array(self.accounts, object)
        texts = {day: date.fromordinal(day).isoformat() for day in np.unique(self.day).tolist()}

        def gather(start: int) -> LoadRows:
            lines = np.arange(start, min(start + _ROWS_AT_ONCE, len(self.day)))
            days = list(map(texts.__getitem__, self.day[lines].tolist()))
            return LoadRows(accounts[self.account[lines]].tolist(), days, self.points(lines), self._spread[lines])

        with ThreadPoolExecutor(1) as pool:
            ahead: deque[Future[LoadRows]] = deque()
            for start in range(0, len(self.day), _ROWS_AT_ONCE):
                ahead.append(pool.submit(gather, start))
                if len(ahead) > 1:
                    yield ahead.popleft().result()
            yield from (each.result() for each in ahead)
