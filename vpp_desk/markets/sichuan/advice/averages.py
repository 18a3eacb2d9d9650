"""Means over data with gaps. Where there is nothing to average the result is NaN, without a warning."""

import numpy as np


def ratio(above: np.ndarray, below: np.ndarray) -> np.ndarray:
    return above / np.where(below > 0, below, np.nan)


def mean_where(values: np.ndarray, counted: np.ndarray | bool, axis: int | tuple[int, ...]) -> np.ndarray:
    counted = counted & ~np.isnan(values)
    return ratio(np.where(counted, values, 0).sum(axis), counted.sum(axis))


def over_days(weights: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Weighted means of (accounts, days, columns) for each row of `weights`, which is (targets, days)."""
    known = ~np.isnan(values)
    weights = weights.astype(np.float32)
    return ratio(weights @ np.where(known, values, np.float32(0)), weights @ known.astype(np.float32))
