"""Integer arrays that stay exact: int64 where the result provably fits, Python's integers where it might not."""

from collections.abc import Sequence

import numpy as np

from vpp_desk.core.curves import MISSING

INT64_ROOM = 2**60  # leaves room for a few additions, and for the doubling in rounding


def largest_size(values: np.ndarray) -> int:
    """The largest absolute value, and at least 1."""
    if not values.size:
        return 1
    return max(int(values.max()), -int(values.min()), 1)


def times(values: np.ndarray, factor: int) -> np.ndarray:
    """Each value × a factor that is not negative, without overflow."""
    if largest_size(values) * max(factor, 1) < INT64_ROOM:
        return values * factor
    return values.astype(object) * factor


def total(values: np.ndarray) -> int:
    """The sum, taken in Python's integers so that it cannot overflow."""
    return sum(values.tolist())


def sums_by(groups: np.ndarray, values: np.ndarray, count: int) -> np.ndarray:
    """The sum of the values in each of `count` groups. `groups` gives each value's group, counted from 0."""
    kind = object if values.dtype == object else np.int64
    sums = np.zeros(count, dtype=kind)
    np.add.at(sums, groups, values)
    return sums


def optional(stored: Sequence[int | None]) -> np.ndarray:
    """A stored column with MISSING for its blanks. The result is not to be written to."""
    all_blank = stored.count(None) == len(stored)
    if all_blank:
        return np.broadcast_to(np.int64(MISSING), len(stored))
    return np.array([MISSING if value is None else value for value in stored], dtype=np.int64)


def or_zero(values: np.ndarray) -> np.ndarray:
    """The values with 0 in place of MISSING, for arithmetic whose results are then masked where one was missing."""
    return np.where(values == MISSING, 0, values)
