"""How much load each account really shed in past events.

The response that was settled mixes the cut with the baseline's error. Here the load that the account would have had is
judged from ordinary days on both sides of the event, and from how the hours around it ran on the day itself.

Three terms recur:

- the *usual* load is the weighted mean of nearby ordinary days of the same type;
- the *deviation* is the metered load less the usual load;
- the *shift* is the deviation that the awarded hours would have had without a response, going by the hours around them.

So the cut is the shift less the deviation.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from vpp_desk.markets.sichuan.advice.averages import known_mean, mean_over_days, mean_over_hours, mean_where, ratio
from vpp_desk.markets.sichuan.advice.history import History

_NEARBY_DAYS = 7.0  # an ordinary day's weight falls by a factor of e over this distance
_FURTHEST_DAYS = 4 * _NEARBY_DAYS
_SHOULDERS = {-3: 0.5, -2: 1.0, -1: 2.0, 1: 2.0, 2: 1.0}  # the weights of the hours before and after a response
_PRIOR_FOLLOWING = 0.8  # how far the awarded hours are assumed to follow the hours around them
_PRIOR_DAYS = 4  # how many ordinary days that assumption is worth
_MOST_FOLLOWING = 1.5
_PRIOR_NOISE = 0.1  # the assumed error of an estimated cut, as a share of the load
_LEAST_NOISE = 0.02
_LEAST_BASE = 0.2  # of the usual load: a shift never lowers what a cut is a share of any further
_BEYOND_CHANCE = 3  # standard errors


@dataclass(frozen=True, kw_only=True)
class PastCuts:
    """The shares and their noise are NaN on days without an award, and on days whose outcome is not known."""

    share: np.ndarray  # (accounts, days): the cut, as a share of the load or of the declared maximum
    noise: np.ndarray  # (accounts, days): the standard error of that share
    uncut_kw: np.ndarray  # (accounts, days, 24): the mean load, as it would have been without responses


@dataclass(frozen=True, kw_only=True)
class _EventDay:
    """The arrays hold each account's mean over its awarded hours, or NaN if it had no award that day."""

    day: int  # a column of the history
    usual_kw: np.ndarray
    deviation_kw: np.ndarray
    shift_kw: np.ndarray
    shift_spread_kw: np.ndarray  # the size of such shifts on ordinary days
    noise_kw: np.ndarray  # the deviation that the shift leaves unexplained on ordinary days


def past_cuts(history: History, fixed_base_kw: np.ndarray) -> PastCuts:
    """`fixed_base_kw` is what each account's cuts are a share of, or NaN if they are a share of its load."""
    hourly_kw = history.load_kw.mean(axis=3)
    uncut_kw = np.where(history.ordinary[..., None], hourly_kw, np.nan)
    all_day_kw = known_mean(uncut_kw, axis=(1, 2))
    days_apart = np.abs(history.days[:, None] - history.days)
    same_type = history.workday[:, None] == history.workday
    comparable = same_type & (days_apart > 0) & (days_apart <= _FURTHEST_DAYS)
    usual_kw = mean_over_days(uncut_kw, weights=comparable * np.exp(-days_apart / _NEARBY_DAYS))
    deviation_kw = hourly_kw - usual_kw

    event_days = np.flatnonzero(history.awarded.any(axis=(0, 2))).tolist()
    events = [_event_day(history, usual_kw, deviation_kw, day, np.flatnonzero(comparable[day])) for day in event_days]
    habitual_kw = _habitual_shift_kw(events) if events else np.zeros(len(hourly_kw))

    share = np.full(history.ordinary.shape, np.nan)
    noise = np.full(history.ordinary.shape, np.nan)
    for event in events:
        day = event.day
        chance_shift_kw = np.nan_to_num(event.shift_kw - habitual_kw)
        load_base_kw = np.maximum(event.usual_kw + chance_shift_kw, _LEAST_BASE * event.usual_kw)
        base_kw = np.where(np.isnan(fixed_base_kw), load_base_kw, fixed_base_kw)
        our_share = ratio(chance_shift_kw - event.deviation_kw, base_kw)

        # The exchange's own figures are what was paid for, so they take the place of ours.
        exchange_kw = known_mean(history.exchange_kw[:, day], axis=1)
        exchange_share = ratio(exchange_kw, np.where(np.isnan(base_kw), all_day_kw, base_kw))
        use_ours = np.isnan(exchange_share)
        share[:, day] = np.where(use_ours, our_share, exchange_share)
        noise[:, day] = np.where(use_ours, ratio(event.noise_kw, base_kw), _PRIOR_NOISE)

        # The hours outside the response are as metered, unless the account habitually moves those too.
        undisturbed = ~_responding_hours(history, day) & (habitual_kw == 0)[:, None]
        estimated_kw = usual_kw[:, day] + chance_shift_kw[:, None]
        took_part = history.awarded[:, day].any(axis=1)
        uncut_kw[took_part, day] = np.where(undisturbed, hourly_kw[:, day], estimated_kw)[took_part]
    return PastCuts(share=share, noise=np.maximum(noise, _LEAST_NOISE), uncut_kw=uncut_kw)


def _responding_hours(history: History, day: int) -> np.ndarray:
    return history.awarded[:, day] | history.called[:, day]


def _event_day(
    history: History, usual_kw: np.ndarray, deviation_kw: np.ndarray, day: int, peers: np.ndarray
) -> _EventDay:
    """Learns from the ordinary days among `peers` how far the awarded hours follow the hours around them."""
    awarded = history.awarded[:, day]
    awarded_usual_kw = mean_where(usual_kw[:, day], awarded, axis=1)

    # Column 0 is the event day, and the other columns are its peers.
    compared_kw = deviation_kw[:, [day, *peers]]
    inside_kw = mean_over_hours(compared_kw, weights=awarded)
    around_kw = mean_over_hours(compared_kw, weights=_shoulder_weights(_responding_hours(history, day)))
    counted = history.ordinary[:, peers] & ~np.isnan(inside_kw + around_kw)[:, 1:]
    peers_inside_kw = np.where(counted, inside_kw[:, 1:], 0)
    peers_around_kw = np.where(counted, around_kw[:, 1:], 0)
    peer_count = counted.sum(axis=1)

    following = _following(peers_inside_kw, peers_around_kw, peer_count)
    peers_shift_kw = following[:, None] * peers_around_kw
    prior_kw = _PRIOR_NOISE * awarded_usual_kw
    return _EventDay(
        day=day,
        usual_kw=awarded_usual_kw,
        deviation_kw=inside_kw[:, 0],
        shift_kw=following * around_kw[:, 0],
        shift_spread_kw=_spread_kw(peers_shift_kw, peer_count, prior_kw),
        noise_kw=_spread_kw(peers_inside_kw - peers_shift_kw, peer_count, prior_kw),
    )


def _shoulder_weights(responding: np.ndarray) -> np.ndarray:
    """By account and hour: the weights of the hours around a response, and 0 in all other hours."""
    weights = np.zeros(responding.shape, dtype=np.float32)
    for offset, weight in _SHOULDERS.items():
        shoulder = np.roll(responding, offset, axis=-1)
        past_midnight = slice(offset) if offset > 0 else slice(offset, None)
        shoulder[..., past_midnight] = False
        weights = np.maximum(weights, shoulder * np.float32(weight))
    return weights * ~responding


def _following(inside_kw: np.ndarray, around_kw: np.ndarray, day_count: np.ndarray) -> np.ndarray:
    """The least-squares slope of the deviation inside the hours on that around them, drawn towards the prior."""
    slope = ratio((inside_kw * around_kw).sum(axis=1), (around_kw**2).sum(axis=1))
    slope = np.nan_to_num(slope, nan=_PRIOR_FOLLOWING)
    blended = (day_count * slope + _PRIOR_DAYS * _PRIOR_FOLLOWING) / (day_count + _PRIOR_DAYS)
    return np.clip(blended, 0, _MOST_FOLLOWING)


def _spread_kw(values_kw: np.ndarray, day_count: np.ndarray, prior_kw: np.ndarray) -> np.ndarray:
    """The root mean square over the days, with the prior counted as one day more."""
    squares = (values_kw**2).sum(axis=1) + prior_kw**2
    return np.sqrt(squares / (day_count + 1))


def _habitual_shift_kw(events: Sequence[_EventDay]) -> np.ndarray:
    """Each account's mean shift, where it is too large to be chance, and otherwise 0.

    A site that stops early or cools in advance shifts the hours around every event. That is part of its response.
    """
    shifts_kw = np.array([event.shift_kw for event in events])
    spreads_kw = np.array([event.shift_spread_kw for event in events])
    known = ~np.isnan(shifts_kw)
    mean_kw = known_mean(shifts_kw, axis=0)
    variance = mean_where(spreads_kw**2, known, axis=0)
    standard_error_kw = np.sqrt(ratio(variance, known.sum(axis=0)))
    return np.where(np.abs(mean_kw) > _BEYOND_CHANCE * standard_error_kw, mean_kw, 0)
