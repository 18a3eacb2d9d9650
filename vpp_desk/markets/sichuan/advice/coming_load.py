"""The load that each account is likely to have on the day, if it does nothing."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from vpp_desk.markets.sichuan.advice.averages import mean_where, over_days
from vpp_desk.markets.sichuan.advice.history import KNOWN_LAG, History

_FADE_DAYS = (3.0, 14.0)  # the forecast is the mean of a short and a long memory
_SAME_WEEKDAY = 10.0  # a day's extra weight, in the long one
_ERROR_DAYS, _SPARE_DAYS = 30, 15  # spare, because event days show no errors
_LEAST_ERROR_DAYS = 4
_UNKNOWN_SPREAD = 0.1  # of the load, for an account with too few days to learn its errors from
_BIAS_KEPT = 0.3  # of the forecast's mean error: a trend tends to go on, but not in full


@dataclass(frozen=True)
class ComingLoad:
    """Arrays end with the hours that are bid. NaN for an account without load."""

    expected_kw: np.ndarray  # by account
    mean_kw: np.ndarray  # by account and scenario
    peak_kw: np.ndarray  # the same: the hour's highest quarter


def _forecasts(history: History, uncut: np.ndarray, targets: np.ndarray, workday: bool) -> np.ndarray:
    """For each target day, from the days of its type that were known two days before it."""
    age = targets[:, None] - history.days
    usable = (age >= KNOWN_LAG.days) & (history.workday == workday)
    since = np.clip(age - np.where(usable, age, age.max()).min(axis=1, keepdims=True), 0, 200)
    short, long = (usable * np.exp(-since / days) for days in _FADE_DAYS)
    return (over_days(short, uncut) + over_days(long * np.where(age % 7, 1, _SAME_WEEKDAY), uncut)) / 2


def coming_load(
    history: History,
    uncut: np.ndarray,
    day: int,
    workday: bool,
    hours: Sequence[int],
    draws: np.ndarray,
    rng: np.random.Generator,
) -> ComingLoad:
    """A scenario is the forecast plus the error that the same forecast made on one recent day.

    `draws`, each from 0 to 1, pick that day. All accounts share them, so that weather moves them together.
    """
    recent = np.flatnonzero(history.workday == workday)[-_ERROR_DAYS - _SPARE_DAYS :]
    forecasts = _forecasts(history, uncut[:, :, hours], np.append(history.days[recent], day), workday)
    expected = forecasts[:, -1]
    points = history.load[:, recent][:, :, hours]
    errors = points.mean(axis=3) - forecasts[:, :-1]
    spikes = points.max(axis=3) - points.mean(axis=3)
    usable = history.ordinary[:, recent] & ~np.isnan(errors).any(axis=2)
    errors -= (1 - _BIAS_KEPT) * mean_where(errors, usable[..., None], 1)[:, None].astype(np.float32)
    rows = np.arange(len(expected))[:, None]
    chosen = _error_days(usable, draws, rng)
    error = errors[rows, chosen]
    spike = spikes[rows, chosen]
    few = usable.sum(axis=1) < _LEAST_ERROR_DAYS
    size = _UNKNOWN_SPREAD * np.abs(expected[few, None])
    error[few] = size * rng.standard_normal((few.sum(), len(draws), 1))
    spike[few] = size / 2
    mean = expected[:, None] + error
    lowest = np.minimum(np.nan_to_num(history.load).min(axis=(1, 2, 3)), 0)[:, None, None]
    mean = np.maximum(mean, lowest)
    return ComingLoad(expected, mean, mean + spike)


def _error_days(usable: np.ndarray, draws: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """By account and scenario: the day that was drawn, or another of its own where that one is not usable."""
    common = np.flatnonzero(usable.sum(axis=0) * 2 >= usable.sum(axis=0).max())[-_ERROR_DAYS:]
    drawn = common[(draws * len(common)).astype(int)]
    own_first = np.argsort(~usable, axis=1, kind="stable")
    places = (rng.random((len(usable), len(draws))) * usable.sum(axis=1, keepdims=True)).astype(int)
    return np.where(usable[:, drawn], drawn, np.take_along_axis(own_first, places, axis=1))
