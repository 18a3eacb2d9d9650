"""Load as int64 arrays of 0.0001 kW whose last axis is a day's 96 slots."""

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction

import numpy as np

from vpp_desk.core.clock import SLOTS
from vpp_desk.core.money import Exact, round_div_array, scaled

LOAD_PLACES = 4
LOAD_SCALE = 10**LOAD_PLACES
MISSING = int(np.iinfo(np.int64).min)
LARGEST_KW = 10**9
"""Far above any province's load, and low enough that sums of points stay within int64."""


def blank(*shape: int) -> np.ndarray:
    return np.full((*shape, SLOTS), MISSING, dtype=np.int64)


def curve(points_kw: Iterable[Exact | str | None]) -> np.ndarray:
    units = [
        MISSING if kw is None else scaled(Decimal(kw) if isinstance(kw, str) else kw, LOAD_PLACES) for kw in points_kw
    ]
    return np.array(units, dtype=np.int64)


def kw(point: int | np.integer) -> Fraction | None:
    return None if point == MISSING else Fraction(int(point), LOAD_SCALE)


def for_drawing(points: np.ndarray) -> np.ndarray:
    """kW as floats with NaN for a gap: for charts and statistics, never for money."""
    return np.where(points == MISSING, np.nan, points / LOAD_SCALE)


def fit_gaps(points: np.ndarray, longest_run: int) -> tuple[np.ndarray, np.ndarray]:
    """The points with short gaps inside a day put on a straight line, and a mask of those that were."""
    missing = points == MISSING
    fitted = np.zeros(points.shape, dtype=bool)
    broken = missing.any(axis=-1) & ~missing.all(axis=-1)
    if not longest_run or not broken.any():
        return points, fitted
    days = points[broken]
    gaps = missing[broken]
    slots = np.arange(SLOTS)
    # For each slot, the nearest measured slot before it and after it; -1 and SLOTS where there is none.
    before = np.maximum.accumulate(np.where(gaps, -1, slots), axis=1)
    after = np.minimum.accumulate(np.where(gaps, SLOTS, slots)[:, ::-1], axis=1)[:, ::-1]
    short = gaps & (before >= 0) & (after < SLOTS) & (after - before - 1 <= longest_run)
    row, slot = np.nonzero(short)
    left = before[row, slot]
    right = after[row, slot]
    weighted = days[row, left] * (right - slot) + days[row, right] * (slot - left)
    days[row, slot] = round_div_array(weighted, right - left)
    filled = points.copy()
    filled[broken] = days
    fitted[broken] = short
    return filled, fitted
