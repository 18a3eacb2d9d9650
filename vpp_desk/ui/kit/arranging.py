"""Filtering and sorting a grid by arrays, which takes a moment even for a month's awards of 10,000 accounts."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from vpp_desk.core.grids import Grid
from vpp_desk.ui.kit.table_base import in_order


class Coded(NamedTuple):
    """A column whose cell in row `i` is `values[codes[i]]`."""

    values: Sequence[Any]
    codes: np.ndarray


class Arranger:
    """Filters and sorts the rows of one grid.

    Rows that are built on demand can spare it from building them all by offering `column(position)`, which returns the
    cells of a column or, better, a `Coded`.
    """

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self._columns: dict[int, Coded] = {}

    def _column(self, position: int) -> Coded:
        if position not in self._columns:
            offered = getattr(self.grid.rows, "column", None)
            cells = offered(position) if offered else [row[position] for row in self.grid.rows]
            self._columns[position] = cells if isinstance(cells, Coded) else Coded(cells, np.arange(len(cells)))
        return self._columns[position]

    def _having(self, word: str) -> np.ndarray:
        found = np.zeros(len(self.grid.rows), bool)
        for position, field in enumerate(self.grid.fields):
            if field.places is None:
                values, codes = self._column(position)
                if matches := {value for value in set(values) if value is not None and word in str(value).lower()}:
                    found |= np.fromiter(map(matches.__contains__, values), bool, len(values))[codes]
        return found

    def arranged(self, search: str, position: int, descending: bool) -> Sequence[int]:
        """Returns the rows that have every word of `search` in some text cell.

        They are sorted by the column at `position`, if there is such a column.
        """
        words = search.lower().split()
        sorting = 0 <= position < len(self.grid.fields)
        if not (words or sorting):
            return range(len(self.grid.rows))
        rows = np.arange(len(self.grid.rows))
        for word in words:
            rows = rows[self._having(word)[rows]]
        if sorting:
            values, codes = self._column(position)
            ranks = np.empty(len(values), np.min_scalar_type(len(values)))  # narrow integers sort in linear time
            ranks[in_order(range(len(values)), values, descending)] = np.arange(len(values))
            rows = rows[np.argsort(ranks[codes[rows]], kind="stable")]
        return rows.tolist()
