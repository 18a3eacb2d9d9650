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
    """A saved layout adapted to these sheets, whose columns may differ from day to day."""
    sheets = []
    for index, grid in enumerate(grids):
        saved = layout[index] if index < len(layout) else ()
        sheets.append(_fitted_sheet(saved, grid))
    return sheets


def _fitted_sheet(saved: Sequence[ColumnChoice], grid: Grid) -> list[ColumnChoice]:
    """A column that is gone is dropped. A new one goes after the column that comes before it in the grid."""
    labels = _labels(grid)
    choices = [choice for choice in saved if choice.source in labels]
    place = 0
    for label in labels:
        sources = [choice.source for choice in choices]
        if label in sources:
            place = sources.index(label)
        else:
            choices.insert(place, ColumnChoice(label, label))
        place += 1
    return choices


def _labels(grid: Grid) -> list[str]:
    return [str(field.label) for field in grid.fields]


def arranged(grid: Grid, choices: Sequence[ColumnChoice]) -> Grid:
    """The grid with only the columns that are shown, in their order and under their headers."""
    labels = _labels(grid)
    indexes = []
    fields = []
    for choice in choices:
        if choice.shown:
            index = labels.index(choice.source)
            indexes.append(index)
            fields.append(replace(grid.fields[index], label=choice.header or choice.source))
    rows = [[row[index] for index in indexes] for row in grid.rows]
    return Grid(grid.title, fields, rows)


def write_bid_workbook(path: Path, grids: Sequence[Grid], layout: Layout) -> None:
    """A sheet with no column chosen is left out."""
    from vpp_desk.reports.workbook import write_grids  # openpyxl is slow to import

    sheets = [arranged(grid, choices) for grid, choices in zip(grids, fitted(layout, grids), strict=True)]
    sheets = [sheet for sheet in sheets if sheet.fields]
    if not sheets:
        raise Refused(msg("Choose at least one column to export"))
    write_grids(path, sheets)
