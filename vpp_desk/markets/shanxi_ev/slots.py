"""One quarter hour: the 70% test, the purchase from generators, and each station's part of it (§2.2.3, §2.3).

A station's part divides by a sum of fractions over all stations, whose denominator grows with every one of them. So
`Slot.parts` takes the kind of number to work in: long decimals for speed, or fractions where those cannot decide a fen.
"""

from collections.abc import Callable, Sequence
from decimal import Context, Decimal
from fractions import Fraction
from functools import cached_property
from itertools import repeat
from typing import Any, NamedTuple

import numpy as np

from vpp_desk.core.money import exact_sum
from vpp_desk.markets.common.stored import KW_SCALE

Divide = Callable[[int, int], Any]
"""`Fraction`, or `LONG.divide` with `LONG` as the current decimal context."""

LONG = Context(prec=76)
_TRUSTED = Decimal("1E-30")
"""Of a figure worked in `LONG`. The columns' limits keep every figure below 10^36, which leaves ten digits to spare."""


def trusted(value: Decimal) -> Decimal:
    return value.quantize(_TRUSTED, context=LONG)


def long(value: Fraction | Decimal) -> Decimal:
    return value if isinstance(value, Decimal) else LONG.divide(value.numerator, value.denominator)


class Station(NamedTuple):
    """A station with a planned increase in one slot. Power is in the tables' stored units."""

    account: str
    planned: int
    load: int | None
    baseline_sum: int
    samples: int  # 0 if it has no baseline
    fitted: bool

    @property
    def planned_kw(self) -> Fraction:
        return Fraction(self.planned, KW_SCALE)

    @property
    def load_kw(self) -> Fraction | None:
        return None if self.load is None else Fraction(self.load, KW_SCALE)

    @property
    def baseline_kw(self) -> Fraction | None:
        return Fraction(self.baseline_sum, self.samples * KW_SCALE) if self.samples else None


class Stations(NamedTuple):
    """A slot's stations by column: `Station`'s figures as arrays, with 0 for a load that is missing."""

    planned: np.ndarray
    load: np.ndarray
    baseline_sum: np.ndarray
    samples: np.ndarray
    has_load: np.ndarray

    @classmethod
    def of(cls, stations: Sequence[Station]) -> "Stations":
        rows = [
            (each.planned, each.load or 0, each.baseline_sum, each.samples, each.load is not None) for each in stations
        ]
        return cls(*map(np.array, zip(*rows, strict=True)))


def _added_kwh(planned: int, load: int, baseline_sum: int, samples: int, divide: Divide) -> Any:
    """增用电量: load × planned ÷ (planned + baseline) × 0.25 h."""
    planned *= samples
    if load <= 0 or planned + baseline_sum <= 0:
        return divide(0, 1)
    return divide(load * planned, (planned + baseline_sum) * 4 * KW_SCALE)


class Trade(NamedTuple):
    generator: str
    traded_kw: Fraction
    price: Fraction


class Part(NamedTuple):
    """A station's energy, and what was paid to generators for its part of the purchase."""

    added_kwh: Any
    bought_kwh: Any
    cost_yuan: Any


class _Pooled(NamedTuple):
    part: Part
    bought_rate: Any  # for each kWh added, or for each unit planned if nothing was added
    cost_rate: Any


class Slot:
    """None is a figure that cannot be worked out."""

    def __init__(self, index: int, stations: Stations, trades: Sequence[Trade], pass_mark: Fraction) -> None:
        self.index = index
        self._stations = stations
        self.trades = trades
        self.pass_mark = pass_mark
        self._planned = sum(stations.planned.tolist())
        self.planned_kw = Fraction(self._planned, KW_SCALE)
        self.traded_kw = exact_sum(each.traded_kw for each in trades)
        self.price = exact_sum(each.traded_kw * each.price for each in trades) / self.traded_kw if trades else None
        self.load_kw = Fraction(sum(stations.load.tolist()), KW_SCALE) if stations.has_load.all() else None
        self.baseline_kw = _baseline_kw(stations)
        self.measured_kw = None if self.load_kw is None or self.baseline_kw is None else self.load_kw - self.baseline_kw
        self.valid = None if self.measured_kw is None else self.measured_kw >= pass_mark * self.planned_kw
        self.bought_kwh = min(self.planned_kw, self.measured_kw or Fraction()) / 4 if self.valid else Fraction()
        self.pays = bool(self.valid and trades)
        self._pooled: dict[Divide, _Pooled] = {}

    @cached_property
    def long_price(self) -> Decimal:
        return long(self.price or Fraction())

    def parts(self, divide: Divide) -> Part:
        """Every station's, as arrays, for a slot that pays."""
        added_kwh = self._all_added_kwh(divide)
        return self._split(added_kwh, self._stations.planned.astype(object), self._pool(divide, added_kwh))

    def part(self, station: Station, divide: Divide) -> Part:
        """One element of `parts`."""
        added_kwh = _added_kwh(station.planned, station.load or 0, station.baseline_sum, station.samples, divide)
        return self._split(added_kwh, station.planned, self._pool(divide))

    def pooled(self, divide: Divide) -> Part:
        """All stations together."""
        return self._pool(divide).part

    def _all_added_kwh(self, divide: Divide) -> np.ndarray:
        figures = [column.tolist() for column in self._stations[:4]]
        return np.fromiter(map(_added_kwh, *figures, repeat(divide)), dtype=object)

    def _pool(self, divide: Divide, added_kwh: np.ndarray | None = None) -> _Pooled:
        if divide not in self._pooled:
            summed_kwh = (self._all_added_kwh(divide) if added_kwh is None else added_kwh).sum()
            purchase = self.bought_kwh, self.bought_kwh * (self.price or 0) / 1000
            bought_kwh, cost_yuan = (divide(*each.as_integer_ratio()) for each in purchase)
            whole = summed_kwh or self._planned
            self._pooled[divide] = _Pooled(
                Part(summed_kwh, bought_kwh, cost_yuan), bought_kwh / whole, cost_yuan / whole
            )
        return self._pooled[divide]

    @staticmethod
    def _split(added_kwh: Any, planned: Any, pooled: _Pooled) -> Part:
        weight = added_kwh if pooled.part.added_kwh else planned
        return Part(added_kwh, weight * pooled.bought_rate, weight * pooled.cost_rate)

    @cached_property
    def long_shares(self) -> list[Decimal]:
        return [long(self.share_of(trade)) for trade in self.trades]

    def share_of(self, trade: Trade) -> Fraction:
        """A generator's share of the energy bought: every one's traded energy is cut in the same proportion."""
        return trade.traded_kw / self.traded_kw


def _baseline_kw(stations: Stations) -> Fraction | None:
    if not stations.samples.all():
        return None
    return exact_sum(
        Fraction(sum(stations.baseline_sum[stations.samples == count].tolist()), count * KW_SCALE)
        for count in set(stations.samples.tolist())
    )
