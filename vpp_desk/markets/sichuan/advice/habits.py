"""How often each account acts and how deep it cuts: a prior from what it declared, updated by its past events."""

from dataclasses import dataclass

import numpy as np

from vpp_desk.markets.sichuan.advice.past_cuts import PastCuts

_DEPTHS = np.geomspace(0.02, 1.0, 36)  # shares of the load, or of the declared maximum
_RATES = np.linspace(0.05, 0.99, 12)  # the chance of acting
_RATE_PRIOR = _RATES**1.0 * (1.03 - _RATES) ** 0.3  # a mean of 0.6
_DECLARED_SHARE, _DECLARED_SPREAD = 0.55, 0.45  # a newcomer is taken to cut about half of its declared maximum
_DAY_SPREAD = 0.22  # of an account's cut from one event to the next
_COMMON_SPREAD = 0.06  # of all accounts' cuts together: a hard day is hard for many
_FREAK = 0.03  # the chance of an event that fits nothing, such as a shutdown or a meter fault
_HALF_LIFE_EVENTS = 20


@dataclass(frozen=True)
class Habits:
    belief: np.ndarray  # (accounts, depths, rates), adding up to 1 for each account
    events: np.ndarray  # by account: past events with a known outcome
    acted: np.ndarray  # and in how many of them it seems to have cut

    def draw(self, rng: np.random.Generator, common: np.ndarray) -> np.ndarray:
        """Shares cut, by account and scenario. `common` is each scenario's standard normal shock to all accounts."""
        shape = (len(self.belief), len(common))
        acting = self.belief * _RATES
        outcomes = np.cumsum(np.column_stack([1 - acting.sum(axis=(1, 2)), acting.sum(axis=2)]), axis=1)
        evenly = rng.permuted(np.broadcast_to((np.arange(shape[1]) + 0.5) / shape[1], shape), axis=1)
        chosen = np.array([np.searchsorted(row[:-1], at) for row, at in zip(outcomes, evenly, strict=True)])
        effort = 1 + _DAY_SPREAD * rng.standard_normal(shape) + _COMMON_SPREAD * common
        return np.clip(np.append(0, _DEPTHS)[chosen] * effort, 0, 1.0)


def _density(off: np.ndarray, spread: np.ndarray) -> np.ndarray:
    return np.exp(-0.5 * (off / spread) ** 2) / (spread * np.sqrt(2 * np.pi))


def habits(cuts: PastCuts, declared: np.ndarray) -> Habits:
    """`declared` is each account's maximum response, as a share of what its cuts are a share of."""
    centre = np.clip(_DECLARED_SHARE * declared, _DEPTHS[0], _DECLARED_SHARE)
    depth_prior = np.exp(-0.5 * (np.log(_DEPTHS / centre[:, None]) / _DECLARED_SPREAD) ** 2) + 0.002
    log_belief = np.log(depth_prior[:, :, None] * _RATE_PRIOR)
    known = ~np.isnan(cuts.share + cuts.noise)
    later = known[:, ::-1].cumsum(axis=1)[:, ::-1] - 1
    seen = []
    for day in np.flatnonzero(known.any(axis=0)):
        rows = np.flatnonzero(known[:, day])
        share = cuts.share[rows, day, None, None]
        noise = cuts.noise[rows, day, None, None]
        acting = _RATES * _density(share - _DEPTHS[:, None], np.hypot(noise, _DAY_SPREAD * _DEPTHS[:, None]))
        either = acting + (1 - _RATES) * _density(share, noise) + _FREAK
        log_belief[rows] += np.log(either) * 0.5 ** (later[rows, day, None, None] / _HALF_LIFE_EVENTS)
        seen.append((rows, (acting / either).astype(np.float32)))
    belief = np.exp(log_belief - log_belief.max(axis=(1, 2), keepdims=True))
    belief /= belief.sum(axis=(1, 2), keepdims=True)
    acted = np.zeros(len(belief), dtype=np.int64)
    for rows, chance in seen:
        acted[rows] += (chance * belief[rows]).sum(axis=(1, 2)) > 0.5
    return Habits(belief, known.sum(axis=1), acted)
