"""A day quarter hour by quarter hour, for the pool or for one account."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from vpp_desk.core.explanations import figure
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.money import fen
from vpp_desk.markets.common.combinations import KW_PER_MW
from vpp_desk.markets.common.payees import applied_gain
from vpp_desk.markets.interface.settlement import Interval
from vpp_desk.markets.shanxi_reserve.pay import DispatchRecord, PeriodPay, ReserveDay
from vpp_desk.markets.shanxi_reserve.words import SLOT_HOURS


def keeps_up(pay: PeriodPay, record: DispatchRecord) -> bool:
    """Whether the supplier was available in this slot, and fell short by no more than the limit."""
    return record.available and record.shortfall_rate <= pay.dispatch.limit_of(record)


def slot_verdict(pay: PeriodPay, record: DispatchRecord) -> Words:
    rate = figure(record.shortfall_rate * 100, 2)
    if record.tested:
        verdict = msg("Spot test: {rate}% short", rate=rate)
    elif pay.award.period.is_evening:
        verdict = msg("Routine monitoring: {rate}% short", rate=rate)
    else:
        verdict = msg("{rate}% short; not monitored", rate=rate)
    if not record.available:
        verdict = msg("Unavailable, so not paid. {verdict}", verdict=verdict)
    if not pay.is_paid:
        verdict = msg("{verdict}; the period's pay is cancelled", verdict=verdict)
    return verdict


@dataclass(frozen=True, kw_only=True)
class _Stake:
    """What the pool, or one account, has at stake in a period."""

    share: Fraction  # of the combination
    capacity_price: Fraction
    surplus_price: Fraction
    member_price: Fraction | None = None


def _pool_stake(pay: PeriodPay) -> _Stake:
    return _Stake(share=Fraction(1), capacity_price=pay.mean_price, surplus_price=pay.surplus_price)


def _account_stake(pay: PeriodPay, row: int) -> _Stake:
    share = pay.committed.share(row)
    terms = pay.payees.terms[row]
    if terms is None:
        return _Stake(share=share, capacity_price=Fraction(0), surplus_price=Fraction(0))
    member_price = pay.member_price(terms)
    surplus_price = pay.surplus_price * applied_gain(terms)
    return _Stake(share=share, capacity_price=member_price, surplus_price=surplus_price, member_price=member_price)


def day_intervals(day: ReserveDay, account: str | None) -> list[Interval]:
    """The account's intervals, or the pool's if `account` is None."""
    if account is None:
        return [each for pay in day.periods for each in _period_intervals(pay, _pool_stake(pay))]
    row = day.row_of(account)
    if row is None:
        return []
    return [each for pay in day.periods for each in _period_intervals(pay, _account_stake(pay, row))]


def _period_intervals(pay: PeriodPay, stake: _Stake) -> Iterator[Interval]:
    """A supplier has no baseline, so its instruction is shown in that place."""
    own_kw_per_mw = stake.share * KW_PER_MW
    won_kw = pay.award.won_mw * own_kw_per_mw
    for slot in pay.award.period.slots:
        record = pay.dispatch.records.get(slot)
        if record is None:
            yield Interval(
                first_slot=slot,
                slots=1,
                award_kw=won_kw,
                baseline_kw=None,
                actual_kw=None,
                effective_kw=None,
                valid=None,
                price=pay.mean_price,
                member_price=stake.member_price,
                verdict=msg("No dispatch record"),
            )
            continue
        is_paid = pay.is_paid and record.available
        yield Interval(
            first_slot=slot,
            slots=1,
            award_kw=won_kw,
            baseline_kw=record.instructed_mw * own_kw_per_mw,
            actual_kw=record.actual_mw * own_kw_per_mw,
            effective_kw=won_kw if is_paid else Fraction(0),
            valid=keeps_up(pay, record),
            price=pay.mean_price,
            member_price=stake.member_price,
            verdict=slot_verdict(pay, record),
            lost_fen=0 if is_paid else _slot_fen(pay, record, stake),
        )


def _slot_fen(pay: PeriodPay, record: DispatchRecord, stake: _Stake) -> int:
    """What the slot would have earned if it had been paid."""
    hourly_yuan = pay.award.won_mw * stake.capacity_price + pay.surplus_mw(record) * stake.surplus_price
    return fen(hourly_yuan * stake.share * SLOT_HOURS)
