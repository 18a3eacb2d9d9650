"""Finds the header of a sheet of load: times across the columns, or else a column of times."""

from collections.abc import Sequence

from vpp_desk.core.cells import number_in, tidy
from vpp_desk.importing.cells.labels import parse_label
from vpp_desk.importing.cells.stamps import any_stamp, has_clock
from vpp_desk.importing.cells.text import cell_at, filled
from vpp_desk.importing.choices import Choices
from vpp_desk.importing.load.layouts.layout import Layout, holds_time
from vpp_desk.importing.load.layouts.names import names_role
from vpp_desk.importing.load.layouts.quantities import is_kind
from vpp_desk.importing.load.layouts.roles import assign_roles
from vpp_desk.importing.structure.axes import Axis, axes_of
from vpp_desk.importing.structure.headers import SEARCHED_ROWS, Head, Header, is_multiplier_row, row_at

_FEWEST_ACROSS = 4
_COLUMNS_SEARCHED_FOR_TIMES = 6
_MOST_LOWER_ROWS = 3


def find_layout(head: Head, choices: Choices) -> Layout | None:
    """The layout, or None if the sheet does not have the shape of load."""
    layout = _times_across(head) or _named_time_column(head, choices) or _unnamed_time_column(head)
    if not layout:
        return None
    assign_roles(layout, choices)
    if layout.axes or ("time" in layout.roles and layout.figures):
        return layout
    return None


def _times_across(head: Head) -> Layout | None:
    for index, row in enumerate(head[:SEARCHED_ROWS]):
        if _is_row_of_times(row) and (layout := _layout_across(head, index)):
            return layout
    return None


def _is_row_of_times(row: Sequence[str]) -> bool:
    if len(row) < _FEWEST_ACROSS or sum(bool(parse_label(cell)) for cell in row) < _FEWEST_ACROSS:
        return False
    return any(len(axis.positions) >= _FEWEST_ACROSS for axis in axes_of(Header([row], [])))


def _layout_across(head: Head, index: int) -> Layout | None:
    """The layout under the tallest header around a row of times that has an axis, and a whole day if any has."""
    with_groups = Header.ending_at(head, index).with_units(head)
    row_alone = Header([head[index]], head[:index]).with_units(head)
    headers = (_with_names_below(with_groups, head), with_groups, row_alone)
    layouts = [Layout(head, header, axes) for header in headers if (axes := _long_axes(header))]
    # Words above the times, such as 峰 and 谷, must not cut a whole day into groups.
    whole_days = [layout for layout in layouts if any(axis.labelling for axis in layout.axes)]
    return next(iter(whole_days or layouts), None)


def _long_axes(header: Header) -> list[Axis]:
    return [axis for axis in axes_of(header) if len(set(axis.clocks)) >= _FEWEST_ACROSS]


def _with_names_below(header: Header, head: Head) -> Header:
    """The header with the next row, if that gives the times of numbered points or the quantities under each time."""
    below = row_at(head, header.end)
    texts = [text for cell in below if (text := tidy(cell))]
    naming = sum(is_kind(text) or has_clock(text) for text in texts)
    if naming > _FEWEST_ACROSS and 2 * naming > len(texts):
        return header.with_row(below)
    return header


def _named_time_column(head: Head, choices: Choices) -> Layout | None:
    for index, row in enumerate(head[:SEARCHED_ROWS]):
        for at, cell in enumerate(row):
            if not _may_head_times(cell, choices):
                continue
            layout = Layout(head, _with_lower_rows(head, index, at))
            if len(filled(row)) > 1 and not _has_header_below(layout) and _has_times_below(layout, at, cell):
                return layout
    return None


def _may_head_times(cell: str, choices: Choices) -> bool:
    if cell.endswith((":", "：")):  # this is a title, with its value in the next cell
        return False
    name = cell.strip()
    is_chosen = bool(name) and name == choices.mapping.get("time")
    return is_chosen or names_role("time", cell) or names_role("day", cell)


def _has_header_below(layout: Layout) -> bool:
    """Whether the first row under the header names a time column itself."""
    below = next((row for row in layout.head[layout.header.end :] if any(row)), [])
    return any(names_role("time", cell) for cell in below)


def _has_times_below(layout: Layout, at: int, name: str) -> bool:
    """Numbered points will do, except under a name that can only be a day's."""
    names_only_day = names_role("day", name) and not names_role("time", name)
    if not names_only_day and layout.mostly(at, parse_label):
        return True
    return layout.mostly(at, holds_time)


def _with_lower_rows(head: Head, index: int, at: int) -> Header:
    """The header that has the time column's name in row `index`, with the rows below that belong to it."""
    header = Header.ending_at(head, index)
    time_name = tidy(head[index][at])
    for row in head[index + 1 : index + 1 + _MOST_LOWER_ROWS]:
        if not is_multiplier_row(row) and not _continues_header(row, at, time_name):
            break
        header = header.with_row(row)
    return header.with_units(head)


def _continues_header(row: Sequence[str], at: int, time_name: str) -> bool:
    """A header goes on while the time column is blank, repeats its name or says 户号, and the row holds no data."""
    under_name = tidy(cell_at(row, at))
    if under_name not in ("", time_name) and not names_role("account", under_name):
        return False
    texts = filled(row)
    has_values = any(number_in(text) is not None and len(text) < 8 for text in texts)  # longer ones are accounts
    return bool(texts) and not has_values and not any(map(holds_time, row))


def _unnamed_time_column(head: Head) -> Layout | None:
    """The header is taken to be the row above the place where the times begin."""
    rows = head[:SEARCHED_ROWS]
    start = _where_times_begin(rows)
    if not start:
        return None
    first, at = start
    last = next((index for index in reversed(range(first)) if any(rows[index])), 0)
    if last and any_stamp(cell_at(rows[last], at)):  # this row is midnight, shown as a bare date
        last -= 1
    if any(map(str.isdigit, cell_at(rows[last], at))):
        return None
    return Layout(head, Header.ending_at(head, last))


def _where_times_begin(rows: Head) -> tuple[int, int] | None:
    """The row and column of the first time that has a row above it and two more stamps below it."""
    for first in range(1, len(rows) - 2):
        for at, cell in enumerate(rows[first][:_COLUMNS_SEARCHED_FOR_TIMES]):
            if holds_time(cell) and all(any_stamp(cell_at(row, at)) for row in rows[first : first + 3]):
                return first, at
    return None
