"""The fast path for separated text: lines that all have the header's cells are cut and converted as arrays.

Numbers go from their digits straight to integers, never through a float.
"""

import csv
import re

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from vpp_desk.importing.cells.integers import multiplied, with_room
from vpp_desk.importing.cells.numbers import Numbers, from_cells
from vpp_desk.importing.containers.sheets import Block, Coded, Wanted

_LONGEST_NUMBER = 15
_LONGEST_TEXT = 256
_PADDING = b"0" * _LONGEST_TEXT  # lets a window of any cell's width start or end at any cell
_NEWLINE, _QUOTE, _SPACE, _POINT, _MINUS, _ZERO = b'\n" .-0'


def regular_block(text: str, separator: str, wanted: Wanted) -> Block | None:
    """The block of these lines, with rows numbered from 1, or None if they need the careful reader."""
    if not _can_be_cut(text, separator):
        return None
    data = b"".join((_PADDING, text.encode(), _PADDING))
    characters = np.frombuffer(data, np.uint8)
    bounds = _bounds(characters, ord(separator), wanted.width)
    if bounds is None:
        return None
    starts, ends = bounds
    if any((ends[:, at] - starts[:, at]).max() > _LONGEST_TEXT for at in wanted.text):
        return None
    columns = {at: _text_column(characters, starts[:, at], ends[:, at], separator) for at in wanted.text}
    number_starts = _columns(starts, list(wanted.numbers))
    number_ends = _columns(ends, list(wanted.numbers))
    if '"' in text or " " in text:
        number_starts, number_ends = _inside_quotes(characters, number_starts, number_ends)
    # These are copies, so that the block does not keep the bounds of every cell in memory.
    line_starts = starts[:, 0].copy()
    line_ends = ends[:, -1].copy()
    return Block(
        rows=np.arange(1, len(starts) + 1),
        text=columns,
        numbers=_numbers(data, characters, number_starts, number_ends),
        cells=lambda index: _cells(data[line_starts[index] : line_ends[index]].decode(), separator),
        misfits={},
    )


def _can_be_cut(text: str, separator: str) -> bool:
    """Whether every separator ends a cell. One inside quotes does not."""
    if separator not in "\t,;|" or "\0" in text or "\x1a" in text:
        return False
    return '"' not in text or '"' not in re.sub(f'"[^"\n{separator}]*"', "", text)


def _cells(line: str, separator: str) -> list[str]:
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True)) or [""]


def _text_column(characters: np.ndarray, starts: np.ndarray, ends: np.ndarray, separator: str) -> Coded:
    codes, texts = _distinct(characters, starts, ends)
    return Coded(codes, [_cells(text, separator)[0] if '"' in text else text.lstrip(" ") for text in texts])


def _inside_quotes(characters: np.ndarray, starts: np.ndarray, ends: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The bounds of the cells without one leading space and without their quotes."""
    starts = starts + (characters[starts] == _SPACE)
    quoted = (characters[starts] == _QUOTE) & (characters[ends - 1] == _QUOTE) & (ends - starts > 1)
    return starts + quoted, ends - quoted


def _bounds(characters: np.ndarray, separator: int, width: int) -> tuple[np.ndarray, np.ndarray] | None:
    """Where each line's cells start and end, if every line has `width` of them, apart from empty ones at its end."""
    newlines = characters == _NEWLINE
    ends = np.flatnonzero(newlines | (characters == separator))
    lines = np.count_nonzero(newlines)
    if len(ends) % lines or len(ends) // lines < width:
        return None
    starts = np.empty_like(ends)
    starts[0] = len(_PADDING)
    np.add(ends[:-1], 1, out=starts[1:])
    first = starts.reshape(lines, -1)
    last = ends.reshape(lines, -1)
    whole = newlines[last[:, -1]].all() and (first[:, width:] == last[:, width:]).all()
    return (first, last) if whole else None


def _columns(cells: np.ndarray, places: list[int]) -> np.ndarray:
    """The columns at `places`. No copy is made where they are neighbours, as a day's points nearly always are."""
    first = places[0] if places else 0
    end = first + len(places)
    return cells[:, first:end] if places == list(range(first, end)) else cells.take(places, axis=1)


def _distinct(characters: np.ndarray, starts: np.ndarray, ends: np.ndarray) -> tuple[np.ndarray, list[str]]:
    lengths = ends - starts
    width = max(int(lengths.max()), 1)
    windows = sliding_window_view(characters, width)[starts] * (np.arange(width) < lengths[:, None])
    codes, texts = pd.factorize(windows.view(f"S{width}").ravel().astype(object))
    return codes, [text.decode() for text in texts]


def _numbers(data: bytes, characters: np.ndarray, starts: np.ndarray, ends: np.ndarray) -> Numbers:
    """Parses all cells at once, a character at a time. Whatever is not a plain decimal is read on its own."""
    lengths = np.minimum(ends - starts, _LONGEST_NUMBER + 1).astype(np.uint8)
    width = min(int(lengths.max(initial=0)), _LONGEST_NUMBER)
    values = np.zeros(starts.shape, np.int32 if width < 10 else np.int64)
    windows = ends - width
    digits, points, decimals = np.zeros((3, *starts.shape), np.uint8)
    for offset in range(width):
        character = characters[offset:].take(windows) * (lengths >= width - offset)
        digit = character - np.uint8(_ZERO)
        is_digit = (digit < 10).view(np.uint8)
        values *= is_digit * np.uint8(9) + np.uint8(1)  # by 10 at a digit, and by 1 elsewhere
        values += digit * is_digit
        digits += is_digit
        decimals += is_digit * points
        points += character == _POINT
    negative = characters.take(starts) == _MINUS
    plain = (digits + points + negative == lengths) & (points <= 1) & (digits > 0) & (lengths <= _LONGEST_NUMBER)
    values *= plain
    decimals *= plain
    np.negative(values, out=values, where=negative)
    places = max(4, int(decimals.max(initial=0)))
    fewest_decimals = decimals.min(initial=places, where=plain)
    wide = with_room(values, 10 ** int(places - fewest_decimals))
    factor_by_decimals = 10 ** np.arange(places, -1, -1)
    numbers = Numbers(wide * factor_by_decimals.take(decimals), plain, places)
    odd = np.nonzero(~plain & (lengths > 0))
    if len(odd[0]):
        texts = [data[start:end].decode() for start, end in zip(starts[odd].tolist(), ends[odd].tolist(), strict=True)]
        _insert(numbers, odd, from_cells([texts], len(texts)))
    return numbers


def _insert(numbers: Numbers, where: tuple[np.ndarray, ...], others: Numbers) -> None:
    """Puts the one row of `others` into `numbers`, at the rows and columns that `where` lists."""
    places = max(numbers.places, others.places)
    values = multiplied(numbers.values, 10 ** (places - numbers.places))
    inserted = multiplied(others.values, 10 ** (places - others.places))
    numbers.values = values.astype(np.result_type(values, inserted), copy=False)
    numbers.places = places
    numbers.values[where] = inserted[0]
    numbers.present[where] = others.present[0]
    rows, columns = where
    numbers.words = {(int(rows[at]), int(columns[at])): word for (_, at), word in others.words.items()}
