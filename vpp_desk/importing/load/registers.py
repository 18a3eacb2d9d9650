"""Cumulative readings: which of them cannot be trusted."""

import numpy as np

_LEAP = 50  # times the meter's high advances: no load does that for one interval


def bad_readings(readings: np.ndarray) -> np.ndarray:
    """For one meter's readings in order of time. A fall is a stretch too low, a stretch too high, or a new register."""
    bad = np.zeros(len(readings), bool)
    advances = np.diff(readings)
    for after in np.flatnonzero(advances < 0) + 1:
        fall = -advances[after - 1]
        recovered = after + int(np.argmax(readings[after:] >= readings[after - 1]))
        risen = after - int(np.argmax(readings[:after][::-1] <= readings[after]))
        leap_after = advances[recovered - 1] if recovered > after else 0
        leap_before = advances[risen - 1] if risen < after else 0
        if 2 * max(leap_after, leap_before) < fall:
            bad[after] = True
            continue
        if leap_after >= leap_before:
            bad[after:recovered] = True
        if leap_before >= leap_after:
            bad[risen:after] = True
    return bad


def leaps(advances: np.ndarray) -> np.ndarray:
    """Lone advances that only a change to a meter with a higher register explains."""
    usual = np.sort(advances[advances > 0])
    if len(usual) < 8:
        return np.zeros(len(advances), bool)
    beside = np.maximum(np.r_[advances[1:], 0], np.r_[0, advances[:-1]])
    return advances // _LEAP > np.maximum(beside, usual[(len(usual) - 1) * 95 // 100])
