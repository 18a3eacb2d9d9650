"""What looks wrong in metered load: gaps, fitted points, flat lines and spikes. The thresholds are ours."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from vpp_desk.core.clock import SLOTS, slot_span
from vpp_desk.core.curves import LOAD_SCALE, MISSING, fit_gaps
from vpp_desk.core.i18n import Text, msg
from vpp_desk.markets.interface.settlement import Settlement

FLAT_POINTS = 12  # three hours: longer than any run that spreading hourly data makes by itself
SPIKE_FACTOR = 3
SPIKE_RANK = 5  # a spike is measured against the day's fifth largest point, so that up to four can be found
SPIKE_LEAST = 10 * LOAD_SCALE  # smaller jumps are ordinary switching


class Fault(IntEnum):
    """In order of gravity."""

    NO_DATA = 0
    GAP = 1
    SPIKE = 2
    DROPOUT = 3
    FLAT = 4
    FITTED = 5


class Touch(IntEnum):
    """What a day's load bears on, in order of urgency."""

    EVENT = 0
    SAMPLE = 1
    NOTHING = 2


FAULT_NAMES = {
    Fault.NO_DATA: msg("No data all day"),
    Fault.GAP: msg("Gap"),
    Fault.SPIKE: msg("Spike"),
    Fault.DROPOUT: msg("Sudden zero"),
    Fault.FLAT: msg("Flat line"),
    Fault.FITTED: msg("Fitted points"),
}


class LoadFinding(NamedTuple):
    account: str
    day: date
    fault: Fault
    first_slot: int
    slots: int
    point: int = 0  # the value in question, in 0.0001 kW
    touch: Touch = Touch.NOTHING
    event_day: date | None = None
    days: int = 1  # a run of days without data is one finding

    @property
    def detail(self) -> Text:
        span = slot_span(self.first_slot, self.slots)
        kw = f"{self.point / LOAD_SCALE:,.2f}"
        match self.fault:
            case Fault.NO_DATA if self.days > 1:
                return msg("No load for {count} days from this one", count=self.days)
            case Fault.NO_DATA:
                return msg("No load for this day")
            case Fault.GAP:
                return msg("{span} is missing and cannot be fitted", span=span)
            case Fault.SPIKE:
                return msg("{span} reaches {kw} kW, far beyond the rest of the day", span=span, kw=kw)
            case Fault.DROPOUT:
                return msg("{span} drops to 0 between normal points", span=span)
            case Fault.FLAT:
                return msg("{span} stays at exactly {kw} kW", span=span, kw=kw)
        return msg("{span} is missing, and fitted on a straight line", span=span)

    @property
    def bearing(self) -> Text | str:
        if self.touch is Touch.SAMPLE:
            return msg("Sample for {day}", day=self.event_day)
        return msg("Event day") if self.touch is Touch.EVENT else ""


class Stakes:
    """The account-days that events and their baselines rest on."""

    def __init__(self, accounts: Sequence[str], days: Sequence[date]) -> None:
        self.accounts = accounts
        self.days = days
        self.rows = {account: index for index, account in enumerate(accounts)}
        self.columns = {day: index for index, day in enumerate(days)}
        self.touch = np.full((len(accounts), len(days)), Touch.NOTHING, dtype=np.int8)
        self.event = np.zeros(self.touch.shape, dtype=np.int32)  # the event day's ordinal
        self.measured = np.zeros(self.touch.shape, dtype=bool)  # delivery is known, from the load or without it

    def add(self, settlement: Settlement) -> None:
        taking_part: dict[date, list[str]] = defaultdict(list)
        for performance in settlement.performance():
            taking_part[performance.day].append(performance.account)
            row = self.rows.get(performance.account)
            column = self.columns.get(performance.day)
            if row is not None and column is not None:
                self.measured[row, column] = performance.delivered_wh is not None
        for day in settlement.event_days:
            self.mark(taking_part[day], day, Touch.EVENT, day)
            sampled: dict[date, list[str]] = defaultdict(list)
            for account, samples in settlement.sample_days(day).items():
                for sample in samples:
                    sampled[sample].append(account)
            for sample, accounts in sampled.items():
                self.mark(accounts, sample, Touch.SAMPLE, day)

    def mark(self, accounts: Iterable[str], day: date, touch: Touch, event_day: date) -> None:
        """The most urgent mark stays, and of those the first."""
        if (column := self.columns.get(day)) is not None:
            rows = np.array([self.rows[account] for account in accounts if account in self.rows], dtype=np.intp)
            rows = rows[self.touch[rows, column] > touch]
            self.touch[rows, column] = touch
            self.event[rows, column] = event_day.toordinal()

    def at(self, row: int, column: int) -> tuple[Touch, date | None]:
        ordinal = int(self.event[row, column])
        return Touch(self.touch[row, column]), date.fromordinal(ordinal) if ordinal else None


def _runs(mask: np.ndarray, least: int = 1) -> Iterator[tuple[int, int, int]]:
    """Row, first column and length of each unbroken run of at least `least`."""
    rows = np.flatnonzero(mask.sum(axis=1) >= least)
    edges = np.diff(mask[rows].astype(np.int8), axis=1, prepend=0, append=0)
    (row, first) = np.nonzero(edges == 1)
    end = np.nonzero(edges == -1)[1]
    long = end - first >= least
    return zip(rows[row[long]].tolist(), first[long].tolist(), (end - first)[long].tolist(), strict=True)


def faults_in(points: np.ndarray, longest_fitted_run: int) -> Iterator[tuple[int, Fault, int, int, int]]:
    """Row, fault, first slot, slots and value, for curves shaped (rows, 96). A day without data has none."""
    missing = points == MISSING
    fitted = fit_gaps(points, longest_fitted_run)[1]
    for fault, mask in ((Fault.FITTED, fitted), (Fault.GAP, missing & ~fitted & ~missing.all(axis=1, keepdims=True))):
        yield from ((row, fault, first, count, 0) for row, first, count in _runs(mask))

    for row, first, steps in _runs((points[:, 1:] == points[:, :-1]) & ~missing[:, 1:], FLAT_POINTS - 1):
        if points[row, first] or steps + 1 == SLOTS:  # hours at zero are an idle site; a whole day is worth a look
            yield row, Fault.FLAT, first, steps + 1, int(points[row, first])

    size = np.abs(np.where(missing, 0, points))
    usual = np.partition(size, -SPIKE_RANK, axis=1)[:, -SPIKE_RANK, None]
    for row, first, count in _runs((usual > 0) & (size > SPIKE_FACTOR * usual) & (size - usual > SPIKE_LEAST)):
        yield row, Fault.SPIKE, first, count, int(max(points[row, first : first + count], key=abs))

    busy = (2 * size > usual) & (size > SPIKE_LEAST)
    for row, first, count in _runs((points[:, 1:-1] == 0) & busy[:, :-2] & busy[:, 2:]):
        yield row, Fault.DROPOUT, first + 1, count, 0


def day_findings(stakes: Stakes, column: int, points: np.ndarray, longest_fitted_run: int) -> list[LoadFinding]:
    """For one of the stakes' days; `points` has a row for each of its accounts."""
    return [
        LoadFinding(stakes.accounts[row], stakes.days[column], fault, first, count, point, *stakes.at(row, column))
        for row, fault, first, count, point in faults_in(points, longest_fitted_run)
    ]


def absences(stakes: Stakes, absent: np.ndarray) -> list[LoadFinding]:
    """A finding for each run of days without data that bear on the same kind of thing."""
    return [
        LoadFinding(stakes.accounts[row], stakes.days[first], Fault.NO_DATA, 0, SLOTS, 0, *stakes.at(row, first), count)
        for touch in Touch
        for row, first, count in _runs(absent & (stakes.touch == touch))
    ]


def urgent_first(findings: Iterable[LoadFinding]) -> list[LoadFinding]:
    """Fitted points are dealt with already, so they follow every other fault that bears on an event."""
    return sorted(
        findings,
        key=lambda f: (
            f.touch is Touch.NOTHING,
            f.fault is Fault.FITTED,
            f.touch,
            f.fault,
            f.day,
            f.account,
            f.first_slot,
        ),
    )
