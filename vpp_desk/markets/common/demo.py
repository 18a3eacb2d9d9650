"""Generated load of believable kinds, for the demo and for benchmarks. Floats stay in here."""

from collections.abc import Sequence
from datetime import date, timedelta

import numpy as np

from vpp_desk.core.clock import SLOTS, add_months, days_between, first_day, month_of
from vpp_desk.core.curves import LOAD_SCALE, MISSING
from vpp_desk.core.portfolio_tables import ACCOUNTS, COMBINATIONS, CONTRACTS
from vpp_desk.core.source import MemorySource
from vpp_desk.core.workdays import official_days_off
from vpp_desk.markets.interface.market import Sketch

_HOURS = (np.arange(SLOTS) + 0.5) / 4


def demo_days(today: date) -> list[date]:
    """Four whole months and the present one up to yesterday."""
    return days_between(first_day(add_months(month_of(today), -4)), today - timedelta(1))


def _between(start: float, end: float) -> np.ndarray:
    return 1 / (1 + np.exp((start - _HOURS) * 5)) / (1 + np.exp((_HOURS - end) * 5))


def _peak(centre: float, width: float) -> np.ndarray:
    return np.exp(-(((_HOURS - centre) / width) ** 2))


def _shape(kind: str, workday: bool) -> np.ndarray:
    """A typical day, as a share of the site's size."""
    busy = 1.0 if workday else 0.35
    shapes = {
        "one_shift": lambda: 0.25 + busy * (0.72 * _between(8, 20) - 0.25 * _peak(12.5, 0.6)),
        "two_shifts": lambda: (
            0.3 + busy * (0.66 * _between(6.5, 22.5) - 0.14 * _peak(12.3, 0.5) - 0.1 * _peak(15, 0.3))
        ),
        "continuous": lambda: 0.82 + 0.1 * busy * _between(8, 21),
        "mall": lambda: 0.15 + (0.62 if workday else 0.7) * _between(9.5, 22) + 0.16 * _peak(16, 4),
        "cold_store": lambda: 0.6 + 0.25 * _peak(15, 5) + 0.04 * np.sin(_HOURS * 4),
        "charger": lambda: 0.18 + 0.6 * _peak(13, 2) + 0.5 * _peak(18.5, 2.6) + 0.45 * _peak(23.6, 1.2),
        "depot": lambda: 0.15 + 0.8 * _peak(1.5, 3) + 0.35 * _peak(13, 2) + 0.5 * _peak(23.5, 1.5),
        "storage": lambda: 0.45 + 0.5 * _between(0.5, 6) + 0.2 * _between(12, 14.5) - 0.15 * _between(19, 22),
        "pv_exporter": lambda: 0.25 + 0.3 * busy * _between(8, 21) - 1.2 * _peak(13, 3),
    }
    return shapes[kind]()


def site_load(rng: np.random.Generator, kind: str, size_kw: float, days: Sequence[date]) -> np.ndarray:
    """kW as floats, shaped (days, 96): the kind's day, a level that drifts from day to day, and noise."""
    is_erratic = kind in ("charger", "depot")
    drift_size = 0.07 if is_erratic else 0.03
    noise_size = 0.09 if is_erratic else 0.018
    level = np.zeros(len(days))
    for index, shock in enumerate(rng.normal(0, drift_size, len(days))):
        level[index] = 0.7 * level[index - 1] + shock
    workday = _shape(kind, True)
    day_off = _shape(kind, False)
    shapes = np.array([day_off if day in official_days_off(day.year) else workday for day in days])
    noise = rng.normal(0, noise_size, (len(days), SLOTS + 2))
    smooth = (noise[:, :-2] + noise[:, 1:-1] + noise[:, 2:]) / 1.7
    return size_kw * shapes * (1 + level[:, None] + smooth)


def as_points(rng: np.random.Generator, load_kw: np.ndarray, gap_chance: float = 0.03) -> np.ndarray:
    """Metered points, to 0.01 kW; `gap_chance` of the days lose one or two points, which can be fitted."""
    points = np.rint(load_kw * 100).astype(np.int64) * (LOAD_SCALE // 100)
    for day in np.flatnonzero(rng.random(len(points)) < gap_chance):
        start = rng.integers(1, SLOTS - 3)
        points[day, start : start + rng.integers(1, 3)] = MISSING
    return points


def sketch_members(market: str, members: Sequence[Sketch], day: date) -> MemorySource:
    """A what-if's members as a combination in which each has committed its award."""
    source = MemorySource()
    period = {"market": market, "start": day, "end": day}
    for each in members:
        source.add(ACCOUNTS, {"account": each.account, "member": each.account, "category": "industrial"})
        source.add(CONTRACTS, {**each.terms, **period, "account": each.account})
        source.add(COMBINATIONS, {**period, "account": each.account, "committed_kw": each.award_kw})
    return source
