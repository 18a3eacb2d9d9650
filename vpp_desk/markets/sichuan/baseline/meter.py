"""Fitted load for chosen hours, read once for each account and day however many baselines use it."""

from collections.abc import Iterable, Sequence
from datetime import date

import numpy as np

from vpp_desk.core.source import Source
from vpp_desk.markets.common.sampling import BarredDays
from vpp_desk.markets.sichuan.baseline.barred_days import barred_days
from vpp_desk.markets.sichuan.words import MARKET_ID

ALL_HOURS = range(24)


def slots_of(hours: Iterable[int]) -> list[int]:
    return [4 * hour + quarter for hour in hours for quarter in range(4)]


class Meter:
    def __init__(
        self,
        source: Source,
        accounts: Sequence[str],
        hours: Iterable[int] = ALL_HOURS,
        response_days: BarredDays | None = None,
    ) -> None:
        self.source = source
        self.accounts = np.array(accounts, dtype=object)
        self.response_days = response_days or barred_days(source)
        self._slots = slots_of(sorted(set(hours)))
        self._position = {account: row for row, account in enumerate(accounts)}
        self._days: dict[date, tuple[np.ndarray, np.ndarray, np.ndarray]] = {}
        self._left_out: dict[date, np.ndarray] = {}

    def rows(self, accounts: Iterable[str]) -> np.ndarray:
        return np.fromiter(map(self._position.__getitem__, accounts), np.intp)

    def points(self, day: date, rows: np.ndarray, hours: Sequence[int]) -> np.ndarray:
        """Shaped (rows, 4 × hours), MISSING where there is a gap too long to fit."""
        return self._within(self._read(day, rows)[0][rows], hours)

    def fitted(self, day: date, rows: np.ndarray, hours: Sequence[int]) -> np.ndarray:
        return self._within(self._read(day, rows)[1][rows], hours)

    def _within(self, held: np.ndarray, hours: Sequence[int]) -> np.ndarray:
        slots = slots_of(hours)
        return held if slots == self._slots else held[:, np.searchsorted(self._slots, slots)]

    def left_out(self, day: date) -> np.ndarray:
        """By row: whether the day is no sample for that account."""
        if day not in self._left_out:
            marked = np.zeros(len(self.accounts), dtype=bool)
            marked[self.rows(self._position.keys() & self.response_days.accounts(day))] = True
            self._left_out[day] = marked
        return self._left_out[day]

    def _read(self, day: date, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        if day not in self._days:
            shape = (len(self.accounts), len(self._slots))
            self._days.setdefault(day, (np.empty(shape, np.int64), np.empty(shape, bool), np.zeros(shape[0], bool)))
        points, fitted, held = self._days[day]
        if (wanted := rows[~held[rows]]).size:
            whole, marks = self.source.fitted_load(MARKET_ID, self.accounts[wanted].tolist(), [day])
            points[wanted] = whole[:, 0, self._slots]
            fitted[wanted] = marks[:, 0, self._slots]
            held[wanted] = True
        return self._days[day]
