"""How much load each account really shed in past events.

The response that was settled mixes the cut with the baseline's error. Here the load that the account would have had is
judged from ordinary days on both sides of the event, and from how the hours around it ran on the day itself.
"""

from dataclasses import dataclass

import numpy as np

from vpp_desk.planning.advice.sichuan.averages import mean_where, over_days, ratio
from vpp_desk.planning.advice.sichuan.history import History

_NEARBY_DAYS = 7.0  # an ordinary day's weight falls by e over this distance
_SHOULDERS = {-3: 0.5, -2: 1.0, -1: 2.0, 1: 2.0, 2: 1.0}  # weights of the hours before and after a response
_PRIOR_DAYS = 4  # how much ordinary evidence the two assumptions below are worth
_PRIOR_FOLLOWING, _PRIOR_NOISE = 0.8, 0.1
_LEAST_NOISE = 0.02


@dataclass(frozen=True)
class PastCuts:
    """By account and day of the history; NaN on days without an award, or whose outcome is not known."""

    share: np.ndarray  # of the load, or of the declared maximum for an account that does not cut a share of its load
    noise: np.ndarray  # the standard error of that
    uncut: np.ndarray  # also by hour: the mean load, as it would have been without responses


def _shoulders(busy: np.ndarray) -> np.ndarray:
    weights = np.zeros(busy.shape, dtype=np.float32)
    for offset, weight in _SHOULDERS.items():
        shifted = np.roll(busy, offset, axis=-1)
        shifted[..., slice(offset) if offset > 0 else slice(offset, None)] = False
        weights = np.maximum(weights, shifted * np.float32(weight))
    return weights * ~busy


def _weighted(values: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Over the hours of (accounts, days, 24), with weights by account and hour."""
    known, weights = ~np.isnan(values), weights.astype(np.float32)[:, :, None]
    return ratio(np.where(known, values, np.float32(0)) @ weights, known.astype(np.float32) @ weights)[..., 0]


def past_cuts(history: History, fixed_kw: np.ndarray) -> PastCuts:
    """`fixed_kw` is by account: what its cuts are a share of, or NaN if they are a share of its load."""
    hourly = history.load.mean(axis=3)
    ordinary = np.where(history.ordinary[..., None], hourly, np.nan)
    apart = np.abs(history.days[:, None] - history.days)
    alike = (history.workday[:, None] == history.workday) & (apart > 0) & (apart <= 4 * _NEARBY_DAYS)
    usual = over_days(alike * np.exp(-apart / _NEARBY_DAYS), ordinary)
    off = hourly - usual
    share, noise = np.full((2, *history.ordinary.shape), np.nan)
    uncut = ordinary.copy()
    for day in np.flatnonzero(history.awarded.any(axis=(0, 2))):
        awarded = history.awarded[:, day]
        busy = awarded | history.called[:, day]
        peers = np.flatnonzero(alike[day])
        inside, around = (_weighted(off[:, [day, *peers]], hours) for hours in (awarded, _shoulders(busy)))
        usual_kw = mean_where(usual[:, day], awarded, 1)
        following, noise_kw = _following(inside[:, 1:], around[:, 1:], history.ordinary[:, peers], usual_kw)
        shift_kw = following * np.nan_to_num(around[:, 0])
        base_kw = np.where(np.isnan(fixed_kw), np.maximum(usual_kw + shift_kw, 0.2 * usual_kw), fixed_kw)
        metered = ratio(shift_kw - inside[:, 0], base_kw)
        share[:, day], noise[:, day] = metered, np.maximum(ratio(noise_kw, base_kw), _LEAST_NOISE)
        _take_entered(
            history, day, np.where(np.isnan(base_kw), mean_where(ordinary, True, (1, 2)), base_kw), share, noise
        )
        restored = np.where(busy, usual[:, day] + shift_kw[:, None], hourly[:, day])
        uncut[:, day] = np.where(awarded.any(axis=1)[:, None], restored, uncut[:, day])
    return PastCuts(share, noise, uncut)


def _following(
    inside: np.ndarray, around: np.ndarray, ordinary: np.ndarray, usual_kw: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """On ordinary days: how far the event's hours follow those around them, and the error that is left in kW."""
    counted = ordinary & ~np.isnan(inside + around)
    inside, around, days = np.where(counted, inside, 0), np.where(counted, around, 0), counted.sum(axis=1)
    fitted = np.nan_to_num(ratio((inside * around).sum(axis=1), (around**2).sum(axis=1)), nan=_PRIOR_FOLLOWING)
    following = np.clip((days * fitted + _PRIOR_DAYS * _PRIOR_FOLLOWING) / (days + _PRIOR_DAYS), 0, 1.5)
    left = ((inside - following[:, None] * around) ** 2).sum(axis=1)
    return following, np.sqrt((left + (_PRIOR_NOISE * usual_kw) ** 2) / (days + 1))


def _take_entered(history: History, day: int, base_kw: np.ndarray, share: np.ndarray, noise: np.ndarray) -> None:
    """The exchange's own figures are what was paid for, so they stand in place of ours."""
    entered = ratio(mean_where(history.entered_kw[:, day], True, 1), base_kw)
    given = ~np.isnan(entered)
    share[given, day], noise[given, day] = entered[given], _PRIOR_NOISE
