"""Arrays of exact integers that never overflow: int64 where that is enough, and Python integers where it is not."""

import numpy as np

_SAFE = 2**61


def largest(values: np.ndarray) -> int:
    """The largest magnitude, or 0 if there are no values."""
    return max(int(values.max()), -int(values.min())) if values.size else 0


def with_room(values: np.ndarray, factor: int) -> np.ndarray:
    """`values` in a type that holds them `factor` times over."""
    fits = max(largest(values), 1) * factor < _SAFE
    return values.astype(np.int64 if fits else object, copy=False)


def multiplied(values: np.ndarray, factor: int) -> np.ndarray:
    return values if factor == 1 else with_room(values, factor) * factor
