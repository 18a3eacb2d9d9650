"""One quarter hour: the 70% test, the purchase from generators, and each station's part of it (§2.2.3, §2.3).

A station's part divides by a sum of fractions over all stations, whose denominator grows with every one of them. So
`Slot.part` takes the kind of number to work in: long decimals for speed, or fractions where those cannot decide a fen.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from decimal import Context, Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from vpp_desk.markets.event_days import KW_SCALE, total

Divide = Callable[[int, int], Any]
"""`Fraction`, or `LONG.divide` with `LONG` as the current decimal context."""

LONG = Context(prec=76)
_TRUSTED = Decimal("1E-30")
"""Of a figure worked in `LONG`. The columns' limits keep every figure below 10^36, which leaves ten digits to spare."""


def trusted(value: Decimal) -> Fraction:
    return Fraction(value.quantize(_TRUSTED, context=LONG))


def long(value: Fraction) -> Decimal:
    return LONG.divide(value.numerator, value.denominator)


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

    @property
    def counted(self) -> int | None:
        """Its own increase, from 0 up to its plan, × `samples`. It scores the station, and makes no money."""
        if self.load is None or not self.samples:
            return None
        return min(max(self.load * self.samples - self.baseline_sum, 0), self.planned * self.samples)

    def added_kwh(self, divide: Divide) -> Any:
        """增用电量: load × planned ÷ (planned + baseline) × 0.25 h."""
        planned = self.planned * self.samples
        if self.load is None or self.load <= 0 or planned + self.baseline_sum <= 0:
            return divide(0, 1)
        return divide(self.load * planned, (planned + self.baseline_sum) * 4 * KW_SCALE)


class Trade(NamedTuple):
    generator: str
    traded_kw: Fraction
    price: Fraction


class Part(NamedTuple):
    """A station's energy, and what was paid to generators for its part of the purchase."""

    added_kwh: Any
    bought_kwh: Any
    cost_yuan: Any


class Slot:
    """None is a figure that cannot be worked out."""

    def __init__(self, index: int, stations: Sequence[Station], trades: Sequence[Trade], pass_mark: Fraction) -> None:
        self.index, self.stations, self.trades, self.pass_mark = index, stations, trades, pass_mark
        self._planned = sum(each.planned for each in stations)
        self.planned_kw = Fraction(self._planned, KW_SCALE)
        self.traded_kw = total(each.traded_kw for each in trades)
        self.price = total(each.traded_kw * each.price for each in trades) / self.traded_kw if trades else None
        loads = [each.load for each in stations if each.load is not None]
        self.load_kw = Fraction(sum(loads), KW_SCALE) if len(loads) == len(stations) else None
        self.baseline_kw = _baseline_kw(stations)
        self.measured_kw = None if self.load_kw is None or self.baseline_kw is None else self.load_kw - self.baseline_kw
        self.valid = None if self.measured_kw is None else self.measured_kw >= pass_mark * self.planned_kw
        self.bought_kwh = min(self.planned_kw, self.measured_kw or Fraction()) / 4 if self.valid else Fraction()
        self.pays = bool(self.valid and trades)
        self._pooled: dict[Divide, Part] = {}

    def pooled(self, divide: Divide) -> Part:
        """All stations together."""
        if divide not in self._pooled:
            cost_yuan = self.bought_kwh * (self.price or 0) / 1000
            added_kwh = sum(each.added_kwh(divide) for each in self.stations)
            self._pooled[divide] = Part(
                added_kwh, *(divide(*x.as_integer_ratio()) for x in (self.bought_kwh, cost_yuan))
            )
        return self._pooled[divide]

    def part(self, station: Station, divide: Divide) -> Part:
        """For a slot that pays."""
        pooled, added_kwh = self.pooled(divide), station.added_kwh(divide)
        share = added_kwh / pooled.added_kwh if pooled.added_kwh else divide(station.planned, self._planned)
        return Part(added_kwh, pooled.bought_kwh * share, pooled.cost_yuan * share)

    def share_of(self, trade: Trade) -> Fraction:
        """A generator's share of the energy bought: every one's traded energy is cut in the same proportion."""
        return trade.traded_kw / self.traded_kw


def _baseline_kw(stations: Sequence[Station]) -> Fraction | None:
    by_samples: dict[int, int] = defaultdict(int)
    for each in stations:
        by_samples[each.samples] += each.baseline_sum
    if 0 in by_samples:
        return None
    return total(Fraction(summed, samples * KW_SCALE) for samples, summed in by_samples.items())
