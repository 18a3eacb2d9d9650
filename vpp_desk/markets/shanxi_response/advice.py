"""Capacity advice for Shanxi power response, from how the combination drifted and how it answered its calls.

Compensation, assessment and clawback are all multiples of one slot's worth, so a capacity is judged by the multiples
that it would have kept on past days. These are statistics: nothing here makes money.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from vpp_desk.core.i18n import Words, msg, tr
from vpp_desk.core.money import fen
from vpp_desk.core.progress import Progress, silent
from vpp_desk.core.source import Source
from vpp_desk.markets.common.formatting import in_yuan
from vpp_desk.markets.interface.advice import Advice
from vpp_desk.markets.interface.bidding import BidSheet
from vpp_desk.markets.shanxi_response.bids.openings import Opening, stepped
from vpp_desk.markets.shanxi_response.bids.rounds import ROUNDS
from vpp_desk.markets.shanxi_response.bids.sheet import StageSheet
from vpp_desk.markets.shanxi_response.history import Delivery, History
from vpp_desk.markets.shanxi_response.terms import DIRECTION, DIRECTIONS

_FEWEST_DAYS = 5
_SIZES_TRIED = 40
_UNTRIED = (0.7, 0.85, 1.0)
"""Shares of its committed capacity that a combination is taken to reach, until it has answered as many calls."""


@dataclass(frozen=True)
class _Stance:
    least_effective: float  # the chance that a call is effective, below which no capacity is advised
    call_weight: float  # on the chance of being called


_STANCES = {"cautious": _Stance(0.8, 2.0), "balanced": _Stance(0.6, 1.0), "bold": _Stance(0.4, 0.5)}


class _Outlook:
    """One direction on one kind of day. A scenario is a past day's drift, met with a past call's delivery."""

    def __init__(self, history: History, opening: Opening, workday: bool, stance: _Stance) -> None:
        self.rules = opening.rules
        self.committed_mw = float(opening.committed_mw)
        self.stance = stance
        quiet = history.quiet_days(self.rules)
        alike = [each for each in quiet if each.workday == workday]
        self.days = alike if len(alike) >= _FEWEST_DAYS else quiet
        self.drift_mw = np.array([each.responses_mw for each in self.days], dtype=float)
        self.clawback = (
            float(np.mean(np.array([each.factors for each in self.days], dtype=float))) if self.days else 0.0
        )
        answers = [self._answer(each) for each in history.deliveries(self.rules.direction)]
        answers += [(1.0, share) for share in _UNTRIED[: max(len(_UNTRIED) - len(answers), 0)]]
        self.rates, self.ceilings = np.array(answers).T
        awarded, called = history.calls_in_awards(self.rules.direction)
        self.call_chance = min(
            (called + 1) / (awarded + 4) * stance.call_weight, 1.0
        )  # one in four until there is a record

    def _answer(self, delivery: Delivery) -> tuple[float, float]:
        """The share of a call that is given, and the share of the committed capacity at which giving stops.

        A call that failed shows where the members' capacity ends. One that passed shows only how closely they follow.
        """
        if delivery.given < self.rules.pass_ratio:
            return 1.0, float(delivery.given * delivery.asked)
        return float(delivery.given), float(delivery.given)

    def when_called(self, total_mw: float) -> tuple[float, float]:
        """For a full call: the chance that it is effective, and the share of the window's worth that is kept."""
        given_mw = np.minimum(self.rates * total_mw, self.ceilings * self.committed_mw)
        responses = self.drift_mw[:, None, :] + given_mw[None, :, None]
        passing = (responses >= float(self.rules.pass_ratio) * total_mw).mean(axis=2)
        effective = passing >= float(self.rules.effective_share)
        assessed = (1 - passing) * (~effective | self.rules.assesses_effective)
        return float(effective.mean()), float((effective - assessed).mean())

    def kept_mw(self, total_mw: float) -> float:
        """The capacity whose full pay equals what `total_mw` is expected to earn."""
        called = self.call_chance * self.when_called(total_mw)[1]
        return total_mw * (called + (1 - self.call_chance) * (1 - self.clawback))


@dataclass(frozen=True)
class _Choice:
    bid_mw: Fraction
    gain_mw: float
    reason: str


def _sizes(most_mw: Fraction) -> Iterator[Fraction]:
    return filter(
        None, dict.fromkeys(Fraction(stepped(most_mw * n / _SIZES_TRIED)) for n in range(1, _SIZES_TRIED + 1))
    )


def _choose(outlook: _Outlook, opening: Opening, most_mw: Fraction) -> _Choice:
    def nothing(reason: Words) -> _Choice:
        return _Choice(Fraction(0), 0.0, str(reason))

    if opening.bar or not stepped(most_mw):
        return nothing(
            opening.bar or msg("Nothing is left of the limit, the demand or what the members have committed.")
        )
    if len(outlook.days) < _FEWEST_DAYS:
        return nothing(msg("Too little history: import the combination's load for the last three months."))
    held = float(opening.won_mw + opening.pending_mw)
    clawback = f"{outlook.clawback:.0%}"
    before = outlook.kept_mw(held)
    safe = [
        size for size in _sizes(most_mw) if outlook.when_called(held + float(size))[0] >= outlook.stance.least_effective
    ]
    gain, best = max(
        ((outlook.kept_mw(held + float(size)) - before, size) for size in safe), default=(0.0, Fraction(0))
    )
    if gain <= 0 and outlook.clawback >= 1:
        return nothing(
            msg("On days like this, drift from the baseline claws back {clawback} of the pay.", clawback=clawback)
        )
    if gain <= 0:
        return nothing(msg("A call for more would too often fail, given past delivery and drift on days like this."))
    reason = tr(
        "A full call is effective {effective} of the time. Uncalled, drift claws back {clawback} ({days} past days).",
        effective=f"{outlook.when_called(held + float(best))[0]:.0%}",
        clawback=clawback,
        days=len(outlook.days),
    )
    return _Choice(best, gain, reason)


def advise(source: Source, sheet: BidSheet, stance: str, progress: Progress = silent) -> Advice:
    """Never more than the members have committed, though the rule allows twice the tested capacity."""
    if not isinstance(sheet, StageSheet):
        raise TypeError("not a sheet of Shanxi power response")
    history = History(source, sheet.combination, sheet.declaration.combinations, sheet.first)
    outlooks: dict[tuple, _Outlook] = {}
    rows = []
    net = 0.0
    clawback = 0.0
    for row in sheet.entry.rows:
        opening = sheet.opening(row)
        workday = source.calendar.is_workday(row["day"])
        if (kind := (row["direction"], opening.rules.hours, workday)) not in outlooks:
            outlooks[kind] = _Outlook(history, opening, workday, _STANCES[stance])
        outlook = outlooks[kind]
        choice = _choose(outlook, opening, sheet.most_mw(opening))
        rows.append(row | {"bid_mw": stepped(choice.bid_mw), "reason": choice.reason})
        yuan_per_mw = float(row["bid_price"]) * float(opening.rules.duration_hours)
        net += choice.gain_mw * yuan_per_mw
        clawback += float(choice.bid_mw) * yuan_per_mw * (1 - outlook.call_chance) * outlook.clawback
    return Advice(rows, _figures(history, net, clawback))


def _figures(history: History, net_yuan: float, clawback_yuan: float) -> Sequence[tuple[Words, Words]]:
    figures: list[tuple[Words, Words]] = [
        (msg("Expected net pay, if all is won"), in_yuan(fen(round(net_yuan)))),
        (msg("Expected clawback"), in_yuan(fen(round(clawback_yuan)))),
    ]
    for direction in DIRECTIONS:
        awarded, called = history.calls_in_awards(direction)
        label = msg("Called before, {direction}", direction=DIRECTION.shown(direction))
        figures.append((label, msg("{called} of {awarded} windows", called=called, awarded=awarded)))
    return figures


ADVISERS = {each.id: advise for each in ROUNDS}
