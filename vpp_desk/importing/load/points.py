"""Values that each have their own time stamp, gathered into days."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from datetime import datetime, timedelta
from itertools import pairwise
from math import lcm

import numpy as np

from vpp_desk.core.i18n import msg
from vpp_desk.importing.cells.numbers import multiplied
from vpp_desk.importing.cells.stamps import DAY_MINUTES
from vpp_desk.importing.choices import ENDS, STARTS
from vpp_desk.importing.load.quarters import Days
from vpp_desk.importing.load.registers import bad_readings, leaps
from vpp_desk.importing.load.scan import Piece
from vpp_desk.importing.problems import Problems

_DAYS = 10**6  # more than any ordinal: packs a meter and a day into one number


@dataclass
class Points:
    meter: np.ndarray
    at: np.ndarray  # minutes from the start of the calendar
    span: np.ndarray
    values: np.ndarray
    present: np.ndarray
    gear: np.ndarray
    row: np.ndarray
    closing: np.ndarray  # labelled 24:00

    @classmethod
    def of(cls, pieces: Sequence[Piece]) -> tuple["Points", int]:
        """With their denominator. Each meter's points are together, in the file's order."""
        denominator = lcm(*(piece.denominator for piece in pieces))
        columns = []
        for p in pieces:
            values = multiplied(p.values, denominator // p.denominator)
            small = (p.meter.astype(np.int32), (p.day * DAY_MINUTES + p.minute), p.span.astype(np.int16))
            parts = (
                *small,
                values,
                p.present,
                p.gear.astype(np.int32),
                p.row.astype(np.int32),
                p.minute == DAY_MINUTES,
            )
            columns.append([np.broadcast_to(part, values.shape).ravel() for part in parts])
        points = cls(*map(np.concatenate, zip(*columns, strict=True)))
        return points.take(np.argsort(points.meter, kind="stable")), denominator

    def take(self, index: np.ndarray) -> "Points":
        return Points(*(getattr(self, each.name)[index] for each in fields(self)))

    def by_meter(self) -> Iterator[slice]:
        edges = [0, *(np.flatnonzero(np.diff(self.meter)) + 1), len(self.meter)]
        return (slice(start, end) for start, end in pairwise(edges))

    def close_days(self) -> None:
        """00:00 where it follows 23:45 of the same date is that day's 24:00."""
        forward = np.diff(self.at)
        order = np.s_[:] if (forward > 0).sum() >= (forward < 0).sum() else np.s_[::-1]
        at = self.at[order]
        meter = self.meter[order]
        closing = self.closing[order]
        midnight = (at % DAY_MINUTES == 0) & ~closing & (self.span[order] == 0)
        same_day = (np.diff(at // DAY_MINUTES) == 0) & (np.diff(meter) == 0)
        last_of_day = midnight & np.r_[False, same_day & (np.diff(at) < 0)] & ~np.r_[same_day, False]
        late = last_of_day & np.r_[False, np.diff(at) <= 60 - DAY_MINUTES]
        opening = midnight & np.r_[same_day, False]
        if late.any() and (
            2 * late.sum() > midnight.sum()
            or (late.sum() == opening.sum() == midnight.sum() / 2 and _each_has_both(at, late, opening))
        ):
            at[last_of_day] += DAY_MINUTES
            closing[last_of_day] = True

    def in_order(self, accounts: Sequence[str], problems: Problems) -> "Points":
        """By meter and time, each once."""
        points = self.take(np.lexsort((self.at, self.meter)))
        repeats = np.r_[False, (np.diff(points.meter) == 0) & (np.diff(points.at) == 0)]
        differs = np.r_[False, (points.values[1:] != points.values[:-1]) | (points.present[1:] != points.present[:-1])]
        for index in np.flatnonzero(repeats & differs):
            if problems.full:
                break
            what = f"{accounts[points.meter[index]]} {_moment(points.at[index])}"
            problems.conflict(what, points.row[index], points.row[index - 1])
        return points.take(~repeats) if repeats.any() else points

    def steps(self) -> np.ndarray:
        """Each point's step in minutes: its own span, or the commonest distance between its meter's points."""
        steps = self.span.astype(np.int64)
        for own in self.by_meter():
            distances, counts = np.unique(np.diff(self.at[own]), return_counts=True)
            commonest = distances[counts.argmax()] if len(counts) else 15
            few = counts.sum() < 3 and commonest > 15  # too few to tell from quarter hours with gaps
            steps[own] = np.where(steps[own] > 0, steps[own], 15 if few else commonest)
        return steps

    def labelling(self, steps: np.ndarray) -> str:
        """The one under which the stamps make whole days; "" if both fit."""
        as_starts, as_ends = (len(np.unique(self._keys(self.at - shift))) for shift in (0, 1))
        minute = self.at % DAY_MINUTES
        firsts = np.array([own.start for own in self.by_meter()])
        lasts = np.array([own.stop - 1 for own in self.by_meter()])
        if as_ends < as_starts and (minute[firsts] == steps[firsts]).any():
            return ENDS
        return STARTS if as_starts < as_ends and (minute[lasts] + steps[lasts] == DAY_MINUTES).any() else ""

    def _keys(self, at: np.ndarray) -> np.ndarray:
        return self.meter.astype(np.int64) * _DAYS + at // DAY_MINUTES

    def advances(self, step: int, accounts: Sequence[str], problems: Problems) -> "Points":
        """From readings to the energy of the intervals between them, each stamped with its start."""
        doubted = np.zeros(len(self.at) - 1, bool)
        whole = (np.diff(self.meter) == 0) & (np.diff(self.at) == step)
        both = whole & self.present[1:] & self.present[:-1]
        energy = np.where(both, np.diff(self.values), 0)
        for own in self.by_meter():
            read = own.start + np.flatnonzero(self.present[own])
            bad = np.zeros(own.stop - own.start, bool)
            for run in np.split(read, np.flatnonzero(np.diff(self.gear[read])) + 1):
                bad[run - own.start] = bad_readings(self.values[run])
            between = slice(own.start, own.stop - 1)
            doubts = bad[1:] | bad[:-1] | (np.diff(self.gear[own]) != 0) | (energy[between] < 0)
            doubted[between] = doubts = (doubts | leaps(np.where(doubts, 0, energy[between]))) & both[between]
            if doubts.any():
                first = own.start + int(doubts.argmax()) + 1
                cause = msg(
                    "Account {account}: the register goes back or the meter changes at {moment}; "
                    "{count} intervals are left missing",
                    account=accounts[self.meter[first]],
                    moment=_moment(self.at[first]),
                    count=int(doubts.sum()),
                )
                problems.warn("register", cause, self.row[first])
        intervals = self.take(np.flatnonzero(whole))
        intervals.values = energy[whole]
        intervals.present = (both & ~doubted)[whole]
        return intervals

    def days(self, step: int, denominator: int) -> Days:
        """The points must be stamped with their starts."""
        keys, firsts, line = np.unique(self._keys(self.at), return_index=True, return_inverse=True)
        shape = (len(keys), DAY_MINUTES // step)
        place = (line, self.at % DAY_MINUTES // step)
        values = np.zeros(shape, self.values.dtype)
        present = np.zeros(shape, bool)
        stated = np.zeros(shape, bool)
        values[place] = self.values
        present[place] = self.present
        stated[place] = True
        spread = np.zeros(len(keys), bool)
        return Days(keys // _DAYS, keys % _DAYS, self.row[firsts], values, present, stated, spread, denominator)


def _each_has_both(at: np.ndarray, late: np.ndarray, opening: np.ndarray) -> bool:
    """Days of 97 stamps, from 00:00 to 00:00 of the same date."""
    return bool((at[late] == at[opening]).all())


def _moment(at: int) -> str:
    return f"{datetime.min + timedelta(minutes=int(at) - DAY_MINUTES):%Y-%m-%d %H:%M}"
