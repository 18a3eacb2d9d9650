"""Means over data with gaps, which are NaN. Where there is nothing to average the result is NaN, without a warning."""

import numpy as np

Axes = int | tuple[int, ...]


def ratio(above: np.ndarray, below: np.ndarray) -> np.ndarray:
    """The quotient, or NaN where the divisor is not above 0."""
    return above / np.where(below > 0, below, np.nan)


def mean_where(values: np.ndarray, counted: np.ndarray | bool, axis: Axes) -> np.ndarray:
    """The mean of the values that are counted and known."""
    counted = counted & ~np.isnan(values)
    totals = np.where(counted, values, 0).sum(axis)
    return ratio(totals, counted.sum(axis))


def known_mean(values: np.ndarray, axis: Axes) -> np.ndarray:
    """The mean of the values that are known."""
    return mean_where(values, True, axis)


def mean_over_days(values: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Weighted means of (accounts, days, hours) with weights of (targets, days), as (accounts, targets, hours)."""
    known = ~np.isnan(values)
    weights = weights.astype(np.float32)
    totals = weights @ np.where(known, values, np.float32(0))
    known_weights = weights @ known.astype(np.float32)
    return ratio(totals, known_weights)


def mean_over_hours(values: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Weighted means of (accounts, days, hours) with weights of (accounts, hours), as (accounts, days)."""
    known = ~np.isnan(values)
    weights = weights.astype(np.float32)[:, :, None]
    totals = np.where(known, values, np.float32(0)) @ weights
    known_weights = known.astype(np.float32) @ weights
    return ratio(totals, known_weights)[..., 0]
