"""Cells to exact integers. Floats only carry numbers of up to 15 digits, which they give back unchanged."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from itertools import chain
from struct import Struct
from struct import error as StructError
from typing import Any

import numpy as np
import pandas as pd

from vpp_desk.core.cells import is_no_value, number_in, tidy
from vpp_desk.core.money import scaled

LARGEST = 1e15
_SAFE = 2**61
_PLAIN = re.compile(r"-?\d{1,9}(?:\.\d{1,6})?", re.ASCII)
_MOST_PLACES = 40


@dataclass
class Numbers:
    """A matrix of `values` × 10^-`places`: int64, or Python integers where those would overflow."""

    values: np.ndarray  # 0 where there is no number
    present: np.ndarray
    places: int
    words: dict[tuple[int, int], str] = field(default_factory=dict)  # cells that are neither number nor blank


def largest(values: np.ndarray) -> int:
    return max(int(values.max()), -int(values.min())) if values.size else 0


def with_room(values: np.ndarray, factor: int) -> np.ndarray:
    """`values` in a type that holds them `factor` times over."""
    return values.astype(np.int64 if max(largest(values), 1) * factor < _SAFE else object, copy=False)


def multiplied(values: np.ndarray, factor: int) -> np.ndarray:
    return values if factor == 1 else with_room(values, factor) * factor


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
    rest = {int(at): Decimal(f"{floats.flat[at]:.15g}") for at in np.flatnonzero(~exact)} | dict(long)
    places = max(9, *(-int(number.as_tuple().exponent) for number in rest.values()), 0)
    places = min(places, _MOST_PLACES)
    values = np.where(exact, whole, 0).astype(np.int64).astype(object) * 10 ** (places - 9)
    values.flat[list(rest)] = [scaled(number, places) for number in rest.values()]
    return Numbers(with_room(values, 1), present, places)


def from_cells(rows: Sequence[Sequence[Any]], width: int) -> Numbers:
    """From rows of text and of a workbook's typed cells."""
    floats = _floats(rows, width)
    # TRUE and FALSE pass for 1 and 0.
    flags = [
        at
        for at in np.flatnonzero((floats == 0) | (floats == 1)).tolist()
        if type(rows[at // width][at % width]) is bool
    ]
    floats[flags] = np.nan
    others = np.flatnonzero(~(np.abs(floats) < LARGEST))
    cells = list(chain.from_iterable(rows)) if len(others) else []
    codes, texts = pd.factorize(np.array([cell_text(cells[at]) for at in others.tolist()], object))
    read = [float(text) if _PLAIN.fullmatch(text) else _unusual(text) for text in texts]
    floats[others] = np.array([np.nan if type(each) is str else float(each) for each in read])[codes]
    odd = np.array([type(each) is not float for each in read], bool)[codes]
    found = {int(at): read[code] for at, code in zip(others[odd], codes[odd], strict=True)}
    numbers = _from_floats(
        floats.reshape(len(rows), width), {at: v for at, v in found.items() if isinstance(v, Decimal)}
    )
    numbers.words = {divmod(at, width): word for at, word in found.items() if isinstance(word, str)}
    return numbers


def _floats(rows: Sequence[Sequence[Any]], width: int) -> np.ndarray:
    """Flat, with NaN for each cell that is not a number."""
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


def cell_text(cell: object) -> str:
    """A workbook's cell as its user would type it."""
    if isinstance(cell, str):
        return cell
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, int | float):
        return f"{cell:.15G}"  # from 16 digits on this has an exponent, which marks an account number as ruined
    if isinstance(cell, timedelta):
        return _clock(cell.total_seconds())
    if isinstance(cell, time):
        return _clock(cell.hour * 3600 + cell.minute * 60 + cell.second + cell.microsecond / 1e6)
    if not isinstance(cell, date):
        return "" if cell is None else str(cell)
    moment = cell if isinstance(cell, datetime) else datetime.combine(cell, time())
    if moment.year <= 1900:  # a time of day from 24:00 on, which Excel counts from the last day of 1899
        return _clock((moment - datetime(1899, 12, 31)).total_seconds())
    if moment.microsecond >= 500_000 and moment.year < 9999:
        moment += timedelta(seconds=1)
    return f"{moment:%Y-%m-%d %H:%M:%S}".removesuffix(" 00:00:00").removesuffix(":00")


def _clock(seconds: float) -> str:
    minutes, second = divmod(round(seconds), 60)
    return f"{minutes // 60:02d}:{minutes % 60:02d}" + (f":{second:02d}" if second else "")
