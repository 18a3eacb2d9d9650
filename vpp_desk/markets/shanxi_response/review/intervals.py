"""A day's windows quarter hour by quarter hour, for the pool or for one account."""

from collections.abc import Iterator
from fractions import Fraction

from vpp_desk.core.money import fen
from vpp_desk.markets.common.combinations import KW_PER_MW
from vpp_desk.markets.interface.settlement import Interval
from vpp_desk.markets.shanxi_response.pay import AwardDay, MemberSlot, Shares, Slot, Window
from vpp_desk.markets.shanxi_response.review.verdicts import member_verdict, pool_verdict
from vpp_desk.markets.shanxi_response.words import ASSESSMENT, CLAWBACK, COMPENSATION, ITEMS, SLOT_HOURS


def day_intervals(day: AwardDay, account: str | None) -> list[Interval]:
    """The account's intervals, or the pool's if `account` is None."""
    if account is None:
        return [each for shares in day.windows for each in _pool_intervals(shares.window)]
    row = day.row_of(account)
    if row is None:
        return []
    return [each for shares in day.windows for each in _member_intervals(shares, row)]


def _pool_intervals(window: Window) -> Iterator[Interval]:
    """The effective capacity is 结算响应容量, the one that is paid for (Art. 29)."""
    won_kw = window.won_mw * KW_PER_MW
    for slot in window.slots:
        effective_kw = None
        lost_fen = 0
        if window.is_decided(slot):
            effective_kw = window.worths(COMPENSATION, slot) * won_kw
            net_yuan = sum(window.slot_yuan(item, slot) for item in ITEMS)
            lost_fen = fen(window.slot_worth_yuan - net_yuan)
        yield Interval(
            first_slot=slot.slot,
            slots=1,
            award_kw=won_kw,
            baseline_kw=_as_kw(slot.baseline_mw),
            actual_kw=_as_kw(slot.load_mw),
            effective_kw=effective_kw,
            valid=_is_valid(slot),
            price=window.price,
            member_price=None,
            verdict=pool_verdict(window, slot),
            lost_fen=lost_fen,
        )


def _as_kw(mw: Fraction | None) -> Fraction | None:
    return None if mw is None else mw * KW_PER_MW


def _is_valid(slot: Slot) -> bool | None:
    """A called slot is valid if it passes, and one that stands by is valid if it draws no clawback."""
    if slot.response_mw is None:
        return None
    return slot.passed if slot.called_mw else not slot.band


def _member_intervals(shares: Shares, row: int) -> Iterator[Interval]:
    window = shares.window
    terms = shares.payees.terms[row]
    award_mw = shares.committed.share(row) * window.won_mw
    member_price = shares.member_price(terms) if terms else None
    for own in shares.member_slots(row):
        verdict = member_verdict(shares, row, own)
        is_decided = window.is_decided(own.slot)
        lost_fen = 0
        if is_decided and terms and member_price is not None:
            missed_yuan = _missed_mwh(window, own, award_mw, valid=verdict.valid) * member_price
            charges_yuan = (own.charge_yuan(ASSESSMENT) + own.charge_yuan(CLAWBACK)) * terms.member_charge
            lost_fen = fen(missed_yuan + charges_yuan)
        yield Interval(
            first_slot=own.slot.slot,
            slots=1,
            award_kw=award_mw * KW_PER_MW,
            baseline_kw=own.baseline_kw,
            actual_kw=own.load_kw,
            effective_kw=own.paid_mwh / SLOT_HOURS * KW_PER_MW if is_decided else None,
            valid=verdict.valid,
            price=window.price,
            member_price=member_price,
            verdict=verdict.words,
            lost_fen=lost_fen,
        )


def _missed_mwh(window: Window, own: MemberSlot, award_mw: Fraction, *, valid: bool | None) -> Fraction:
    """An account that did its part in an effective window missed nothing, even if others earned more by doing more."""
    if valid and window.effective:
        return Fraction(0)
    return max(award_mw * SLOT_HOURS - own.paid_mwh, Fraction(0))
