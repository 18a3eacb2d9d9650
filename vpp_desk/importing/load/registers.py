"""Turns a register's cumulative readings into energy, and leaves out the intervals that cannot be trusted."""

from collections.abc import Sequence

import numpy as np

from vpp_desk.core.i18n import msg
from vpp_desk.importing.load.points import Points, moment_text
from vpp_desk.importing.problems import Problems

_LEAP = 50  # times the meter's high advances: no load does that for one interval
_FEWEST_ADVANCES_TO_JUDGE = 8


def energy_between(readings: Points, step: int, accounts: Sequence[str], problems: Problems) -> Points:
    """The energy of the intervals between readings that are `step` minutes apart, each stamped with its start."""
    is_interval = (np.diff(readings.meter) == 0) & (np.diff(readings.at) == step)
    has_both_ends = is_interval & readings.present[1:] & readings.present[:-1]
    energy = np.where(has_both_ends, np.diff(readings.values), 0)
    untrusted = np.zeros(len(energy), bool)
    for own in readings.by_meter():
        between = slice(own.start, own.stop - 1)
        left_out = _untrusted_intervals(readings, own, energy[between]) & has_both_ends[between]
        untrusted[between] = left_out
        if left_out.any():
            first = own.start + int(left_out.argmax()) + 1
            cause = msg(
                "Account {account}: the register goes back or the meter changes at {moment}; "
                "{count} intervals are left missing",
                account=accounts[readings.meter[first]],
                moment=moment_text(readings.at[first]),
                count=int(left_out.sum()),
            )
            problems.warn("register", cause, readings.row[first])
    intervals = readings.take(np.flatnonzero(is_interval))
    intervals.values = energy[is_interval]
    intervals.present = (has_both_ends & ~untrusted)[is_interval]
    return intervals


def _untrusted_intervals(readings: Points, own: slice, energy: np.ndarray) -> np.ndarray:
    """Those of one meter's intervals that touch a bad reading, change the multiplier, go back, or leap."""
    values = readings.values[own]
    gear = readings.gear[own]
    read = np.flatnonzero(readings.present[own])
    bad = np.zeros(len(values), bool)
    runs_of_one_multiplier = np.split(read, np.flatnonzero(np.diff(gear[read])) + 1)
    for run in runs_of_one_multiplier:
        bad[run] = _bad_readings(values[run])
    untrusted = bad[1:] | bad[:-1] | (np.diff(gear) != 0) | (energy < 0)
    return untrusted | _leaps(np.where(untrusted, 0, energy))


def _bad_readings(readings: np.ndarray) -> np.ndarray:
    """Judges one meter's readings, in order of time.

    A fall starts a stretch that is too low, ends one that is too high, or starts a new register. The leap that undoes
    the fall tells which.
    """
    bad = np.zeros(len(readings), bool)
    advances = np.diff(readings)
    for after in np.flatnonzero(advances < 0) + 1:
        fall = -advances[after - 1]
        recovered = after + int(np.argmax(readings[after:] >= readings[after - 1]))  # the first back at the old level
        risen = after - int(np.argmax(readings[:after][::-1] <= readings[after]))  # the first above the new level
        leap_after = advances[recovered - 1] if recovered > after else 0
        leap_before = advances[risen - 1] if risen < after else 0
        is_new_register = 2 * max(leap_after, leap_before) < fall
        if is_new_register:
            bad[after] = True
            continue
        if leap_after >= leap_before:
            bad[after:recovered] = True
        if leap_before >= leap_after:
            bad[risen:after] = True
    return bad


def _leaps(advances: np.ndarray) -> np.ndarray:
    """Lone advances that only a change to a meter with a higher register explains."""
    usual = np.sort(advances[advances > 0])
    if len(usual) < _FEWEST_ADVANCES_TO_JUDGE:
        return np.zeros(len(advances), bool)
    high = usual[(len(usual) - 1) * 95 // 100]
    higher_neighbour = np.maximum(np.r_[advances[1:], 0], np.r_[0, advances[:-1]])
    return advances // _LEAP > np.maximum(higher_neighbour, high)
