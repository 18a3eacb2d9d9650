"""Choosing a baseline's samples, slot by slot (§7)."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from enum import IntEnum
from fractions import Fraction

import numpy as np

from vpp_desk.core.curves import MISSING
from vpp_desk.core.source import Source
from vpp_desk.markets.common.arrays import times
from vpp_desk.markets.sichuan.baseline.meter import Meter
from vpp_desk.markets.sichuan.words import MARKET_ID


@dataclass(frozen=True)
class Method:
    """The baseline rule as it stands for one day."""

    workday: bool
    count: int
    candidates: Sequence[date]  # newest first
    low: Fraction  # of the samples' mean
    high: Fraction

    @classmethod
    def of(cls, source: Source, day: date) -> "Method":
        rules = source.rules(MARKET_ID)
        is_workday = source.calendar.is_workday
        nearest = 1 if rules.text("baseline_first_candidate", day) == "d-1" else 2
        earlier = [day - timedelta(back) for back in range(nearest, rules.whole("baseline_lookback_days", day) + 1)]
        workday = is_workday(day)
        return cls(
            workday,
            rules.whole("workday_samples" if workday else "non_workday_samples", day),
            [each for each in earlier if is_workday(each) == workday],
            rules.number("outlier_low_pct", day) / 100,
            rules.number("outlier_high_pct", day) / 100,
        )

    def outliers(self, samples: np.ndarray, sums: np.ndarray) -> np.ndarray:
        """Which samples lie outside the closed interval between the two limits, whichever way round those are."""
        common = self.low.denominator * self.high.denominator
        one = times(sums, int(self.low * common))
        other = times(sums, int(self.high * common))
        scaled = times(samples, self.count * common)
        return (scaled < np.minimum(one, other)) | (scaled > np.maximum(one, other))


class Fate(IntEnum):
    """What became of one candidate's point."""

    NOT_NEEDED = 0
    USED = 1
    LEFT_OUT = 2  # a response day or an excluded day
    GAP = 3
    OUTLIER = 4


@dataclass
class Samples:
    """Arrays are shaped (accounts, slots). A baseline is `sums ÷ method.count`, in 0.0001 kW."""

    method: Method
    sums: np.ndarray
    unfiltered: np.ndarray  # the sums of the first samples, outliers included
    found: np.ndarray  # whether there is a baseline
    ran_out: np.ndarray  # the candidates ran out while refilling, so the unfiltered samples stand
    depth: np.ndarray  # how many of the candidates were gone through
    fates: list[np.ndarray] = field(
        default_factory=list, kw_only=True
    )  # if traced: for each candidate that was reached
    against: list[np.ndarray] = field(default_factory=list, kw_only=True)  # and the sum that an outlier failed

    @property
    def arrays(self) -> tuple[np.ndarray, ...]:
        return self.sums, self.unfiltered, self.found, self.ran_out, self.depth


def sample(meter: Meter, method: Method, rows: np.ndarray, hours: Sequence[int]) -> Samples:
    """Most accounts' first days serve as they are; only those with a gap or an outlier are gone through by slot."""
    width = 4 * len(hours)
    count = method.count
    held = np.zeros((count, len(rows), width), dtype=np.int64)
    filled = np.zeros(len(rows), dtype=np.intp)
    depth = np.zeros(len(rows), dtype=np.int16)
    awkward = np.zeros(len(rows), dtype=bool)
    for index, day in enumerate(method.candidates):
        if not (waiting := (filled < count) & ~awkward).any():
            break
        asked = np.flatnonzero(waiting & ~meter.left_out(day)[rows])
        points = meter.points(day, rows[asked], hours)
        whole = (points != MISSING).all(axis=1)
        awkward[asked[~whole]] = True
        asked = asked[whole]
        held[filled[asked], asked] = points[whole]
        depth[asked] = index + 1
        filled[asked] += 1
    sums = held.sum(axis=0)
    spoilt = method.outliers(held.min(axis=0), sums) | method.outliers(held.max(axis=0), sums)
    awkward |= (filled < count) | spoilt.any(axis=1)
    everywhere = np.ones(sums.shape, dtype=bool)
    samples = Samples(method, sums, sums.copy(), everywhere, ~everywhere, depth[:, None] * everywhere)
    if awkward.any():
        for array, part in zip(samples.arrays, by_slot(meter, method, rows[awkward], hours).arrays, strict=True):
            array[awkward] = part
    return samples


def by_slot(meter: Meter, method: Method, rows: np.ndarray, hours: Sequence[int], traced: bool = False) -> Samples:
    """The whole rule: feeds the candidates, newest first, to the slots that still lack samples."""
    width = 4 * len(hours)
    choice = _Choice(method, len(rows) * width, traced)
    waiting = choice.waiting.reshape(len(rows), width)
    for index, day in enumerate(method.candidates):
        if not waiting.any():
            break
        left_out = meter.left_out(day)[rows]
        asked = np.flatnonzero(waiting.any(axis=1) & ~left_out)
        points = meter.points(day, rows[asked], hours)
        at, slot = np.nonzero(waiting[asked] & (points != MISSING))
        if traced:
            choice.fates[index] = (waiting * np.where(left_out, Fate.LEFT_OUT, Fate.GAP)[:, None]).ravel()
        choice.depth += choice.waiting
        if at.size:
            choice.offer(index, asked[at] * width + slot, points[at, slot])
    return choice.result((len(rows), width))


class _Choice:
    """The samples held so far for each cell, a cell being one slot of one account."""

    def __init__(self, method: Method, cells: int, traced: bool) -> None:
        self.method = method
        self.traced = traced
        self.held = np.zeros((method.count, cells), dtype=np.int64)
        self.origin = np.zeros((method.count, cells), dtype=np.int16)  # each sample's candidate
        self.filled = np.zeros(cells, dtype=np.intp)
        self.depth = np.zeros(cells, dtype=np.int16)
        self.waiting = np.ones(cells, dtype=bool)
        self.found = np.zeros(cells, dtype=bool)
        self.sums = np.zeros(cells, dtype=np.int64)
        self.unfiltered = np.zeros(cells, dtype=np.int64)
        trace = (len(method.candidates) if traced else 0, cells)
        self.fates = np.zeros(trace, dtype=np.int8)
        self.against = np.zeros(trace, dtype=np.int64)

    def offer(self, candidate: int, cells: np.ndarray, points: np.ndarray) -> None:
        place = self.filled[cells]
        self.held[place, cells] = points
        self.origin[place, cells] = candidate
        self.filled[cells] = place + 1
        if self.traced:
            self.fates[candidate, cells] = Fate.USED
        if (full := cells[place + 1 == self.method.count]).size:
            self._judge(full)

    def _judge(self, cells: np.ndarray) -> None:
        samples = self.held[:, cells]
        self.sums[cells] = sums = samples.sum(axis=0)
        first_time = ~self.found[cells]
        self.unfiltered[cells[first_time]] = sums[first_time]
        self.found[cells] = True
        outliers = self.method.outliers(samples, sums)
        self.waiting[cells] = spoilt = outliers.any(axis=0)
        cells = cells[spoilt]
        outliers = outliers[:, spoilt]
        if self.traced:
            place, at = np.nonzero(outliers)
            dropped = self.origin[place, cells[at]], cells[at]
            self.fates[dropped], self.against[dropped] = Fate.OUTLIER, self.sums[cells[at]]
        kept_first = np.argsort(outliers, axis=0, kind="stable")
        self.held[:, cells], self.origin[:, cells] = self.held[kept_first, cells], self.origin[kept_first, cells]
        self.filled[cells] -= outliers.sum(axis=0)

    def result(self, shape: tuple[int, int]) -> Samples:
        ran_out = self.waiting & self.found
        sums = np.where(ran_out, self.unfiltered, self.sums)
        arrays = (sums, self.unfiltered, self.found, ran_out, self.depth)
        samples = Samples(self.method, *[each.reshape(shape) for each in arrays])
        if self.traced:
            taken = np.cumsum((self.fates == Fate.USED) | (self.fates == Fate.OUTLIER), axis=0)
            was_outlier = self.fates == Fate.OUTLIER
            before = taken - (was_outlier | (self.fates == Fate.USED))
            self.fates[was_outlier & ran_out] = Fate.USED
            self.fates[ran_out & (before >= self.method.count)] = Fate.NOT_NEEDED
            reached = int(self.fates.any(axis=1).sum())
            samples.fates = [each.reshape(shape) for each in self.fates[:reached]]
            samples.against = [each.reshape(shape) for each in self.against[:reached]]
        return samples
