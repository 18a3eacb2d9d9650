"""The load that each account is likely to have on the day, if it does nothing."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from vpp_desk.markets.sichuan.advice.averages import mean_over_days, mean_where
from vpp_desk.markets.sichuan.advice.history import KNOWN_LAG, History

# The forecast is the mean of a short and a long memory. A day's weight falls by a factor of e over so many days.
_SHORT_MEMORY_DAYS = 3.0
_LONG_MEMORY_DAYS = 14.0
_OLDEST_DAYS = 200  # older days weigh as much as one of this age
_SAME_WEEKDAY = 10.0  # how much more the same weekday weighs in the long memory
_ERROR_DAYS = 30
_SPARE_DAYS = 15  # looked at as well, because event days show no errors
_LEAST_ERROR_DAYS = 4
_UNKNOWN_SPREAD = 0.1  # of the load, for an account with too few days to learn its errors from
_BIAS_KEPT = 0.3  # of the forecast's mean error: a trend tends to go on, but not in full


@dataclass(frozen=True, kw_only=True)
class ComingDay:
    """The day and the hours that are bid for."""

    day: date
    workday: bool
    hours: list[int]


@dataclass(frozen=True, kw_only=True)
class ComingLoad:
    """The load in the hours that are bid. It is NaN for an account without load."""

    expected_kw: np.ndarray  # (accounts, hours)
    mean_kw: np.ndarray  # (accounts, scenarios, hours)
    peak_kw: np.ndarray  # (accounts, scenarios, hours): the hour's highest quarter


def coming_load(
    history: History, uncut_kw: np.ndarray, coming: ComingDay, day_draws: np.ndarray, rng: np.random.Generator
) -> ComingLoad:
    """A scenario is the forecast plus the error that the same forecast made on one recent day.

    `day_draws`, each from 0 to 1, pick that day. All accounts share them, so that weather moves them together.
    """
    days_of_its_type = np.flatnonzero(history.workday == coming.workday)
    recent = days_of_its_type[-(_ERROR_DAYS + _SPARE_DAYS) :]
    targets = np.append(history.days[recent], coming.day.toordinal())
    forecasts_kw = _forecasts_kw(history, uncut_kw[:, :, coming.hours], targets, coming.workday)
    recent_forecasts_kw = forecasts_kw[:, :-1]
    expected_kw = forecasts_kw[:, -1]

    quarters_kw = history.load_kw[:, recent][:, :, coming.hours]
    metered_kw = quarters_kw.mean(axis=3)
    spikes_kw = quarters_kw.max(axis=3) - metered_kw
    errors_kw = metered_kw - recent_forecasts_kw
    usable = history.ordinary[:, recent] & ~np.isnan(errors_kw).any(axis=2)
    bias_kw = mean_where(errors_kw, usable[..., None], axis=1)
    errors_kw -= (1 - _BIAS_KEPT) * bias_kw[:, None].astype(np.float32)

    accounts = np.arange(len(expected_kw))[:, None]
    drawn_days = _error_days(usable, day_draws, rng)
    error_kw = errors_kw[accounts, drawn_days]
    spike_kw = spikes_kw[accounts, drawn_days]

    too_few_days = usable.sum(axis=1) < _LEAST_ERROR_DAYS
    assumed_spread_kw = _UNKNOWN_SPREAD * np.abs(expected_kw[too_few_days, None])
    error_kw[too_few_days] = assumed_spread_kw * rng.standard_normal((too_few_days.sum(), len(day_draws), 1))
    spike_kw[too_few_days] = assumed_spread_kw / 2

    # The load never falls below 0, or for an exporter below the lowest that it has had.
    lowest_kw = np.minimum(np.nan_to_num(history.load_kw).min(axis=(1, 2, 3)), 0)
    mean_kw = np.maximum(expected_kw[:, None] + error_kw, lowest_kw[:, None, None])
    return ComingLoad(expected_kw=expected_kw, mean_kw=mean_kw, peak_kw=mean_kw + spike_kw)


def _forecasts_kw(history: History, uncut_kw: np.ndarray, targets: np.ndarray, workday: bool) -> np.ndarray:
    """By account, target day and hour, from the days of the same type that were known two days before the target."""
    age = targets[:, None] - history.days
    usable = (age >= KNOWN_LAG.days) & (history.workday == workday)
    age_of_latest = np.where(usable, age, age.max()).min(axis=1, keepdims=True)
    before_latest = np.clip(age - age_of_latest, 0, _OLDEST_DAYS)
    weekday_weights = np.where(age % 7 == 0, _SAME_WEEKDAY, 1)
    short_weights = usable * np.exp(-before_latest / _SHORT_MEMORY_DAYS)
    long_weights = usable * np.exp(-before_latest / _LONG_MEMORY_DAYS) * weekday_weights
    return (mean_over_days(uncut_kw, short_weights) + mean_over_days(uncut_kw, long_weights)) / 2


def _error_days(usable: np.ndarray, day_draws: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """By account and scenario: the day that was drawn for all, or one of the account's own if that is not usable."""
    accounts_by_day = usable.sum(axis=0)
    widely_usable = np.flatnonzero(accounts_by_day * 2 >= accounts_by_day.max())[-_ERROR_DAYS:]
    common_days = widely_usable[(day_draws * len(widely_usable)).astype(int)]

    usable_first = np.argsort(~usable, axis=1, kind="stable")
    own_draws = rng.random((len(usable), len(day_draws)))
    places = (own_draws * usable.sum(axis=1, keepdims=True)).astype(int)
    own_days = np.take_along_axis(usable_first, places, axis=1)
    return np.where(usable[:, common_days], common_days, own_days)
