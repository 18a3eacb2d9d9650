"""Days of values at any step to 96 points of kW: averaged or spread, summed over meters, and rounded once."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from fractions import Fraction
from math import lcm

import numpy as np

from vpp_desk.core.clock import SLOTS
from vpp_desk.core.curves import LARGEST_KW, LOAD_SCALE, MISSING
from vpp_desk.core.i18n import msg
from vpp_desk.core.money import round_div_array
from vpp_desk.importing.cells.numbers import largest, multiplied, with_room
from vpp_desk.importing.problems import Problems, some

UNSTATED = MISSING + 1
"""A point of which the file says nothing, not even that it is blank. It keeps its stored value."""
_NARROW = np.iinfo(np.int32)


@dataclass(frozen=True)
class Days:
    """A row for each meter and day, in kW × `denominator`."""

    meter: np.ndarray
    day: np.ndarray
    row: np.ndarray
    values: np.ndarray
    present: np.ndarray
    stated: np.ndarray
    spread: np.ndarray
    denominator: int

    def take(self, index: np.ndarray) -> "Days":
        return replace(self, **{name: getattr(self, name)[index] for name in _ARRAYS})


_ARRAYS = ("meter", "day", "row", "values", "present", "stated", "spread")


@dataclass(frozen=True)
class Curves:
    """Finished rows. They are held 32 bits wide where they fit, which halves the memory of a large import."""

    accounts: Sequence[str]
    account: np.ndarray  # an index into `accounts`
    day: np.ndarray  # an ordinal
    row: np.ndarray
    spread: np.ndarray
    held: np.ndarray

    def without(self, accounts: set[str]) -> "Curves":
        kept = np.array([account not in accounts for account in self.accounts])[self.account]
        return Curves(
            self.accounts, *(each[kept] for each in (self.account, self.day, self.row, self.spread, self.held))
        )

    def points(self, index: np.ndarray | slice) -> np.ndarray:
        held = self.held[index]
        points = held.astype(np.int64)
        if held.dtype == np.int32 and (marks := held <= _NARROW.min + 1).any():
            points[marks] += MISSING - _NARROW.min
        return points


def in_quarters(days: Days, step: int, is_energy: bool) -> Days:
    """From `step` minutes to a point. A quarter hour that lacks one of its finer values is missing."""
    values = days.values
    present = days.present
    stated = days.stated
    scale = Fraction(60, step) if is_energy else Fraction(1)
    if step < 15:
        shape = (len(values), SLOTS, 15 // step)
        values = with_room(values, 15).reshape(shape).sum(axis=2)
        present = np.logical_and.reduce(present.reshape(shape), axis=2)
        stated = np.logical_or.reduce(stated.reshape(shape), axis=2)
        scale /= shape[2]
    elif step > 15:
        values, present, stated = (np.repeat(each, step // 15, axis=1) for each in (values, present, stated))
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


def summed(days: Days, accounts: Sequence[str], problems: Problems) -> Days:
    """Each account's meters together, under the first of them. `accounts` has each meter's account."""
    days = _without_repeats(days.take(np.lexsort((days.day, days.meter))), accounts, problems)
    first: dict[str, int] = {}
    owner = np.array([first.setdefault(account, meter) for meter, account in enumerate(accounts)])
    needed = _meters_at_once(days, owner)
    days = replace(days, meter=owner[days.meter])
    days = days.take(np.lexsort((days.day, days.meter)))
    starts = np.flatnonzero(np.r_[True, (np.diff(days.meter) != 0) | (np.diff(days.day) != 0)])
    counts = np.add.reduceat(days.present.astype(np.int32), starts)
    total = replace(
        days.take(starts),
        values=np.add.reduceat(with_room(np.where(days.present, days.values, 0), len(accounts)), starts),
        present=counts == needed[days.meter[starts], None],
        stated=np.logical_or.reduceat(days.stated, starts),
        spread=np.logical_or.reduceat(days.spread, starts),
    )
    if several := [accounts[meter] for meter in np.flatnonzero(needed > 1).tolist()]:
        problems.note("meters-summed", msg("Several meters were summed for: {accounts}", accounts=some(several)))
    if (partial := (counts > 0) & ~total.present).any():
        cause = msg("{count} points are missing because one of the account's meters has no value", count=partial.sum())
        problems.warn("meter-missing", cause, total.row[partial.any(axis=1)][0])
    return total


def _without_repeats(days: Days, accounts: Sequence[str], problems: Problems) -> Days:
    repeats = np.r_[False, (np.diff(days.meter) == 0) & (np.diff(days.day) == 0)]
    for at in np.flatnonzero(repeats)[::-1]:
        differs = (days.values[at] != days.values[at - 1]) | (days.present[at] != days.present[at - 1])
        if (differs & days.stated[at] & days.stated[at - 1]).any():
            when = date.fromordinal(days.day[at])
            problems.conflict(f"{accounts[days.meter[at]]} {when}", days.row[at], days.row[at - 1])
        further = days.stated[at] & ~days.stated[at - 1]  # the rest of a day, from another sheet
        for array in (days.values, days.present, days.stated):
            array[at - 1, further] = array[at, further]
    return days.take(~repeats)


def _meters_at_once(days: Days, owner: np.ndarray) -> np.ndarray:
    """The most meters that an account has in service together. One that starts after another ends replaces it."""
    forever = np.iinfo(np.int64).max
    first = np.full(len(owner), forever)
    last = np.full(len(owner), -1)
    has = days.present.any(axis=1)
    np.minimum.at(first, days.meter[has], (days.day * SLOTS + days.present.argmax(axis=1))[has])
    np.maximum.at(last, days.meter[has], ((days.day + 1) * SLOTS - 1 - days.present[:, ::-1].argmax(axis=1))[has])
    silent = last < 0
    first[silent] = 0
    last[silent] = forever
    needed = np.ones(len(owner), int)
    for account in np.flatnonzero(np.bincount(owner) > 1):
        begins = first[owner == account]
        ends = last[owner == account]
        needed[account] = ((begins[:, None] >= begins) & (begins[:, None] <= ends)).sum(axis=1).max()
    return needed


def finished(days: Days, accounts: Sequence[str], problems: Problems) -> Curves:
    scale = Fraction(LOAD_SCALE, days.denominator)
    points = multiplied(days.values, scale.numerator)
    if scale.denominator > 1:
        points = round_div_array(points.astype(object) if scale.denominator > 2**60 else points, scale.denominator)
    if not days.present.all():
        points = np.where(days.present, points, 0)
    if (size := largest(points)) > LARGEST_KW * LOAD_SCALE:
        absurd = np.abs(points) > LARGEST_KW * LOAD_SCALE
        for row in days.row[absurd.any(axis=1)]:
            problems.error(
                "too-high",
                msg("A value is above {limit} kW; check the unit and multiplier", limit=f"{LARGEST_KW:,}"),
                row,
            )
        points = np.where(absurd, 0, points)
    held, lowest = (
        (points.astype(np.int32), _NARROW.min) if size < _NARROW.max - 1 else (points.astype(np.int64), MISSING)
    )
    held[~days.present] = lowest
    held[~days.stated] = lowest + 1
    return Curves(accounts, days.meter, days.day, days.row, days.spread, held)
