"""How much load each account really shed in past events.

The response that was settled mixes the cut with the baseline's error. Here the load that the account would have had is
judged from ordinary days on both sides of the event, and from how the hours around it ran on the day itself.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from vpp_desk.markets.sichuan.advice.averages import mean_where, over_days, ratio
from vpp_desk.markets.sichuan.advice.history import History

_NEARBY_DAYS = 7.0  # an ordinary day's weight falls by e over this distance
_SHOULDERS = {-3: 0.5, -2: 1.0, -1: 2.0, 1: 2.0, 2: 1.0}  # weights of the hours before and after a response
_PRIOR_DAYS = 4  # how much ordinary evidence the two assumptions below are worth
_PRIOR_FOLLOWING = 0.8
_PRIOR_NOISE = 0.1
_LEAST_NOISE = 0.02
_BEYOND_CHANCE = 3  # standard errors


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
    known = ~np.isnan(values)
    weights = weights.astype(np.float32)[:, :, None]
    return ratio(np.where(known, values, np.float32(0)) @ weights, known.astype(np.float32) @ weights)[..., 0]


@dataclass(frozen=True)
class _EventDay:
    """By account, in kW, as means over its awarded hours. NaN for an account without an award that day."""

    usual_kw: np.ndarray  # on ordinary days nearby
    off_kw: np.ndarray  # the metered load less that
    shift_kw: np.ndarray  # how far off it would have been anyway, going by the hours around
    shift_spread_kw: np.ndarray  # the size of such shifts on ordinary days
    noise_kw: np.ndarray  # the error that is left on ordinary days


def past_cuts(history: History, fixed_kw: np.ndarray) -> PastCuts:
    """`fixed_kw` is by account: what its cuts are a share of, or NaN if they are a share of its load."""
    hourly = history.load.mean(axis=3)
    uncut = np.where(history.ordinary[..., None], hourly, np.nan)
    apart = np.abs(history.days[:, None] - history.days)
    alike = (history.workday[:, None] == history.workday) & (apart > 0) & (apart <= 4 * _NEARBY_DAYS)
    usual = over_days(alike * np.exp(-apart / _NEARBY_DAYS), uncut)
    all_day_kw = mean_where(uncut, True, (1, 2))
    off = hourly - usual
    days = np.flatnonzero(history.awarded.any(axis=(0, 2))).tolist()
    events = [_event_day(history, usual, off, day, np.flatnonzero(alike[day])) for day in days]
    habitual_kw = _habitual_shift(events) if events else 0
    share, noise = np.full((2, *history.ordinary.shape), np.nan)
    for day, event in zip(days, events, strict=True):
        shift_kw = np.nan_to_num(event.shift_kw - habitual_kw)
        base_kw = np.where(np.isnan(fixed_kw), np.maximum(event.usual_kw + shift_kw, 0.2 * event.usual_kw), fixed_kw)
        # The exchange's own figures are what was paid for, so they stand in place of ours.
        entered_kw = mean_where(history.entered_kw[:, day], True, 1)
        entered = ratio(entered_kw, np.where(np.isnan(base_kw), all_day_kw, base_kw))
        share[:, day] = np.where(np.isnan(entered), ratio(shift_kw - event.off_kw, base_kw), entered)
        noise[:, day] = np.where(np.isnan(entered), ratio(event.noise_kw, base_kw), _PRIOR_NOISE)
        busy = history.awarded[:, day] | history.called[:, day]
        took_part = history.awarded[:, day].any(axis=1)
        as_metered = ~busy & np.reshape(habitual_kw == 0, (-1, 1))
        uncut[took_part, day] = np.where(as_metered, hourly[:, day], usual[:, day] + shift_kw[:, None])[took_part]
    return PastCuts(share, np.maximum(noise, _LEAST_NOISE), uncut)


def _event_day(history: History, usual: np.ndarray, off: np.ndarray, day: int, peers: np.ndarray) -> _EventDay:
    """Learns from the ordinary days among `peers` how far the awarded hours follow those around them."""
    awarded = history.awarded[:, day]
    shoulders = _shoulders(awarded | history.called[:, day])
    usual_kw = mean_where(usual[:, day], awarded, 1)
    inside, around = (_weighted(off[:, [day, *peers]], hours) for hours in (awarded, shoulders))
    counted = history.ordinary[:, peers] & ~np.isnan(inside + around)[:, 1:]
    within = np.where(counted, inside[:, 1:], 0)
    outside = np.where(counted, around[:, 1:], 0)
    days = counted.sum(axis=1)
    guess = (_PRIOR_NOISE * usual_kw) ** 2
    fitted = np.nan_to_num(ratio((within * outside).sum(axis=1), (outside**2).sum(axis=1)), nan=_PRIOR_FOLLOWING)
    following = np.clip((days * fitted + _PRIOR_DAYS * _PRIOR_FOLLOWING) / (days + _PRIOR_DAYS), 0, 1.5)
    shifts = following[:, None] * outside
    spread_kw, noise_kw = (np.sqrt(((kw**2).sum(axis=1) + guess) / (days + 1)) for kw in (shifts, within - shifts))
    return _EventDay(usual_kw, inside[:, 0], following * around[:, 0], spread_kw, noise_kw)


def _habitual_shift(events: Sequence[_EventDay]) -> np.ndarray:
    """A site that stops early or cools in advance shifts the hours around every event. That is response, not chance."""
    shifts = np.array([each.shift_kw for each in events])
    spreads = np.array([each.shift_spread_kw for each in events])
    mean_kw = mean_where(shifts, True, 0)
    error_kw = np.sqrt(ratio(mean_where(spreads**2, ~np.isnan(shifts), 0), (~np.isnan(shifts)).sum(axis=0)))
    return np.where(np.abs(mean_kw) > _BEYOND_CHANCE * error_kw, mean_kw, 0)
