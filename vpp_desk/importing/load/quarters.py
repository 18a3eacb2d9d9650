"""Turns days of values at any step into 96 points of kW, averaged or spread, and rounded once."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from math import lcm

import numpy as np

from vpp_desk.core.clock import SLOTS
from vpp_desk.core.curves import LARGEST_KW, LOAD_SCALE, MISSING
from vpp_desk.core.i18n import msg
from vpp_desk.core.money import round_div_array
from vpp_desk.importing.cells.integers import largest, multiplied, with_room
from vpp_desk.importing.problems import Problems

UNSTATED = MISSING + 1
"""A point of which the file says nothing, not even that it is blank. It keeps its stored value."""
_NARROW = np.iinfo(np.int32)


@dataclass(frozen=True, kw_only=True)
class Days:
    """A row for each meter and day, in kW × `denominator`."""

    meter: np.ndarray
    day: np.ndarray  # an ordinal
    row: np.ndarray  # in the file
    values: np.ndarray
    present: np.ndarray  # the point has a value
    stated: np.ndarray  # the file has a cell for the point, though it may be blank
    spread: np.ndarray  # the day was spread from coarser points
    denominator: int

    def take(self, index: np.ndarray) -> "Days":
        return replace(self, **{name: getattr(self, name)[index] for name in _ARRAYS})


_ARRAYS = ("meter", "day", "row", "values", "present", "stated", "spread")


@dataclass(frozen=True, kw_only=True)
class Curves:
    """Finished rows. They are held 32 bits wide where they fit, which halves the memory of a large import."""

    accounts: Sequence[str]
    account: np.ndarray  # an index into `accounts`
    day: np.ndarray  # an ordinal
    row: np.ndarray
    spread: np.ndarray
    held: np.ndarray  # the lowest number of its type stands for MISSING, and the next for UNSTATED

    def without(self, accounts: set[str]) -> "Curves":
        kept = np.array([account not in accounts for account in self.accounts])[self.account]
        return Curves(
            accounts=self.accounts,
            account=self.account[kept],
            day=self.day[kept],
            row=self.row[kept],
            spread=self.spread[kept],
            held=self.held[kept],
        )

    def points(self, index: np.ndarray | slice) -> np.ndarray:
        held = self.held[index]
        points = held.astype(np.int64)
        if held.dtype == np.int32 and (marks := held <= _NARROW.min + 1).any():
            points[marks] += MISSING - _NARROW.min
        return points


def in_quarters(days: Days, step: int, is_energy: bool) -> Days:
    """Turns points `step` minutes apart into quarter hours of power.

    A quarter hour that lacks one of its finer values is missing.
    """
    values = days.values
    present = days.present
    stated = days.stated
    scale = Fraction(60, step) if is_energy else Fraction(1)
    if step < 15:
        points_in_quarter = 15 // step
        shape = (len(values), SLOTS, points_in_quarter)
        values = with_room(values, 15).reshape(shape).sum(axis=2)
        present = np.logical_and.reduce(present.reshape(shape), axis=2)
        stated = np.logical_or.reduce(stated.reshape(shape), axis=2)
        scale /= points_in_quarter
    elif step > 15:
        quarters_in_point = step // 15
        values = np.repeat(values, quarters_in_point, axis=1)
        present = np.repeat(present, quarters_in_point, axis=1)
        stated = np.repeat(stated, quarters_in_point, axis=1)
    return replace(
        days,
        values=multiplied(values, scale.numerator),
        present=present,
        stated=stated,
        spread=np.full(len(values), step > 15),
        denominator=days.denominator * scale.denominator,
    )


def joined(parts: Sequence[Days]) -> Days:
    denominator = lcm(*(part.denominator for part in parts))
    parts = [replace(part, values=multiplied(part.values, denominator // part.denominator)) for part in parts]
    arrays = {name: np.concatenate([getattr(part, name) for part in parts]) for name in _ARRAYS}
    return Days(**arrays, denominator=denominator)


def finished(days: Days, accounts: Sequence[str], problems: Problems) -> Curves:
    """Rounds the days to the unit of stored load. `accounts` has each meter's account."""
    points = _rounded(days)
    size = largest(points)
    if size > LARGEST_KW * LOAD_SCALE:
        points = _without_absurd(points, days.row, problems)
    if size < _NARROW.max - 1:
        held = points.astype(np.int32)
        missing = _NARROW.min
    else:
        held = points.astype(np.int64)
        missing = MISSING
    held[~days.present] = missing
    held[~days.stated] = missing + 1
    return Curves(accounts=accounts, account=days.meter, day=days.day, row=days.row, spread=days.spread, held=held)


def _rounded(days: Days) -> np.ndarray:
    """The points in kW × LOAD_SCALE, with 0 where there is no value."""
    scale = Fraction(LOAD_SCALE, days.denominator)
    points = multiplied(days.values, scale.numerator)
    if scale.denominator > 2**60:
        points = points.astype(object)
    if scale.denominator > 1:
        points = round_div_array(points, scale.denominator)
    return points if days.present.all() else np.where(days.present, points, 0)


def _without_absurd(points: np.ndarray, rows: np.ndarray, problems: Problems) -> np.ndarray:
    absurd = np.abs(points) > LARGEST_KW * LOAD_SCALE
    cause = msg("A value is above {limit} kW; check the unit and multiplier", limit=f"{LARGEST_KW:,}")
    for row in rows[absurd.any(axis=1)]:
        problems.error("too-high", cause, row)
    return np.where(absurd, 0, points)
