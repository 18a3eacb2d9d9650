"""Each account's day for the scorecards: its part of the energy that was instructed, delivered and short."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from vpp_desk.markets.interface.settlement import Performance
from vpp_desk.markets.shanxi_reserve.pay import DispatchRecord, PeriodPay, ReserveDay
from vpp_desk.markets.shanxi_reserve.review.intervals import keeps_up
from vpp_desk.markets.shanxi_reserve.words import ITEMS, SLOT_HOURS

_SLOT_WH_PER_MW = SLOT_HOURS * 10**6


def day_performance(day: ReserveDay) -> Iterator[Performance]:
    """Only slots with an instruction count, and only the shortfall beyond the limit is scored as short."""
    instructed_mw = Fraction(0)  # these three are sums over the slots
    delivered_mw = Fraction(0)
    short_mw = Fraction(0)
    instructed_slots = 0
    valid_slots = 0
    lost_fen = np.zeros_like(day.committed.weights)
    for pay in day.periods:
        lost_fen += _lost_fen(pay)
        for record in pay.records:
            if record.instructed_mw <= 0:
                continue
            instructed_mw += record.instructed_mw
            delivered_mw += min(max(record.actual_mw, Fraction(0)), record.instructed_mw)
            short_mw += _beyond_limit_mw(pay, record)
            instructed_slots += 1
            valid_slots += keeps_up(pay, record)

    instructed_wh = day.committed.divide(instructed_mw * _SLOT_WH_PER_MW).rounded()
    delivered_wh = day.committed.divide(delivered_mw * _SLOT_WH_PER_MW).rounded()
    short_wh = day.committed.divide(short_mw * _SLOT_WH_PER_MW).rounded()
    is_measured = not day.unrecorded_slots()
    for row, account in enumerate(day.payees.combination.accounts):
        yield Performance(
            account=account,
            day=day.day,
            awarded_wh=instructed_wh[row],
            delivered_wh=delivered_wh[row] if is_measured else None,
            shortfall_wh=short_wh[row] if is_measured else None,
            intervals=instructed_slots,
            valid_intervals=valid_slots,
            lost_fen=lost_fen[row],
        )


def _beyond_limit_mw(pay: PeriodPay, record: DispatchRecord) -> Fraction:
    rate = min(record.shortfall_rate, Fraction(1))
    rate_beyond_limit = max(rate - pay.dispatch.limit_of(record), Fraction(0))
    return rate_beyond_limit * record.instructed_mw


def _lost_fen(pay: PeriodPay) -> np.ndarray:
    """Each account's pay for a period that is cancelled, and its capacity pay for slots lost to an outage."""
    lost_fen = np.zeros_like(pay.committed.weights)
    if not pay.is_paid:
        for item in ITEMS:
            lost_fen += pay.members_earned_fen[item]
    if pay.outage_slots:
        outage_mwh = pay.award.won_mw * len(pay.outage_slots) * SLOT_HOURS
        lost_fen += pay.members_capacity_fen(outage_mwh)
    return lost_fen
