"""Choosing each window's capacity."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from vpp_desk.core.i18n import Words, msg, tr
from vpp_desk.core.money import fen
from vpp_desk.core.progress import Progress, silent
from vpp_desk.core.source import Source
from vpp_desk.core.typed_rows import as_record
from vpp_desk.markets.common.formatting import in_yuan
from vpp_desk.markets.interface.advice import REASON, Advice
from vpp_desk.markets.interface.bidding import BidSheet
from vpp_desk.markets.shanxi_response.advice.history import History
from vpp_desk.markets.shanxi_response.advice.outlook import FEWEST_DAYS, Outlook
from vpp_desk.markets.shanxi_response.bids import ROUNDS, Opening, StageSheet, WindowBid, stepped
from vpp_desk.markets.shanxi_response.words import DIRECTION, DIRECTIONS

_SIZES_TRIED = 40


@dataclass(frozen=True, kw_only=True)
class _Stance:
    least_effective_chance: float  # no capacity is advised whose call would be effective less often
    call_weight: float  # multiplies the chance of being called


_STANCES = {
    "cautious": _Stance(least_effective_chance=0.8, call_weight=2.0),
    "balanced": _Stance(least_effective_chance=0.6, call_weight=1.0),
    "bold": _Stance(least_effective_chance=0.4, call_weight=0.5),
}


@dataclass(frozen=True)
class _Choice:
    reason: Words
    bid_mw: Fraction = Fraction(0)
    gain_mw: float = 0.0  # the capacity whose full pay equals what the bid is expected to add


def advise(source: Source, sheet: BidSheet, stance: str, progress: Progress = silent) -> Advice:
    """The advice is never more than the members have committed, though Art. 23 allows twice the tested capacity."""
    if not isinstance(sheet, StageSheet):
        raise TypeError("not a sheet of Shanxi power response")
    chosen_stance = _STANCES[stance]
    history = History(source, sheet.combination, sheet.declaration.combinations, before=sheet.period.first)
    outlooks: dict[tuple[str, str, bool], Outlook] = {}
    rows = []
    net_yuan = 0.0
    clawback_yuan = 0.0
    for row in sheet.entry.rows:
        bid = as_record(WindowBid, row)
        opening = sheet.opening(bid)
        workday = source.calendar.is_workday(bid.day)
        kind_of_window = (bid.direction, opening.rules.hours, workday)
        if kind_of_window not in outlooks:
            outlooks[kind_of_window] = Outlook(history, opening, workday=workday, call_weight=chosen_stance.call_weight)
        outlook = outlooks[kind_of_window]
        choice = _choose(outlook, opening, sheet.most_mw(opening), chosen_stance)
        rows.append(row | {"bid_mw": stepped(choice.bid_mw), REASON.id: str(choice.reason)})
        yuan_per_mw = float(bid.bid_price or 0) * float(opening.rules.duration_hours)
        net_yuan += choice.gain_mw * yuan_per_mw
        clawback_yuan += float(choice.bid_mw) * yuan_per_mw * (1 - outlook.call_chance) * outlook.clawback_share
    return Advice(rows, _figures(history, net_yuan, clawback_yuan))


def _choose(outlook: Outlook, opening: Opening, most_mw: Fraction, stance: _Stance) -> _Choice:
    """Of the capacities that are safe enough for the stance, the one that adds most to the expected pay."""
    if opening.bar:
        return _Choice(opening.bar)
    if not stepped(most_mw):
        return _Choice(msg("Nothing is left of the limit, the demand or what the members have committed."))
    if len(outlook.days) < FEWEST_DAYS:
        return _Choice(msg("Too little history: import the combination's load for the last three months."))

    held_mw = float(opening.won_mw + opening.pending_mw)
    kept_without_bid_mw = outlook.kept_mw(held_mw)
    best_mw = Fraction(0)
    best_gain_mw = 0.0
    for size_mw in _sizes(most_mw):
        total_mw = held_mw + float(size_mw)
        if outlook.when_called(total_mw).effective_chance < stance.least_effective_chance:
            continue
        gain_mw = outlook.kept_mw(total_mw) - kept_without_bid_mw
        if gain_mw >= best_gain_mw:
            best_mw = size_mw
            best_gain_mw = gain_mw

    clawback = f"{outlook.clawback_share:.0%}"
    if best_gain_mw <= 0 and outlook.clawback_share >= 1:
        return _Choice(
            msg("On days like this, drift from the baseline claws back {clawback} of the pay.", clawback=clawback)
        )
    if best_gain_mw <= 0:
        return _Choice(msg("A call for more would too often fail, given past delivery and drift on days like this."))
    effective_chance = outlook.when_called(held_mw + float(best_mw)).effective_chance
    reason = tr(
        "A full call is effective {effective} of the time. Uncalled, drift claws back {clawback} ({days} past days).",
        effective=f"{effective_chance:.0%}",
        clawback=clawback,
        days=len(outlook.days),
    )
    return _Choice(reason, bid_mw=best_mw, gain_mw=best_gain_mw)


def _sizes(most_mw: Fraction) -> list[Fraction]:
    """Evenly spread capacities above 0 and up to the most, smallest first."""
    sizes_mw = {Fraction(stepped(most_mw * step / _SIZES_TRIED)) for step in range(1, _SIZES_TRIED + 1)}
    return sorted(size_mw for size_mw in sizes_mw if size_mw)


def _figures(history: History, net_yuan: float, clawback_yuan: float) -> Sequence[tuple[Words, Words]]:
    figures: list[tuple[Words, Words]] = [
        (msg("Expected net pay, if all is won"), in_yuan(fen(round(net_yuan)))),
        (msg("Expected clawback"), in_yuan(fen(round(clawback_yuan)))),
    ]
    for direction in DIRECTIONS:
        record = history.call_record(direction)
        label = msg("Called before, {direction}", direction=DIRECTION.shown(direction))
        figures.append((label, msg("{called} of {awarded} windows", called=record.called, awarded=record.won)))
    return figures


ADVISERS = {each.id: advise for each in ROUNDS}
