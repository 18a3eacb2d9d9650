"""Integer arrays that stay exact: int64 where the result provably fits, Python's integers where it might not."""

from collections.abc import Sequence

import numpy as np

from vpp_desk.core.curves import MISSING

INT64_ROOM = 2**60  # leaves room for a few additions, and for the doubling in rounding


def largest_size(values: np.ndarray) -> int:
    return max(int(values.max()), -int(values.min()), 1) if values.size else 1


def times(values: np.ndarray, factor: int) -> np.ndarray:
    return (values if largest_size(values) * max(factor, 1) < INT64_ROOM else values.astype(object)) * factor


def total(values: np.ndarray) -> int:
    return sum(values.tolist())


def sums_by(groups: np.ndarray, values: np.ndarray, count: int) -> np.ndarray:
    sums = np.zeros(count, dtype=object if values.dtype == object else np.int64)
    np.add.at(sums, groups, values)
    return sums


def optional(stored: Sequence[int | None]) -> np.ndarray:
    """A stored column with MISSING for its blanks."""
    if stored.count(None) == len(stored):
        return np.broadcast_to(np.int64(MISSING), len(stored))
    return np.array([MISSING if value is None else value for value in stored], dtype=np.int64)


def or_zero(values: np.ndarray) -> np.ndarray:
    """For arithmetic whose results are masked where a value was missing."""
    return np.where(values == MISSING, 0, values)
