"""Our own baselines for a day, by slot and by hour (§7)."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from fractions import Fraction

import numpy as np

from vpp_desk.core.clock import SLOTS, SLOTS_PER_HOUR
from vpp_desk.core.curves import LOAD_SCALE
from vpp_desk.core.source import Source
from vpp_desk.markets.interface.market import Baselines
from vpp_desk.markets.sichuan.baseline.barred_days import barred_days
from vpp_desk.markets.sichuan.baseline.findings import baseline_warnings
from vpp_desk.markets.sichuan.baseline.meter import ALL_HOURS, BATCH, Meter, by_hour
from vpp_desk.markets.sichuan.baseline.method import Method
from vpp_desk.markets.sichuan.baseline.sampling import Samples, sample


def baselines(source: Source, day: date, accounts: Sequence[str]) -> Baselines:
    method = Method.of(source, day)
    barred = barred_days(source)
    samples = Samples.blank(method, (len(accounts), SLOTS))
    for start in range(0, len(accounts), BATCH):
        batch = slice(start, start + BATCH)
        meter = Meter(source, accounts[batch], ALL_HOURS, barred)
        samples.put(batch, sample(meter, method, meter.all_rows, ALL_HOURS))
    return Baselines(
        accounts=list(accounts),
        sums=samples.sums,
        counts=np.where(samples.found, method.count, 0),
        findings=baseline_warnings(source.calendar, day, samples, accounts=accounts, hours=ALL_HOURS),
    )


@dataclass(frozen=True, kw_only=True)
class HourlyBaselines:
    """Arrays are shaped (accounts, 24), and a `row` is an account's place among those of the `Baselines`."""

    sums: np.ndarray  # of the hour's four slots
    peaks: np.ndarray  # the largest of them
    counts: np.ndarray  # 0 unless all four have a baseline

    def average_kw(self, row: int, hour: int) -> Fraction | None:
        """基线平均负荷: the mean of the hour's four slots."""
        count = int(self.counts[row, hour])
        if not count:
            return None
        return Fraction(int(self.sums[row, hour]), SLOTS_PER_HOUR * count * LOAD_SCALE)

    def maximum_kw(self, row: int, hour: int) -> Fraction | None:
        """基线最大负荷: the largest of the hour's four slots."""
        count = int(self.counts[row, hour])
        if not count:
            return None
        return Fraction(int(self.peaks[row, hour]), count * LOAD_SCALE)


def hourly(by_slot: Baselines) -> HourlyBaselines:
    sums = by_hour(by_slot.sums)
    counts = by_hour(by_slot.counts)
    return HourlyBaselines(sums=sums.sum(axis=2), peaks=sums.max(axis=2), counts=counts.min(axis=2))
