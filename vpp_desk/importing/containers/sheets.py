"""A sheet of any container, read in blocks of rows so that a large file is never held as text."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from vpp_desk.core.progress import Progress, silent
from vpp_desk.importing.cells.numbers import Numbers, from_cells
from vpp_desk.importing.cells.text import cell_text

HEAD_ROWS = 150
_BLOCK_CELLS = 400_000


class Coded(NamedTuple):
    """A column as its distinct texts and each row's index among them, so that each text is parsed once."""

    codes: np.ndarray
    texts: Sequence[str]

    @classmethod
    def of(cls, texts: Sequence[str] | np.ndarray) -> "Coded":
        codes, distinct = pd.factorize(np.asarray(texts, object))
        return cls(codes, distinct.tolist())

    def text_at(self, index: int) -> str:
        return self.texts[self.codes[index]]

    def cells(self) -> np.ndarray:
        return np.array(self.texts, object)[self.codes]


def distinct_pairs(first: Coded, second: Coded) -> tuple[list[tuple[int, int]], np.ndarray]:
    """The pairs of codes that occur together in a row, and each row's index among them."""
    count = len(second.texts)
    packed, by_row = np.unique(first.codes * count + second.codes, return_inverse=True)
    return [divmod(pair, count) for pair in packed.tolist()], by_row


class Wanted(NamedTuple):
    """The part of a sheet that is to be read."""

    start: int  # rows to pass over
    width: int  # of the header
    text: Sequence[int]  # the positions of the columns to read as text
    numbers: Sequence[int] = ()  # and of those to read as numbers


@dataclass(kw_only=True)
class Block:
    rows: np.ndarray  # as the file numbers them, from 1
    text: dict[int, Coded]
    numbers: Numbers
    cells: Callable[[int], list[str]]  # a whole row, by its index in the block
    misfits: dict[int, int]  # rows with more or fewer cells than the header, and how many they have


class Sheet(ABC):
    file: str
    name = ""
    digest = ""  # the file's SHA-256
    hidden = False
    named = True  # the user named its file, and not just the folder
    ragged = False  # a row says how many cells it has, as in text; in a workbook it ends in blanks
    shows_formats = True  # a cell formatted as a percentage arrives with its % sign
    encoding = ""

    @property
    @abstractmethod
    def head(self) -> list[list[str]]:
        """The first rows, from which the layout is worked out."""

    @abstractmethod
    def blocks(self, wanted: Wanted, progress: Progress = silent) -> Iterator[Block]: ...

    @property
    def title(self) -> str:
        return f"{self.file} [{self.name}]" if self.name else self.file


class HeldSheet(Sheet):
    """A sheet whose rows are in memory."""

    def __init__(self, file: str, name: str, rows: list[list[Any]], row_numbers: Sequence[int] | None = None) -> None:
        self.file = file
        self.name = name
        self.rows = rows
        self.row_numbers = row_numbers or range(1, len(rows) + 1)

    @cached_property
    def head(self) -> list[list[str]]:
        return [[cell_text(cell) for cell in row] for row in self.rows[:HEAD_ROWS]]

    def blocks(self, wanted: Wanted, progress: Progress = silent) -> Iterator[Block]:
        size = max(1, _BLOCK_CELLS // max(wanted.width, 1))
        for start in range(wanted.start, len(self.rows), size):
            progress(start, len(self.rows))
            part = slice(start, start + size)
            yield block_of(self.rows[part], np.array(self.row_numbers[part]), wanted, self.ragged)


def block_of(rows: Sequence[list[Any]], row_numbers: np.ndarray, wanted: Wanted, ragged: bool) -> Block:
    """The wanted columns of these rows. Blank rows are left out."""
    not_blank = [index for index, row in enumerate(rows) if any(cell != "" for cell in row)]
    kept = [rows[index] for index in not_blank]
    misfits = _fit_to_width(kept, wanted.width, ragged)
    return Block(
        rows=row_numbers[not_blank],
        text={at: Coded.of([cell_text(row[at]) for row in kept]) for at in wanted.text},
        numbers=from_cells(_picked(kept, wanted.numbers), len(wanted.numbers)),
        cells=lambda index: list(map(cell_text, kept[index])),
        misfits=misfits,
    )


def _fit_to_width(rows: list[list[Any]], width: int, ragged: bool) -> dict[int, int]:
    """Pads the short rows with blanks, and returns the number of cells in each row that does not fit the header."""
    misfits = {}
    for index, row in enumerate(rows):
        if len(row) < width:
            if ragged:
                misfits[index] = len(row)
            rows[index] = row + [""] * (width - len(row))
        elif len(row) > width:
            filled_beyond = [at for at in range(width, len(row)) if cell_text(row[at]).strip()]
            if filled_beyond:
                misfits[index] = filled_beyond[-1] + 1
    return misfits


def _picked(rows: list[list[Any]], positions: Sequence[int]) -> Sequence[Sequence[Any]]:
    if len(positions) > 1:  # `itemgetter` is faster, but gives a tuple only for several positions
        return list(map(itemgetter(*positions), rows))
    return [[row[at] for at in positions] for row in rows]
