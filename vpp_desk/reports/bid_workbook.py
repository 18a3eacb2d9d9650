"""The bid workbook. No exchange publishes an upload template, so its columns are the user's to order and name."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from vpp_desk.core.findings import Refused
from vpp_desk.core.grids import Grid
from vpp_desk.core.i18n import msg


@dataclass(frozen=True)
class ColumnChoice:
    source: str  # the column's own header
    header: str
    shown: bool = True


Layout = Sequence[Sequence[ColumnChoice]]
"""For each sheet, its columns in the order wanted."""


def fitted(layout: Layout, grids: Sequence[Grid]) -> list[list[ColumnChoice]]:
    """A saved layout for these sheets, whose columns may differ from day to day. A new column follows its neighbour."""
    sheets = []
    for index, grid in enumerate(grids):
        labels = [str(field.label) for field in grid.fields]
        choices = [choice for choice in (layout[index] if index < len(layout) else ()) if choice.source in labels]
        place = 0
        for label in labels:
            sources = [choice.source for choice in choices]
            if label not in sources:
                choices.insert(place, ColumnChoice(label, label))
            place = (sources.index(label) if label in sources else place) + 1
        sheets.append(choices)
    return sheets


def arranged(grid: Grid, choices: Sequence[ColumnChoice]) -> Grid:
    labels = [str(field.label) for field in grid.fields]
    picked = [(labels.index(choice.source), choice.header or choice.source) for choice in choices if choice.shown]
    fields = [replace(grid.fields[index], label=header) for index, header in picked]
    return Grid(grid.title, fields, [[row[index] for index, _ in picked] for row in grid.rows])


def write_bid_workbook(path: Path, grids: Sequence[Grid], layout: Layout) -> None:
    """A sheet with no column chosen is left out."""
    from vpp_desk.reports.workbook import write_grids

    sheets = [arranged(grid, choices) for grid, choices in zip(grids, fitted(layout, grids), strict=True)]
    if not any(sheet.fields for sheet in sheets):
        raise Refused(msg("Choose at least one column to export"))
    write_grids(path, [sheet for sheet in sheets if sheet.fields])
