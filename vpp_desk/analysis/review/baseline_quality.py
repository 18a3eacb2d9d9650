"""How well a market's baseline predicts each account's load on days when it was not asked to respond.

Hourly means are compared, as in PJM's test of a customer baseline. These are statistics, so floats are used.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from vpp_desk.analysis.review.held_load import HeldLoad
from vpp_desk.core.curves import LOAD_SCALE, for_drawing
from vpp_desk.core.portfolio_tables import EXCLUDED_DAYS
from vpp_desk.core.progress import Progress, silent
from vpp_desk.core.source import Source
from vpp_desk.markets.interface.market import Baselines, Market

RRMSE_LIMIT = 0.2
LEAST_DAYS = 5
_FLOAT_NOISE = 1e-9  # an error of exactly 20% is not above 20%


@dataclass(frozen=True)
class Quality:
    account: str
    days: int  # that could be compared
    mean_kw: float | None  # of the load's size, so that an exporter's hours do not cancel its importing ones
    bias: float | None  # mean of baseline less load, as a share of `mean_kw`
    rrmse: float | None
    worst_day: date | None

    @property
    def is_judged(self) -> bool:
        return self.rrmse is not None and self.days >= LEAST_DAYS

    @property
    def is_unreliable(self) -> bool:
        return self.is_judged and (self.rrmse or 0) > RRMSE_LIMIT + _FLOAT_NOISE


def baseline_kw(baselines: Baselines) -> np.ndarray:
    """Shaped (accounts, 96), NaN where there is none."""
    counts = np.asarray(baselines.counts, dtype=float)
    return np.asarray(baselines.sums, dtype=float) / np.where(counts > 0, counts, np.nan) / LOAD_SCALE


def _hourly(points_kw: np.ndarray, hours: Sequence[int]) -> np.ndarray:
    return points_kw.reshape(len(points_kw), 24, 4).mean(axis=2)[:, hours]


def replay(
    market: Market,
    source: Source,
    accounts: Sequence[str],
    days: Sequence[date],
    hours: Sequence[int],
    responded: Mapping[date, Collection[str]],
    progress: Progress = silent,
) -> list[Quality]:
    """Worst first; none in a market without baselines. An account's response and excluded days are left out."""
    if not accounts or not days:
        return []
    left_out = {day: set(responded.get(day, ())) for day in days}
    for row in source.rows(EXCLUDED_DAYS, min(days), max(days)):
        left_out.get(row["day"], set()).add(row["account"])
    source = HeldLoad(source, market.id, accounts)
    position = {account: index for index, account in enumerate(accounts)}
    count, size, error, squared = (np.zeros((len(accounts), len(days))) for _ in range(4))
    has_baseline = False
    for column, day in enumerate(days):
        progress(column, len(days))
        if not (quiet := [account for account in accounts if account not in left_out[day]]):
            continue
        baselines = market.baselines(source, day, quiet)
        if not len(baselines.accounts):
            continue
        has_baseline = True
        actual = _hourly(for_drawing(source.fitted_load(market.id, baselines.accounts, [day])[0][:, 0]), hours)
        miss = _hourly(baseline_kw(baselines), hours) - actual
        known = ~np.isnan(miss)
        rows = [position[account] for account in baselines.accounts]
        count[rows, column] = known.sum(axis=1)
        size[rows, column] = np.where(known, np.abs(actual), 0).sum(axis=1)
        error[rows, column] = np.nansum(miss, axis=1)
        squared[rows, column] = np.nansum(miss**2, axis=1)
    if not has_baseline:
        return []
    # All accounts at once: a long loop of tiny NumPy calls keeps the window's thread from getting its turn.
    worst = np.where(count > 0, squared / np.maximum(count, 1), -1).argmax(axis=1).tolist()
    sums = (each.sum(axis=1).tolist() for each in (count > 0, count, size, error, squared))
    found = map(_quality, accounts, (days[column] for column in worst), *sums)
    return sorted(found, key=lambda each: (not each.is_judged, -(each.rrmse or 0), each.account))


def _quality(account: str, worst: date, days: int, hours: float, size: float, error: float, squared: float) -> Quality:
    if not hours:
        return Quality(account, 0, None, None, None, None)
    if not (mean_kw := size / hours):
        return Quality(account, days, 0.0, None, None, worst)
    return Quality(account, days, mean_kw, error / hours / mean_kw, (squared / hours) ** 0.5 / mean_kw, worst)
