"""The bids that earn one pool the most in one hour, over the scenarios.

Pay is counted in kW, that is, at a price of 1. It follows §8.2 in floats: it chooses bids, and never makes money.
"""

from dataclasses import dataclass

import numpy as np

from vpp_desk.markets.sichuan.pay.rates import Rates

_LEVELS = np.linspace(0.04, 0.995, 20)  # the quantiles of an account's response at which bids are tried
_NEARBY = np.array([-4, -2, -1, 0, 1, 2, 4])
_SWEEPS = 3
# Per kW bid: of bids that earn about the same, the smaller is the one to ask of a member. A public account's
# shortfall is free, so without more of this it would always bid its limit, however little it can do.
_RELUCTANCE = 0.001
_PUBLIC_RELUCTANCE = 0.1


@dataclass(frozen=True)
class Pool:
    """Arrays are by account."""

    rates: Rates
    step_kw: int
    response_kw: np.ndarray  # and by scenario
    least_kw: np.ndarray
    most_kw: np.ndarray
    public: np.ndarray
    reserve_kw: np.ndarray  # the bid up to which a reserve holder's revenue grows; above 0, it always bids
    reserve_gain: np.ndarray  # by so much for each kW

    def parts(self, rows: slice | int, bid_kw: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For each bid and scenario: the pay before the pool's assessment, and what it adds to the pool's shortfall."""
        rates = self.rates
        response = self.response_kw[rows]
        bid = bid_kw[:, None].astype(np.float32)
        public = np.reshape(self.public[rows], (-1, 1))
        within = np.minimum(response, float(rates.full_pay_limit) * bid)
        over = (response - within) * (bid > 0)
        effective = within + over * (~public * np.float32(rates.over_delivery_rate))
        short = float(rates.pass_mark) * bid - effective
        if not public.any():
            return effective, short
        return effective - over * public * float(rates.excess_multiple), np.where(public, np.minimum(short, 0), short)

    def assessment(self, short_kw: np.ndarray) -> np.ndarray:
        return float(self.rates.assessment_multiple) * np.maximum(short_kw, 0)

    def outcomes(self, bid_kw: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """By scenario: the pay before the assessment, and the assessment."""
        pay, short = self.parts(slice(None), bid_kw)
        return pay.sum(axis=0), self.assessment(short.sum(axis=0))

    def legal(self, wanted_kw: np.ndarray) -> np.ndarray:
        """The nearest bids above 0; `wanted_kw` has a row for each account."""
        stepped = np.rint(wanted_kw / self.step_kw).astype(np.int64) * self.step_kw
        return np.clip(stepped, self.least_kw[:, None], self.most_kw[:, None])


def choose(pool: Pool, dread: float) -> np.ndarray:
    """`dread` is how many yuan of pay it is worth giving up to avoid one of assessment.

    At the optimum every account has about the same chance of passing its full-pay limit. So the search starts at the
    best common quantile, and then lets each account in turn answer the others, the largest first.
    """
    ordered = np.sort(pool.response_kw, axis=1)
    tried = pool.legal(ordered[:, (_LEVELS * ordered.shape[1]).astype(int)] / float(pool.rates.full_pay_limit))
    outcomes = (pool.outcomes(column) for column in tried.T)
    bids = tried[:, np.argmax([(pay - dread * assessed).mean() for pay, assessed in outcomes])].copy()
    shorts = pool.parts(slice(None), bids)[1]
    short = shorts.sum(axis=0, dtype=np.float64)
    for _ in range(_SWEEPS):
        before = bids.copy()
        for row in np.argsort(-tried[:, -1], kind="stable").tolist():
            options = _options(pool, row, tried[row], int(bids[row]))
            (pay, own) = pool.parts(row, options)
            others = short - shorts[row]
            worth = pay.mean(axis=1) - dread * pool.assessment(others + own).mean(axis=1)
            worth -= (_PUBLIC_RELUCTANCE if pool.public[row] else _RELUCTANCE) * options
            best = np.argmax(worth + pool.reserve_gain[row] * np.minimum(options, pool.reserve_kw[row]))
            bids[row] = options[best]
            shorts[row] = own[best]
            short = others + own[best]
        if (bids == before).all():
            break
    return bids


def _options(pool: Pool, row: int, tried_kw: np.ndarray, present_kw: int) -> np.ndarray:
    least = int(pool.least_kw[row])
    most = int(pool.most_kw[row])
    step = pool.step_kw
    nearby = present_kw + _NEARBY * max(present_kw // (50 * step), 1) * step
    wanted = {*tried_kw.tolist(), *nearby.tolist(), least, -int(-pool.reserve_kw[row] // step) * step}
    declining = [] if pool.reserve_kw[row] else [0]
    return np.array([*declining, *sorted(kw for kw in wanted if least <= kw <= most)])
