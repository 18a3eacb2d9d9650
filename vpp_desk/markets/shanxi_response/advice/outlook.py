"""What a capacity can be expected to earn in one direction on one kind of day."""

from typing import NamedTuple

import numpy as np

from vpp_desk.markets.shanxi_response.advice.history import Delivery, History
from vpp_desk.markets.shanxi_response.bids import Opening

FEWEST_DAYS = 5


class _Answer(NamedTuple):
    """One way in which the combination may answer a call."""

    rate: float  # the share of the call that it gives
    ceiling: float  # the share of its committed capacity at which it can give no more


_ASSUMED_ANSWERS = (_Answer(1.0, 0.7), _Answer(1.0, 0.85), _Answer(1.0, 1.0))
"""These fill in for past calls until the combination has answered as many."""


class CallOutlook(NamedTuple):
    effective_chance: float
    kept_share: float  # of the window's worth, after assessment


class Outlook:
    """The scenarios are each past day's drift, met with each past call's delivery."""

    def __init__(self, history: History, opening: Opening, *, workday: bool, call_weight: float) -> None:
        self.rules = opening.rules
        self._committed_mw = float(opening.committed_mw)

        uncalled = history.uncalled_windows(self.rules)
        like_days = [window for window in uncalled if window.workday == workday]
        self.days = like_days if len(like_days) >= FEWEST_DAYS else uncalled
        self._drift_mw = np.array([window.responses_mw for window in self.days], dtype=float)
        clawback_factors = np.array([window.clawback_factors for window in self.days], dtype=float)
        self.clawback_share = float(np.mean(clawback_factors)) if self.days else 0.0

        answers = [self._answer(delivery) for delivery in history.deliveries(self.rules.direction)]
        lacking = max(len(_ASSUMED_ANSWERS) - len(answers), 0)
        answers += _ASSUMED_ANSWERS[:lacking]
        self._rates = np.array([answer.rate for answer in answers])
        self._ceilings = np.array([answer.ceiling for answer in answers])

        record = history.call_record(self.rules.direction)
        called_share = (record.called + 1) / (record.won + 4)  # one in four until there is a record
        self.call_chance = min(called_share * call_weight, 1.0)

    def _answer(self, delivery: Delivery) -> _Answer:
        """A failed call shows where the members' capacity ends. One that passed shows only how closely they follow."""
        if delivery.given < self.rules.pass_ratio:
            return _Answer(rate=1.0, ceiling=float(delivery.given * delivery.asked))
        return _Answer(rate=float(delivery.given), ceiling=float(delivery.given))

    def when_called(self, total_mw: float) -> CallOutlook:
        """What happens if all of this capacity is called throughout the window."""
        given_mw = np.minimum(self._rates * total_mw, self._ceilings * self._committed_mw)
        responses_mw = self._drift_mw[:, None, :] + given_mw[None, :, None]  # by day, answer and slot
        passing_share = (responses_mw >= float(self.rules.pass_ratio) * total_mw).mean(axis=2)
        is_effective = passing_share >= float(self.rules.effective_share)
        is_assessed = ~is_effective | self.rules.assesses_effective
        kept_share = is_effective - (1 - passing_share) * is_assessed
        return CallOutlook(effective_chance=float(is_effective.mean()), kept_share=float(kept_share.mean()))

    def kept_mw(self, total_mw: float) -> float:
        """The capacity whose full pay equals what `total_mw` is expected to earn."""
        from_calls = self.call_chance * self.when_called(total_mw).kept_share
        from_standby = (1 - self.call_chance) * (1 - self.clawback_share)
        return total_mw * (from_calls + from_standby)
