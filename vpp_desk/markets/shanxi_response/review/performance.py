"""Each account's day for the scorecards.

Only called slots ask for energy, and only what is below the pass mark is short. Money can be lost on standby too.
"""

from collections.abc import Iterator

import numpy as np

from vpp_desk.core.clock import SLOTS_PER_HOUR
from vpp_desk.core.curves import LOAD_SCALE, MISSING
from vpp_desk.core.money import round_div_array
from vpp_desk.markets.interface.settlement import Performance
from vpp_desk.markets.shanxi_response.baseline import POINTS_PER_MW
from vpp_desk.markets.shanxi_response.pay import AwardDay, Shares, Slot
from vpp_desk.markets.shanxi_response.words import ASSESSMENT, CLAWBACK, COMPENSATION

_SLOT_POINTS_PER_WH = SLOTS_PER_HOUR * LOAD_SCALE // 1000


class _Tally:
    """Each account's sums over a day's called slots. Power is in points, the unit of load."""

    def __init__(self, account_count: int) -> None:
        self.asked = np.zeros(account_count, dtype=np.int64)
        self.delivered = np.zeros(account_count, dtype=np.int64)
        self.short = np.zeros(account_count, dtype=np.int64)
        self.asked_slots = np.zeros(account_count, dtype=np.int64)
        self.valid_slots = np.zeros(account_count, dtype=np.int64)
        self.is_measured = np.ones(account_count, dtype=bool)

    def add(self, shares: Shares, slot: Slot) -> None:
        rules = shares.window.rules
        asked = shares.committed.divide(slot.called_mw * POINTS_PER_MW).rounded()
        pass_mark = round_div_array(asked * rules.pass_ratio.numerator, rules.pass_ratio.denominator).astype(np.int64)
        is_asked = asked > 0

        load = shares.load[:, slot.column]
        baseline = shares.baseline.points[:, slot.column]
        is_measured = (load != MISSING) & (baseline != MISSING)
        response = rules.sign * (np.where(is_measured, load, 0) - np.where(is_measured, baseline, 0))

        self.asked += asked.astype(np.int64)
        self.delivered += np.where(is_asked, np.maximum(response, 0), 0)
        self.short += np.clip(pass_mark - response, 0, pass_mark)
        self.asked_slots += is_asked
        self.valid_slots += is_asked & is_measured & (response >= pass_mark)
        self.is_measured &= is_measured


def day_performance(day: AwardDay) -> Iterator[Performance]:
    accounts = day.payees.combination.accounts
    tally = _Tally(len(accounts))
    for shares in day.windows:
        for slot in shares.window.called:
            tally.add(shares, slot)
    fell_short = tally.short > 0
    lost_fen = np.sum([_lost_fen(shares, fell_short) for shares in day.windows], axis=0).tolist()
    asked_wh = _in_wh(tally.asked)
    delivered_wh = _in_wh(tally.delivered)
    short_wh = _in_wh(tally.short)
    asked_slots = tally.asked_slots.tolist()
    valid_slots = tally.valid_slots.tolist()
    is_measured = tally.is_measured.tolist()
    for row, account in enumerate(accounts):
        yield Performance(
            account=account,
            day=day.day,
            awarded_wh=asked_wh[row],
            delivered_wh=delivered_wh[row] if is_measured[row] else None,
            shortfall_wh=short_wh[row] if is_measured[row] else None,
            intervals=asked_slots[row],
            valid_intervals=valid_slots[row],
            lost_fen=lost_fen[row],
        )


def _in_wh(slot_points: np.ndarray) -> list[int]:
    return round_div_array(slot_points, _SLOT_POINTS_PER_WH).tolist()


def _lost_fen(shares: Shares, fell_short: np.ndarray) -> np.ndarray:
    """Each account's charges. If it fell short, or the window is not effective, the pay that it missed is added."""
    window = shares.window
    charges_fen = -(shares.members_fen[ASSESSMENT] + shares.members_fen[CLAWBACK])
    has_unmeasured_call = any(slot.passed is None for slot in window.called)
    if has_unmeasured_call or not shares.committed.total:
        return charges_fen
    award_mwh = shares.committed.divide(window.won_mw * window.rules.duration_hours)
    full_pay_fen = shares.payees.pay_fen(award_mwh, window.price)
    missed_fen = np.maximum(full_pay_fen - shares.members_fen[COMPENSATION], 0)
    if window.effective:
        missed_fen = np.where(fell_short, missed_fen, 0)
    return charges_fen + missed_fen
