"""Turns hours or quarter hours across the columns into a record for each filled cell."""

import numpy as np

from vpp_desk.core.cells import is_no_value, tidy
from vpp_desk.core.columns import Column, Kind, Stored
from vpp_desk.core.findings import Refused, error
from vpp_desk.core.i18n import msg
from vpp_desk.importing.cells.clocks import DAY_MINUTES
from vpp_desk.importing.cells.units import Unit
from vpp_desk.importing.choices import ENDS
from vpp_desk.importing.containers.sheets import Block
from vpp_desk.importing.structure.axes import Axis
from vpp_desk.importing.structure.context import Context
from vpp_desk.importing.tables.converter import Converter
from vpp_desk.importing.tables.matching import Match, first_named

_Record = dict[str, Stored]


class Unfolder:
    """Rows and groups of columns that give other columns of the same record are joined to it."""

    def __init__(self, match: Match, converter: Converter, context: Context) -> None:
        self._match = match
        self._table = match.table
        self._converter = converter
        self._choices = context.choices
        self._problems = context.problems
        self._records: dict[tuple, tuple[int, _Record]] = {}  # by key, each with the first row that gave it

    def add(self, block: Block, values: dict[str, np.ndarray], is_data: np.ndarray) -> None:
        """`values` has the block's ordinary columns, which hold for every point of their row."""
        match = self._match
        points = {name: self._points(axis) for name, axis in match.axes.items()}
        texts = {at: column.cells() for at, column in block.text.items()}
        for index in np.flatnonzero(is_data).tolist():
            row = int(block.rows[index])
            shared = {name: column[index] for name, column in values.items()}
            for name, axis in match.axes.items():
                target = self._target(name, block, index)
                if not target:
                    continue
                column, unit = target
                for at, point in zip(axis.positions, points[name], strict=True):
                    text = texts[at][index]
                    if is_no_value(tidy(text)):
                        continue
                    cell = self._converter.cell(column.id, text, unit, column.unit)
                    self._converter.report(cell, row, at, text)
                    self._join({**shared, match.along: point}, column.id, cell.value, row)

    def rows_and_columns(self) -> tuple[list[int], dict[str, list[Stored]]]:
        """The row of each record, and the records' values by column."""
        match = self._match
        names = [*match.positions, *match.given, match.along, *filter(None, match.axes), *match.kinds]
        for name in names:
            self._complete(self._table.by_id[name])
        held = self._records.values()
        return [row for row, _ in held], {name: [record[name] for _, record in held] for name in names}

    def _points(self, axis: Axis) -> list[int]:
        """The number of the hour or quarter hour that each of the axis's columns stands for."""
        length = 60 if self._table.by_id[self._match.along].kind is Kind.HOUR else 15
        shift = length if self._labels_ends(axis) else 0
        starts = [clock.minute - shift for clock in axis.clocks]
        if not _are_intervals(axis, starts, length):
            cause = msg("The times in the header are not intervals of {length} minutes", length=length)
            raise Refused(error("bad-label", cause, self._match.header.end))
        return [start // length for start in starts]

    def _labels_ends(self, axis: Axis) -> bool:
        if any(clock.span for clock in axis.clocks):
            return False
        minutes = {clock.minute for clock in axis.clocks}
        return DAY_MINUTES in minutes or (self._choices.labels == ENDS and 0 not in minutes)

    def _target(self, axis_column: str, block: Block, index: int) -> tuple[Column, Unit | None] | None:
        """The column that a row's points fill, and their unit. A row that names none of the table's is passed over."""
        match = self._match
        if match.kind_at is None:
            column = self._table.by_id[axis_column]
            return column, self._converter.unit_of(column)
        kind = block.text[match.kind_at].text_at(index)
        if found := first_named((self._table.by_id[name] for name in match.kinds), kind):
            column, hit = found
            return column, hit.unit or self._converter.unit_of(column)
        cause = msg("Other quantities passed over: {names}", names=kind)
        self._problems.warn("other-series", cause, int(block.rows[index]))
        return None

    def _join(self, shared: _Record, name: str, value: Stored, row: int) -> None:
        """Adds a value to the record that `shared` identifies, unless that record says otherwise."""
        identity = self._table.key_of(shared) or tuple(shared.values())
        first_row, record = self._records.setdefault(identity, (row, {}))
        for column, stated in {**shared, name: value}.items():
            if record.setdefault(column, stated) != stated:
                self._problems.conflict(" ".join(map(str, identity)), row, first_row)
                return

    def _complete(self, column: Column) -> None:
        """Gives a blank to each record that lacks the column, which is an error if the column is required."""
        along = self._table.by_id[self._match.along]
        for row, record in self._records.values():
            if column.id in record:
                continue
            if column.required:
                when = along.shown(record[along.id])
                self._problems.error("bad-cell", msg("This is required"), row, f"{column.name} {when}")
            record[column.id] = column.store(None)


def _are_intervals(axis: Axis, starts: list[int], length: int) -> bool:
    """Whether the axis's points are intervals of `length` minutes that start on that step."""
    if length == 15 and len(starts) > 2 and axis.step != 15:
        return False
    if any(clock.span not in (0, length) for clock in axis.clocks):
        return False
    return all(start >= 0 and start % length == 0 for start in starts)
