"""Deciding which column of an entry grid each pasted column goes to."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from vpp_desk.core.columns import Column
from vpp_desk.markets.interface.entries import header_places


class Placed(NamedTuple):
    lines: Sequence[Sequence[str]]  # without the header line
    columns: Mapping[int, int]  # the grid's column for each position in a line
    unknown_headers: Sequence[str] = ()

    def cells_from(self, top: int) -> Iterator[tuple[int, int, str]]:
        """Each text with its row and column in the grid, when the first line goes to row `top`."""
        for row, line in enumerate(self.lines, top):
            for position, text in enumerate(line):
                if position in self.columns:
                    yield row, self.columns[position], text

    def is_too_wide(self) -> bool:
        """Whether some text has no column to go to."""
        return any(text for line in self.lines for position, text in enumerate(line) if position not in self.columns)


def place_columns(cells: Sequence[Sequence[str]], columns: Sequence[Column], left: int) -> Placed:
    """Places pasted columns by their headers if they have any, and otherwise in order from the column `left`."""
    positions = header_places(columns, cells[0]) if cells else {}
    has_header_line = len(positions) > 1 or positions.get(columns[left]) == 0
    if not has_header_line:
        return Placed(cells, dict(enumerate(range(left, len(columns)))))
    places = {position: columns.index(declared) for declared, position in positions.items()}
    unknown = [text for position, text in enumerate(cells[0]) if text.strip() and position not in places]
    return Placed(cells[1:], places, unknown)
