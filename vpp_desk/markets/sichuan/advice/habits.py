"""How often each account acts and how deep it cuts: a prior from what it declared, updated by its past events.

The belief about an account is a probability for each pair of a depth and a rate, on a fixed grid.
"""

from dataclasses import dataclass

import numpy as np

from vpp_desk.markets.sichuan.advice.past_cuts import PastCuts

_DEPTHS = np.geomspace(0.02, 1.0, 36)  # shares of the load, or of the declared maximum
_RATES = np.linspace(0.05, 0.99, 12)  # chances of acting
_RATE_PRIOR = _RATES**1.0 * (1.03 - _RATES) ** 0.3  # its mean is 0.6
_DECLARED_SHARE = 0.55  # a newcomer is taken to cut about half of its declared maximum
_DECLARED_SPREAD = 0.45  # of the logarithm of that depth
_LEAST_DEPTH_PRIOR = 0.002  # no depth is ruled out
_DAY_SPREAD = 0.22  # of an account's cut from one event to the next
_COMMON_SPREAD = 0.06  # of all accounts' cuts together: a hard day is hard for many
_FREAK = 0.03  # the chance of an event that fits nothing, such as a shutdown or a meter fault
_HALF_LIFE_EVENTS = 20
_GRID = (1, 2)  # the axes of depths and rates


@dataclass(frozen=True, kw_only=True)
class Habits:
    belief: np.ndarray  # (accounts, depths, rates), adding up to 1 for each account
    events: np.ndarray  # (accounts,): past events with a known outcome
    acted: np.ndarray  # (accounts,): in how many of them it seems to have cut

    def draw_shares(self, rng: np.random.Generator, common_shock: np.ndarray) -> np.ndarray:
        """The shares that are cut, by account and scenario.

        `common_shock` is a standard normal value for each scenario, which moves all accounts together.
        """
        scenario_count = len(common_shock)
        shape = (len(self.belief), scenario_count)

        # An account's outcomes are to do nothing, or to cut at one of the depths.
        outcome_depths = np.append(0, _DEPTHS)
        acting = self.belief * _RATES
        idle_chance = 1 - acting.sum(axis=_GRID)
        depth_chances = acting.sum(axis=2)
        cumulative = np.cumsum(np.column_stack([idle_chance, depth_chances]), axis=1)

        # Each account meets every quantile once, in an order of its own.
        quantiles = rng.permuted(np.broadcast_to(even_quantiles(scenario_count), shape), axis=1)
        outcomes = [np.searchsorted(bounds[:-1], own) for bounds, own in zip(cumulative, quantiles, strict=True)]
        effort = 1 + _DAY_SPREAD * rng.standard_normal(shape) + _COMMON_SPREAD * common_shock
        return np.clip(outcome_depths[np.array(outcomes)] * effort, 0, 1.0)


def even_quantiles(count: int) -> np.ndarray:
    """The middles of `count` equal parts of the range from 0 to 1."""
    return (np.arange(count) + 0.5) / count


def habits(cuts: PastCuts, declared_share: np.ndarray) -> Habits:
    """`declared_share` is each account's maximum response, measured as its cuts are."""
    log_belief = _log_prior(declared_share)
    known = ~np.isnan(cuts.share + cuts.noise)
    later_events = known[:, ::-1].cumsum(axis=1)[:, ::-1] - 1
    acting_by_event = []
    for day in np.flatnonzero(known.any(axis=0)):
        rows = np.flatnonzero(known[:, day])
        if_acting, in_all = _likelihoods(cuts.share[rows, day], cuts.noise[rows, day])
        weight = 0.5 ** (later_events[rows, day, None, None] / _HALF_LIFE_EVENTS)
        log_belief[rows] += np.log(in_all) * weight
        acting_by_event.append((rows, (if_acting / in_all).astype(np.float32)))
    belief = np.exp(log_belief - log_belief.max(axis=_GRID, keepdims=True))
    belief /= belief.sum(axis=_GRID, keepdims=True)

    acted = np.zeros(len(belief), dtype=np.int64)
    for rows, acting in acting_by_event:
        chance_it_acted = (acting * belief[rows]).sum(axis=_GRID)
        acted[rows] += chance_it_acted > 0.5
    return Habits(belief=belief, events=known.sum(axis=1), acted=acted)


def _log_prior(declared_share: np.ndarray) -> np.ndarray:
    """By account, depth and rate. The depth is log-normal around a part of what the account declared."""
    likeliest_depth = np.clip(_DECLARED_SHARE * declared_share, _DEPTHS[0], _DECLARED_SHARE)
    distance = np.log(_DEPTHS / likeliest_depth[:, None]) / _DECLARED_SPREAD
    depth_prior = np.exp(-0.5 * distance**2) + _LEAST_DEPTH_PRIOR
    return np.log(depth_prior[:, :, None] * _RATE_PRIOR)


def _likelihoods(shares: np.ndarray, noises: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """By account, depth and rate: how likely it was to act and show this cut, and to show this cut for any reason."""
    share = shares[:, None, None]
    noise = noises[:, None, None]
    depth = _DEPTHS[:, None]
    if_acting = _RATES * _normal_density(share - depth, np.hypot(noise, _DAY_SPREAD * depth))
    if_idle = (1 - _RATES) * _normal_density(share, noise)
    return if_acting, if_acting + if_idle + _FREAK


def _normal_density(distance: np.ndarray, spread: np.ndarray) -> np.ndarray:
    return np.exp(-0.5 * (distance / spread) ** 2) / (spread * np.sqrt(2 * np.pi))
