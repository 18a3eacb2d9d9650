"""A header of one or more rows, with the titles above it."""

import hashlib
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from vpp_desk.core.cells import is_no_value, number_in, tidy
from vpp_desk.importing.cells.text import cell_at, filled, key
from vpp_desk.importing.cells.units import parse_unit, unit_in, without_unit
from vpp_desk.importing.structure.titles import Facts

Head = Sequence[Sequence[str]]  # the first rows of a sheet
SEARCHED_ROWS = 60
MULTIPLIER_NAMES = "(?:综合|电能?表|计量)?倍率|multiplier|ratio|tfactor"
_STATEMENT = re.compile(r"[^\W\d]\)? ?:")


def row_at(head: Head, index: int) -> Sequence[str]:
    """The row at an index, which is empty if the sheet ends before it."""
    return head[index] if index < len(head) else []


def column_letter(position: int) -> str:
    rest, letter = divmod(position, 26)
    return (column_letter(rest - 1) if rest else "") + chr(ord("A") + letter)


@dataclass(frozen=True, eq=False)
class Header:
    rows: Sequence[Sequence[str]]  # from the top
    above: Sequence[Sequence[str]]

    @classmethod
    def ending_at(cls, head: Head, last: int, most: int = 3) -> "Header":
        """Row `last`, with the rows of group names directly above it."""
        first = last
        while first and last - first + 1 < most and _is_upper_row(head[first - 1]):
            first -= 1
        return cls(head[first : last + 1], head[:first])

    @classmethod
    def likely(cls, head: Head) -> "Header":
        """The first row that is about as full as any, for a sheet whose names mean nothing to us."""
        counts = [len(filled(row)) for row in head[:SEARCHED_ROWS]]
        last = next(row for row, count in enumerate(counts) if count >= 0.6 * max(counts))
        return cls(head[last : last + 1], head[:last])

    def with_row(self, row: Sequence[str]) -> "Header":
        return Header([*self.rows, row], self.above)

    def with_units(self, head: Head) -> "Header":
        """This header with the row below it, if that row holds the units."""
        below = row_at(head, self.end)
        return self.with_row(below) if self._is_unit_row(below) else self

    def _is_unit_row(self, row: Sequence[str]) -> bool:
        """Of the texts that the row adds to the header, at least half are units and none has a digit."""
        own = {tidy(cell) for header_row in self.rows for cell in header_row}
        texts = filled(row)
        added = [text for text in texts if text not in own and key(text) not in ("单位", "unit", "")]
        if "%" in texts:  # its key is empty, like that of any other punctuation
            added.append("%")
        units = [text for text in added if parse_unit(text)]
        has_digits = any(map(str.isdigit, "".join(added)))
        return bool(units) and len(units) * 2 >= len(added) and not has_digits

    @property
    def end(self) -> int:
        """The number of rows before the data."""
        return len(self.above) + len(self.rows)

    @cached_property
    def width(self) -> int:
        return max((at + 1 for row in self.rows for at, cell in enumerate(row) if tidy(cell)), default=0)

    @cached_property
    def parts(self) -> list[tuple[str, ...]]:
        """Each column's names from the top. A group's name reaches right until the next, as a merged cell does."""
        rows = [row for row in self.rows if not is_multiplier_row(row)] or self.rows
        grid = [[tidy(cell_at(row, at)) for at in range(self.width)] for row in rows]
        for upper, lower in pairwise(grid):
            for at in range(1, self.width):
                if not upper[at] and lower[at] and lower[at - 1]:
                    upper[at] = upper[at - 1]
        return [tuple(dict.fromkeys(filter(None, names))) for names in zip(*grid, strict=True)]

    @cached_property
    def labels(self) -> list[str]:
        """What messages and the wizard call each column; no two are the same."""
        names = [" ".join(" ".join(parts).split()) for parts in self.parts]
        seen: set[str] = set()
        for at, name in enumerate(names):
            if not name or name in seen:
                names[at] = f"{name} [{column_letter(at)}]".strip()
            seen.add(name)
        return names

    def find(self, name: str) -> int | None:
        """The column that the user means: by its whole header, by one part of it, or by its letter."""
        if name in self.labels:
            return self.labels.index(name)
        wanted = key(name)
        if not wanted:
            return None
        whole = [[label] for label in self.labels]
        in_part = [[*parts, without_unit(label)] for parts, label in zip(self.parts, self.labels, strict=True)]
        letters = [[column_letter(at)] for at in range(self.width)]
        for names_by_column in (whole, in_part, letters):
            found = [at for at, names in enumerate(names_by_column) if wanted in map(key, names)]
            if found:
                return found[0] if len(found) == 1 else None
        return None

    @cached_property
    def facts(self) -> Facts:
        return Facts.of(self.above)

    @cached_property
    def titles(self) -> str:
        return " ".join(text for row in self.above for text in filled(row)).lower()

    @property
    def signature(self) -> str:
        """A digest that is the same for files with the same headers."""
        return hashlib.sha256("\n".join(self.labels).encode()).hexdigest()[:20]


def is_multiplier_row(row: Sequence[str]) -> bool:
    """Whether the row is 倍率 and then the multiplier of each column."""
    texts = filled(row)
    if not texts or not re.fullmatch(MULTIPLIER_NAMES, key(texts[0])):
        return False
    values = [text for text in texts[1:] if not is_no_value(text)]
    return bool(values) and all(number_in(text) is not None for text in values)


def _is_upper_row(row: Sequence[str]) -> bool:
    """Whether the row names groups of the columns below it. One text alone in the first column is a title."""
    texts = filled(row)
    if _states_facts(row, texts):
        return False
    return len(texts) > 1 or (len(texts) == 1 and not tidy(row[0]))


def _states_facts(row: Sequence[str], texts: list[str]) -> bool:
    """Whether the row is like "日期: …", or has 户号 or 单位 in one cell and its value in the next."""
    if any(_STATEMENT.search(text) and not unit_in(text) for text in texts):
        return True
    has_one_number = sum(text.isdigit() for text in texts) == 1
    if has_one_number and len(texts) <= 6 and Facts.of([row]).account:
        return True
    return any(key(text) in ("单位", "unit") for text in texts[1:]) or any(text.startswith("单位:") for text in texts)
