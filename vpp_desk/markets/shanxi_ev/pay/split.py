"""Each station's added energy in a slot (§2.3.2), and its part of the purchase from generators.

The text gives the operator's income only for all stations together. We split the purchase by added energy, or by
planned increase if no station added any.
"""

from typing import Generic, NamedTuple, TypeVar, overload

import numpy as np

from vpp_desk.core.clock import SLOTS_PER_HOUR
from vpp_desk.markets.common.arrays import total
from vpp_desk.markets.common.stored import KW_SCALE
from vpp_desk.markets.shanxi_ev.pay.measures import Station, Stations
from vpp_desk.markets.shanxi_ev.pay.precision import Arithmetic, Number
from vpp_desk.markets.shanxi_ev.pay.slot import Slot

Figure_co = TypeVar("Figure_co", covariant=True)


class Part(NamedTuple, Generic[Figure_co]):
    """A station's added energy, its part of the energy bought, and what the generators were paid for that part.

    The figures are numbers, or arrays with an element for each station.
    """

    added_kwh: Figure_co
    bought_kwh: Figure_co
    cost_yuan: Figure_co


def added_kwh(planned: int, load: int, baseline_sum: int, sample_days: int, arithmetic: Arithmetic[Number]) -> Number:
    """增用电量 = load × planned increase ÷ (planned increase + baseline) × 0.25 h.

    It is 0 unless both the load and the divisor are above 0.
    """
    # The baseline comes as a sum over its sample days, so the plan is counted as many times.
    planned_sum = planned * sample_days
    divisor = planned_sum + baseline_sum
    if load <= 0 or divisor <= 0:
        return arithmetic.divide(0, 1)
    return arithmetic.divide(load * planned_sum, divisor * SLOTS_PER_HOUR * KW_SCALE)


def all_added_kwh(stations: Stations, arithmetic: Arithmetic[Number]) -> np.ndarray:
    each_station = zip(
        stations.planned.tolist(),
        stations.load.tolist(),
        stations.baseline_sum.tolist(),
        stations.sample_days.tolist(),
        strict=True,
    )
    energies_kwh = (
        added_kwh(planned, load, baseline_sum, sample_days, arithmetic)
        for planned, load, baseline_sum, sample_days in each_station
    )
    return np.fromiter(energies_kwh, dtype=object)


class Split(Generic[Number]):
    """The purchase of a slot that pays, split among its stations.

    It keeps the totals and the rates, and no figure of any one station: a month of those would be large.
    """

    def __init__(self, slot: Slot, arithmetic: Arithmetic[Number], total_added_kwh: Number) -> None:
        self._arithmetic: Arithmetic[Number] = arithmetic
        bought_kwh = arithmetic.of(slot.bought_kwh)
        cost_yuan = arithmetic.of(slot.cost_yuan)
        self.total: Part[Number] = Part(total_added_kwh, bought_kwh, cost_yuan)
        self._is_by_added_energy = bool(total_added_kwh)
        total_weight = total_added_kwh if self._is_by_added_energy else total(slot.stations.planned)
        self._bought_kwh_per_weight: Number = bought_kwh / total_weight
        self._cost_yuan_per_weight: Number = cost_yuan / total_weight

    def part_of(self, station: Station) -> Part[Number]:
        own_kwh = added_kwh(
            station.planned, station.load or 0, station.baseline_sum, station.sample_days, self._arithmetic
        )
        return self._part(own_kwh, station.planned)

    def parts_of(self, stations: Stations, stations_added_kwh: np.ndarray) -> Part[np.ndarray]:
        """`part_of` all the slot's stations at once."""
        return self._part(stations_added_kwh, stations.planned.astype(object))

    @overload
    def _part(self, own_kwh: Number, planned: int) -> Part[Number]: ...

    @overload
    def _part(self, own_kwh: np.ndarray, planned: np.ndarray) -> Part[np.ndarray]: ...

    def _part(self, own_kwh: Number | np.ndarray, planned: int | np.ndarray) -> Part[object]:
        weight = own_kwh if self._is_by_added_energy else planned
        return Part(
            added_kwh=own_kwh,
            bought_kwh=weight * self._bought_kwh_per_weight,
            cost_yuan=weight * self._cost_yuan_per_weight,
        )


def split_purchase(slot: Slot, arithmetic: Arithmetic[Number]) -> tuple[Split[Number], Part[np.ndarray]]:
    """The split of a slot that pays, and every station's part under it."""
    stations_added_kwh = all_added_kwh(slot.stations, arithmetic)
    split = Split(slot, arithmetic, total_added_kwh=stations_added_kwh.sum())
    return split, split.parts_of(slot.stations, stations_added_kwh)
