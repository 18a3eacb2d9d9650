"""Turns cells into exact integers. Floats carry only numbers of up to 15 digits, which they give back unchanged."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import chain
from struct import Struct
from struct import error as StructError
from typing import Any

import numpy as np
import pandas as pd

from vpp_desk.core.cells import is_no_value, number_in, tidy
from vpp_desk.core.money import scaled
from vpp_desk.importing.cells.integers import largest, with_room
from vpp_desk.importing.cells.text import cell_text

LARGEST = 1e15
_PLAIN = re.compile(r"-?\d{1,9}(?:\.\d{1,6})?", re.ASCII)
_MOST_PLACES = 40


@dataclass
class Numbers:
    """A matrix of `values` × 10^-`places`: int64, or Python integers where those would overflow."""

    values: np.ndarray  # 0 where there is no number
    present: np.ndarray
    places: int
    words: dict[tuple[int, int], str] = field(default_factory=dict)  # cells that are neither number nor blank


def _from_floats(floats: np.ndarray, long: Mapping[int, Decimal]) -> Numbers:
    """NaN is a blank. `long` gives, by flat position, the numbers that have more digits than a float holds."""
    present = ~np.isnan(floats)
    floats = np.where(present, floats, 0.0)
    for places in (4, 6, 9):
        whole = np.rint(floats * 10.0**places)
        exact = whole / 10.0**places == floats
        if not long and exact.all() and largest(whole) < LARGEST:
            return Numbers(whole.astype(np.int64), present, places)
    exact &= np.abs(whole) < LARGEST
    # A spreadsheet shows 15 digits of a computed cell, and that is the figure its user means.
    rest = {int(at): Decimal(f"{floats.flat[at]:.15g}") for at in np.flatnonzero(~exact)}
    rest.update(long)
    places_needed = [-int(number.as_tuple().exponent) for number in rest.values()]
    places = min(max([9, *places_needed]), _MOST_PLACES)
    values = np.where(exact, whole, 0).astype(np.int64).astype(object) * 10 ** (places - 9)
    values.flat[list(rest)] = [scaled(number, places) for number in rest.values()]
    return Numbers(with_room(values, 1), present, places)


def from_cells(rows: Sequence[Sequence[Any]], width: int) -> Numbers:
    """The numbers in rows of text, or of a workbook's typed cells."""
    floats = _floats(rows, width)
    floats[_booleans(rows, width, floats)] = np.nan
    unusual = _parse_the_rest(rows, floats)
    long = {at: cell for at, cell in unusual.items() if isinstance(cell, Decimal)}
    numbers = _from_floats(floats.reshape(len(rows), width), long)
    numbers.words = {divmod(at, width): cell for at, cell in unusual.items() if isinstance(cell, str)}
    return numbers


def _booleans(rows: Sequence[Sequence[Any]], width: int, floats: np.ndarray) -> list[int]:
    """The flat positions of TRUE and FALSE, which would otherwise pass for 1 and 0."""
    suspects = np.flatnonzero((floats == 0) | (floats == 1)).tolist()
    return [at for at in suspects if type(rows[at // width][at % width]) is bool]


def _parse_the_rest(rows: Sequence[Sequence[Any]], floats: np.ndarray) -> dict[int, float | Decimal | str]:
    """Fills `floats` in from the cells that hold text. Returns the words and the long numbers, by flat position."""
    positions = np.flatnonzero(~(np.abs(floats) < LARGEST))
    cells = list(chain.from_iterable(rows)) if len(positions) else []
    codes, texts = pd.factorize(np.array([cell_text(cells[at]) for at in positions.tolist()], object))
    parsed = [float(text) if _PLAIN.fullmatch(text) else _unusual(text) for text in texts]
    floats[positions] = np.array([np.nan if type(each) is str else float(each) for each in parsed])[codes]
    is_unusual = np.array([type(each) is not float for each in parsed], bool)[codes]
    return {int(at): parsed[code] for at, code in zip(positions[is_unusual], codes[is_unusual], strict=True)}


def _floats(rows: Sequence[Sequence[Any]], width: int) -> np.ndarray:
    """The cells as a flat array, with NaN for each one that is not typed as a number."""
    pack = Struct(f"{width}d").pack
    packed = bytearray()
    for row in rows:
        try:
            packed += pack(*row)
        except StructError:
            packed += pack(*[cell if type(cell) is float else np.nan for cell in row])
    return np.frombuffer(packed, float)


def _unusual(text: str) -> float | Decimal | str:
    """NaN for no value, a Decimal for a long number, and the text itself for a word."""
    plain = tidy(text)
    if is_no_value(plain):
        return np.nan
    number = number_in(plain)
    if number is None or abs(number) >= LARGEST:
        return text
    return float(number) if len(number.as_tuple().digits) <= 15 else number
