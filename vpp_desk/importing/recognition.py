"""What a sheet is: load, one of the declared tables, or a table that lacks a column."""

import re
from collections.abc import Sequence

from vpp_desk.core.columns import ACCOUNT, Kind
from vpp_desk.core.tables import Table
from vpp_desk.importing.cells.units import split_unit
from vpp_desk.importing.choices import LOAD, Choices
from vpp_desk.importing.load.layout import Head, Layout, find_layout
from vpp_desk.importing.load.names import Rank, column_quantity
from vpp_desk.importing.load.plan import accounts_across, days_across, meters_across
from vpp_desk.importing.structure.headers import SEARCHED_ROWS, Header, key
from vpp_desk.importing.tables.matching import Match, header_hit, match, spellings

_HEADERS_TRIED = 4
_FIGURE = re.compile(r"[0-9]*\.[0-9]+|[0-9]{5,}")  # which no lower row of a table's header holds


def recognise(head: Head, tables: Sequence[Table], choices: Choices) -> Layout | Match | None:
    """A match that lacks columns is the nearest miss."""
    if choices.table == LOAD:
        return find_layout(head, choices)
    tables = [table for table in tables if (table.name == choices.table if choices.table else table.recognised)]
    matches = [match(table, header, head, choices) for header in _headers(head, tables, choices) for table in tables]
    if choices.table:
        return max(matches, key=_merit, default=None)
    matches = [each for each in matches if "account" in each.table.by_id or not _has_account(each.header)]
    best = max(matches, key=_merit, default=None)
    whole = best if best and not best.lacking else None
    if whole and whole.table.dated_by and whole.telling and (whole.axes or not _is_wide(head, choices)):
        return whole
    layout = find_layout(head, choices)
    if layout and (layout.axes or _names_its_load(layout, matches, choices)):
        return layout
    nearest = max((each for each in matches if each.telling), key=lambda each: len(each.found), default=None)
    if whole and not (nearest and len(nearest.found) > len(whole.found) and not whole.telling):
        return whole
    if nearest and len(nearest.found) >= 2 and (not layout or _has_figures(nearest)):
        return max((m for m in matches if m.telling), key=lambda m: (len(m.found), -len(m.lacking)))
    keyed = [each for each in matches if len(each.found) >= 2 and each.found >= set(each.table.key) - {"region"}]
    keyed = [each for each in keyed if len(each.found) > 2 or each.header.width <= 3]
    return layout or max(keyed, key=_merit, default=None)


def _merit(each: Match) -> tuple[bool, int, int]:
    return not each.lacking, len(each.found), -len(each.given)


def _has_account(header: Header) -> bool:
    return any(header_hit(ACCOUNT, parts) for parts in header.parts)


def _is_wide(head: Head, choices: Choices) -> bool:
    layout = find_layout(head, choices)
    return bool(layout and layout.axes)


def _has_figures(each: Match) -> bool:
    return bool(each.table.dated_by) and any(each.table.by_id[name].kind is Kind.NUMBER for name in each.telling)


def _names_its_load(layout: Layout, matches: list[Match], choices: Choices) -> bool:
    """Whether some column says that it is load, and is not one of another table's."""
    near = [each for each in matches if len(each.found) > 2]
    if any(layout.roles["time"] in each.positions.values() for each in near if not each.table.dated_by):
        return False  # an account's available hours
    if choices.series or accounts_across(layout, choices) or days_across(layout) or meters_across(layout):
        return True
    claimed = {each.positions.get(name) for each in near for name in each.telling}
    labels = layout.header.labels
    return any(at not in claimed and column_quantity(labels[at]).rank > Rank.UNKNOWN for at in layout.figures)


def _headers(head: Head, tables: Sequence[Table], choices: Choices) -> list[Header]:
    """The rows that hold the most names of columns, each also as the upper of two rows."""
    names = {name for table in tables for column in table.columns for name in spellings(column)}
    names |= {key(label) for label in choices.mapping.values() if label}
    counts = [
        len(
            {
                name
                for cell in row
                if not _FIGURE.fullmatch(cell)
                for name in (key(cell), key(split_unit(cell)[0]))
                if name in names
            }
        )
        for row in head[:SEARCHED_ROWS]
    ]
    most = max(counts, default=0)
    headers = []
    for last in [row for row, count in enumerate(counts) if count and 2 * count >= most][:_HEADERS_TRIED]:
        own = Header.ending_at(head, last).with_units(head)
        below = head[last + 1] if last + 1 < len(head) else []
        if own.end > last + 1 or not any(below) or any(_FIGURE.fullmatch(cell) for cell in below):
            headers.append(own)
            continue
        both = Header([*own.rows, below], own.above).with_units(head)
        # A name merged down over both rows shows that the lower belongs to the header.
        headers += (
            [both, own]
            if counts[last + 1 : last + 2] == [counts[last]] and below != head[last] and below[0] == head[last][0]
            else [own, both]
        )
    return headers or ([Header.likely(head)] if choices.table else [])
