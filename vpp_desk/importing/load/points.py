"""Values that each have their own time stamp, gathered into days."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from datetime import datetime, timedelta
from itertools import pairwise
from math import lcm

import numpy as np

from vpp_desk.importing.cells.clocks import DAY_MINUTES
from vpp_desk.importing.cells.integers import multiplied
from vpp_desk.importing.choices import ENDS, STARTS
from vpp_desk.importing.load.quarters import Days
from vpp_desk.importing.load.scanning.pieces import Piece
from vpp_desk.importing.problems import Problems

_DAYS = 10**6  # more than any ordinal: packs a meter and a day into one number


@dataclass(kw_only=True)
class Points:
    """Flat arrays with an element for each value. Those that a `Piece` has too mean the same here."""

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
        """The points and their denominator. Each meter's points are together, in the file's order."""
        denominator = lcm(*(piece.denominator for piece in pieces))
        parts = [cls._of_piece(piece, denominator) for piece in pieces]
        arrays = {each.name: np.concatenate([getattr(part, each.name) for part in parts]) for each in fields(cls)}
        points = cls(**arrays)
        return points.take(np.argsort(points.meter, kind="stable")), denominator

    @classmethod
    def _of_piece(cls, piece: Piece, denominator: int) -> "Points":
        def for_each_value(array: np.ndarray) -> np.ndarray:
            return np.broadcast_to(array, piece.values.shape).ravel()

        # The narrow types save memory, since a file may have millions of points.
        return cls(
            meter=for_each_value(piece.meter.astype(np.int32)),
            at=for_each_value(piece.day * DAY_MINUTES + piece.minute),
            span=for_each_value(piece.span.astype(np.int16)),
            values=for_each_value(multiplied(piece.values, denominator // piece.denominator)),
            present=for_each_value(piece.present),
            gear=for_each_value(piece.gear.astype(np.int32)),
            row=for_each_value(piece.row.astype(np.int32)),
            closing=for_each_value(piece.minute == DAY_MINUTES),
        )

    def take(self, index: np.ndarray) -> "Points":
        return Points(**{each.name: getattr(self, each.name)[index] for each in fields(self)})

    def by_meter(self) -> Iterator[slice]:
        edges = [0, *(np.flatnonzero(np.diff(self.meter)) + 1), len(self.meter)]
        return (slice(start, end) for start, end in pairwise(edges))

    @property
    def midnight_only_closes(self) -> bool:
        """Whether some day has a 24:00 and none has a 00:00, which shows the stamps to be ends."""
        opening = (self.at % DAY_MINUTES == 0) & ~self.closing
        return bool(self.closing.any() and not opening.any())

    def close_days(self) -> None:
        """Takes a 00:00 that follows 23:45 of the same date for that day's 24:00, where that is the file's habit."""
        moves = np.diff(self.at)
        oldest_first = (moves > 0).sum() >= (moves < 0).sum()
        order = slice(None) if oldest_first else slice(None, None, -1)
        at = self.at[order]  # this and `closing` are views, so that writing to them changes the points
        closing = self.closing[order]
        midnight = (at % DAY_MINUTES == 0) & ~closing & (self.span[order] == 0)
        same_day = (np.diff(at // DAY_MINUTES) == 0) & (np.diff(self.meter[order]) == 0)
        goes_back_in_day = np.r_[False, same_day & (np.diff(at) < 0)]
        day_goes_on = np.r_[same_day, False]
        last_of_day = midnight & goes_back_in_day & ~day_goes_on
        after_last_hour = last_of_day & np.r_[False, np.diff(at) <= 60 - DAY_MINUTES]
        if _habitually_closes(at, midnight, late=after_last_hour, opening=midnight & day_goes_on):
            at[last_of_day] += DAY_MINUTES
            closing[last_of_day] = True

    def in_order(self, accounts: Sequence[str], problems: Problems) -> "Points":
        """The points by meter and time, each once. Two values for one moment are reported."""
        points = self.take(np.lexsort((self.at, self.meter)))
        repeats = np.r_[False, (np.diff(points.meter) == 0) & (np.diff(points.at) == 0)]
        differs = np.r_[False, (points.values[1:] != points.values[:-1]) | (points.present[1:] != points.present[:-1])]
        for index in np.flatnonzero(repeats & differs):
            if problems.full:
                break
            what = f"{accounts[points.meter[index]]} {moment_text(points.at[index])}"
            problems.conflict(what, points.row[index], points.row[index - 1])
        return points.take(~repeats) if repeats.any() else points

    def steps(self) -> np.ndarray:
        """Each point's step in minutes: its own span, or the commonest distance between its meter's points."""
        steps = self.span.astype(np.int64)
        for own in self.by_meter():
            steps[own] = np.where(steps[own] > 0, steps[own], _usual_step(self.at[own]))
        return steps

    def labelling(self, steps: np.ndarray) -> str:
        """STARTS or ENDS, whichever makes whole days of the stamps, or "" if both fit."""
        days_if_starts = len(np.unique(self._meter_days(self.at)))
        days_if_ends = len(np.unique(self._meter_days(self.at - 1)))
        minute = self.at % DAY_MINUTES
        firsts = np.array([own.start for own in self.by_meter()])
        lasts = np.array([own.stop - 1 for own in self.by_meter()])
        begins_a_step_after_midnight = (minute[firsts] == steps[firsts]).any()
        stops_a_step_before_midnight = (minute[lasts] + steps[lasts] == DAY_MINUTES).any()
        if days_if_ends < days_if_starts and begins_a_step_after_midnight:
            return ENDS
        if days_if_starts < days_if_ends and stops_a_step_before_midnight:
            return STARTS
        return ""

    def _meter_days(self, at: np.ndarray) -> np.ndarray:
        """Each point's meter and day, packed into one number."""
        return self.meter.astype(np.int64) * _DAYS + at // DAY_MINUTES

    def days(self, step: int, denominator: int) -> Days:
        """A row for each meter and day. The points must be stamped with their starts."""
        keys, firsts, line = np.unique(self._meter_days(self.at), return_index=True, return_inverse=True)
        shape = (len(keys), DAY_MINUTES // step)
        place = (line, self.at % DAY_MINUTES // step)
        values = np.zeros(shape, self.values.dtype)
        present = np.zeros(shape, bool)
        stated = np.zeros(shape, bool)
        values[place] = self.values
        present[place] = self.present
        stated[place] = True
        return Days(
            meter=keys // _DAYS,
            day=keys % _DAYS,
            row=self.row[firsts],
            values=values,
            present=present,
            stated=stated,
            spread=np.zeros(len(keys), bool),
            denominator=denominator,
        )


def _habitually_closes(at: np.ndarray, midnight: np.ndarray, late: np.ndarray, opening: np.ndarray) -> bool:
    """Whether most midnights come late in their day, or each day has 97 stamps from 00:00 to 00:00 of its date."""
    if not late.any():
        return False
    if 2 * late.sum() > midnight.sum():
        return True
    half_of_each = late.sum() == opening.sum() == midnight.sum() / 2
    return bool(half_of_each and (at[late] == at[opening]).all())


def _usual_step(at: np.ndarray) -> int:
    """The commonest distance between one meter's stamps."""
    distances, counts = np.unique(np.diff(at), return_counts=True)
    if not len(counts):
        return 15
    commonest = int(distances[counts.argmax()])
    if counts.sum() < 3 and commonest > 15:  # too few to tell from quarter hours with gaps
        return 15
    return commonest


def moment_text(at: int) -> str:
    return f"{datetime.min + timedelta(minutes=int(at) - DAY_MINUTES):%Y-%m-%d %H:%M}"
