"""The bids that earn one pool the most in one hour, over the scenarios.

Pay is counted in kW, that is, at a price of 1. It follows §8.2 in floats, which serve only to choose bids and never
become an amount of money.
"""

from dataclasses import dataclass

import numpy as np

from vpp_desk.markets.sichuan.pay.rates import Rates

_QUANTILES = np.linspace(0.04, 0.995, 20)  # of an account's response, at which bids are tried
_NEARBY_STRIDES = np.array([-4, -2, -1, 0, 1, 2, 4])  # from an account's present bid, at which bids are also tried
_STRIDES_IN_A_BID = 50  # a stride is about this part of the bid, and at least one step
_SWEEPS = 3
# Each kW that is bid costs this much, so that of bids that earn about the same the member is asked for the smaller.
_RELUCTANCE = 0.001
# A public account's shortfall is free, so without a higher cost it would bid its limit, however little it can do.
_PUBLIC_RELUCTANCE = 0.1
_ALL_ACCOUNTS = slice(None)


@dataclass(frozen=True, kw_only=True)
class Pool:
    """`response_kw` is by account and scenario, and the other arrays are by account."""

    rates: Rates
    step_kw: int
    response_kw: np.ndarray
    least_kw: np.ndarray
    most_kw: np.ndarray
    public: np.ndarray
    reserve_kw: np.ndarray  # the bid up to which a reserve holder's revenue grows; if it is above 0, it always bids
    reserve_gain: np.ndarray  # how much that revenue grows for each kW

    def pay_and_shortfall(self, accounts: slice | int, bids_kw: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """By bid and scenario: the pay before the pool's assessment, and what the bid adds to the pool's shortfall.

        The bids are one for each of several accounts, or else the alternatives of one account.
        """
        rates = self.rates
        response_kw = self.response_kw[accounts]
        bid_kw = bids_kw[:, None].astype(np.float32)
        public = np.reshape(self.public[accounts], (-1, 1))
        fully_paid_kw = np.minimum(response_kw, float(rates.full_pay_limit) * bid_kw)
        excess_kw = (response_kw - fully_paid_kw) * (bid_kw > 0)
        excess_rate = ~public * np.float32(rates.over_delivery_rate)  # a public account earns nothing for its excess
        effective_kw = fully_paid_kw + excess_kw * excess_rate
        shortfall_kw = float(rates.pass_mark) * bid_kw - effective_kw
        if not public.any():
            return effective_kw, shortfall_kw
        # A public account is charged for its excess. It may offset the others' shortfall, but never adds to it.
        excess_charge_kw = excess_kw * public * float(rates.excess_multiple)
        counted_shortfall_kw = np.where(public, np.minimum(shortfall_kw, 0), shortfall_kw)
        return effective_kw - excess_charge_kw, counted_shortfall_kw

    def assessment(self, shortfall_kw: np.ndarray) -> np.ndarray:
        return float(self.rates.assessment_multiple) * np.maximum(shortfall_kw, 0)

    def outcomes(self, bids_kw: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """By scenario: the whole pool's pay before the assessment, and the assessment."""
        pay, shortfall_kw = self.pay_and_shortfall(_ALL_ACCOUNTS, bids_kw)
        return pay.sum(axis=0), self.assessment(shortfall_kw.sum(axis=0))

    def legal(self, wanted_kw: np.ndarray) -> np.ndarray:
        """The nearest legal bids above 0. `wanted_kw` has a row for each account."""
        stepped_kw = np.rint(wanted_kw / self.step_kw).astype(np.int64) * self.step_kw
        return np.clip(stepped_kw, self.least_kw[:, None], self.most_kw[:, None])


def choose(pool: Pool, dread: float) -> np.ndarray:
    """A bid for each account. `dread` is how many yuan of pay it is worth giving up to avoid one of assessment.

    At the optimum every account has about the same chance of passing its full-pay limit. So the search starts at the
    best common quantile, and then lets each account in turn answer the others, the largest first.
    """
    quantile_bids_kw = _quantile_bids_kw(pool)
    bids_kw = _best_common_quantile(pool, quantile_bids_kw, dread)
    _, shortfalls_kw = pool.pay_and_shortfall(_ALL_ACCOUNTS, bids_kw)
    pool_shortfall_kw = shortfalls_kw.sum(axis=0, dtype=np.float64)
    highest_bids_kw = quantile_bids_kw[:, -1]
    largest_first = np.argsort(-highest_bids_kw, kind="stable").tolist()
    for _ in range(_SWEEPS):
        before_kw = bids_kw.copy()
        for row in largest_first:
            others_shortfall_kw = pool_shortfall_kw - shortfalls_kw[row]
            options_kw = _options_kw(pool, row, quantile_bids_kw[row], int(bids_kw[row]))
            best_kw, own_shortfall_kw = _best_answer(pool, row, options_kw, others_shortfall_kw, dread)
            bids_kw[row] = best_kw
            shortfalls_kw[row] = own_shortfall_kw
            pool_shortfall_kw = others_shortfall_kw + own_shortfall_kw
        if (bids_kw == before_kw).all():
            break
    return bids_kw


def _quantile_bids_kw(pool: Pool) -> np.ndarray:
    """By account and quantile: the legal bid whose full-pay limit is nearest to that quantile of its response."""
    ordered_kw = np.sort(pool.response_kw, axis=1)
    places = (_QUANTILES * ordered_kw.shape[1]).astype(int)
    return pool.legal(ordered_kw[:, places] / float(pool.rates.full_pay_limit))


def _best_common_quantile(pool: Pool, quantile_bids_kw: np.ndarray, dread: float) -> np.ndarray:
    """The bids that are worth the most if every account bids at the same quantile."""
    worths = []
    for bids_kw in quantile_bids_kw.T:
        pay, assessment = pool.outcomes(bids_kw)
        worths.append((pay - dread * assessment).mean())
    return quantile_bids_kw[:, np.argmax(worths)].copy()


def _options_kw(pool: Pool, row: int, quantile_bids_kw: np.ndarray, present_kw: int) -> np.ndarray:
    """The bids that one account considers, from the lowest. A reserve holder does not consider 0."""
    step_kw = pool.step_kw
    least_kw = int(pool.least_kw[row])
    most_kw = int(pool.most_kw[row])
    stride_kw = max(present_kw // (_STRIDES_IN_A_BID * step_kw), 1) * step_kw
    nearby_kw = present_kw + _NEARBY_STRIDES * stride_kw
    steps_to_reserve = -int(-pool.reserve_kw[row] // step_kw)  # rounded up
    wanted_kw = {*quantile_bids_kw.tolist(), *nearby_kw.tolist(), least_kw, steps_to_reserve * step_kw}
    options_kw = sorted(kw for kw in wanted_kw if least_kw <= kw <= most_kw)
    if pool.reserve_kw[row]:
        return np.array(options_kw)
    return np.array([0, *options_kw])


def _best_answer(
    pool: Pool, row: int, options_kw: np.ndarray, others_shortfall_kw: np.ndarray, dread: float
) -> tuple[int, np.ndarray]:
    """The option that is worth the most given the others' bids, and its shortfall in each scenario."""
    pay, own_shortfall_kw = pool.pay_and_shortfall(row, options_kw)
    assessment = pool.assessment(others_shortfall_kw + own_shortfall_kw)
    reluctance = _PUBLIC_RELUCTANCE if pool.public[row] else _RELUCTANCE
    reserve_revenue = pool.reserve_gain[row] * np.minimum(options_kw, pool.reserve_kw[row])
    worth = pay.mean(axis=1) - dread * assessment.mean(axis=1) - reluctance * options_kw + reserve_revenue
    best = np.argmax(worth)
    return int(options_kw[best]), own_shortfall_kw[best]
