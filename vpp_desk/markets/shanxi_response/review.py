"""Who delivered and who strayed, quarter hour by quarter hour."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from vpp_desk.core.curves import LOAD_SCALE, MISSING
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.money import fen, plain, round_div_array
from vpp_desk.markets.common.formatting import in_mw, quantity
from vpp_desk.markets.interface.settlement import Interval, Performance
from vpp_desk.markets.shanxi_response.baseline import POINTS_PER_MW
from vpp_desk.markets.shanxi_response.month import AwardDay
from vpp_desk.markets.shanxi_response.shares import MemberSlot, Shares
from vpp_desk.markets.shanxi_response.terms import ASSESSMENT, CLAWBACK, COMPENSATION, ITEMS, SLOT_HOURS
from vpp_desk.markets.shanxi_response.window import Slot, Window

_POINTS_PER_WH = 4 * LOAD_SCALE // 1000  # of one slot


def _as_kw(mw: Fraction | None) -> Fraction | None:
    return None if mw is None else mw * 1000


def _percent(share: Fraction) -> str:
    """Cut, not rounded: 79.996% must not read as the 80% that it failed to reach."""
    return plain(Fraction(int(share * 10_000), 100))


def outcome(window: Window) -> Words:
    if not window.called:
        return msg("Not called")
    counts = {"passes": window.passes, "called": len(window.called)}
    if window.effective is None:
        return msg("Undecided: {passes} of {called} called slots pass so far", **counts)
    if window.effective:
        return msg("Effective: {passes} of {called} called slots pass", **counts)
    return msg("Not effective: {passes} of {called} called slots pass", **counts)


def pool_verdict(window: Window, slot: Slot) -> Words:
    if slot.response_mw is None or slot.baseline_mw is None:
        return msg("Cannot be judged: load or a baseline is missing")
    if slot.called_mw:
        values = {"called": in_mw(slot.called_mw), "done": _percent(slot.response_mw / slot.called_mw)}
        if not slot.passed:
            return msg(
                "Fails: {done}% of {called} called, below {mark}%", mark=plain(window.rules.pass_ratio * 100), **values
            )
        if window.effective is False:
            return msg("Passes with {done}% of {called} called, but the window is not effective", **values)
        return msg("Passes: {done}% of {called} called", **values)
    edges = window.rules.band_edges_mw(slot.baseline_mw)
    off = in_mw(abs(slot.response_mw))
    if not slot.band:
        return msg("Standing by: {off} off the baseline, within {edge}", off=off, edge=in_mw(edges[0]))
    return msg(
        "Standing by: {off} off the baseline, beyond {edge}; {share}% clawed back",
        off=off,
        edge=in_mw(edges[slot.band - 1]),
        share=plain(window.rules.factors[slot.band] * 100),
    )


def pool_intervals(window: Window) -> Iterator[Interval]:
    """The effective capacity is the one that is paid for (Art. 29)."""
    for slot in window.slots:
        measured = slot.response_mw is not None
        decided = window.decides(slot)
        lost = (1 - sum(window.multiple(item, slot) for item in ITEMS)) * window.worth if decided else 0
        yield Interval(
            slot.slot,
            1,
            window.won_mw * 1000,
            _as_kw(slot.baseline_mw),
            _as_kw(slot.load_mw),
            window.multiple(COMPENSATION, slot) * window.won_mw * 1000 if decided else None,
            (slot.passed if slot.called_mw else not slot.band) if measured else None,
            window.price,
            None,
            pool_verdict(window, slot),
            fen(lost),
        )


def member_verdict(shares: Shares, row: int, part: MemberSlot) -> tuple[bool | None, Words]:
    """The market judges only the whole. An account is measured against its part of the call, at the same mark."""
    slot = part.slot
    response = part.response_kw
    if response is None:
        return None, msg("Cannot be judged: load or a baseline is missing")
    if not slot.called_mw:
        off = quantity(abs(response), "kW", 1)
        if part.quantity(CLAWBACK):
            return False, msg("Standing by: {off} off its baseline, adding to the pool's clawback", off=off)
        return True, msg("Standing by: {off} off its baseline", off=off)
    due = shares.committed.share(row) * slot.called_mw * 1000
    values = {"done": quantity(response, "kW", 1), "due": quantity(due, "kW", 1)}
    valid = response >= shares.window.rules.pass_ratio * due
    if slot.passed is False:
        return valid, msg("Gave {done} of its {due}; the pool failed", **values)
    if slot.passed and shares.window.effective is False:
        return valid, msg("Gave {done} of its {due}; the window is not effective", **values)
    return valid, msg("Gave {done} of its {due}", **values)


def member_intervals(shares: Shares, row: int) -> Iterator[Interval]:
    window = shares.window
    terms = shares.payees.terms[row]
    award_mw = shares.committed.share(row) * window.won_mw
    member_price = shares.rate(COMPENSATION, terms) if terms else None
    for part in shares.of_member(row):
        slot = part.slot
        lost = Fraction(0)
        decided = window.decides(slot)
        paid_kw = part.quantity(COMPENSATION) / SLOT_HOURS * 1000 if decided else None
        valid, verdict = member_verdict(shares, row, part)
        if terms and member_price is not None and decided:
            missed_mwh = max(award_mw * SLOT_HOURS - part.quantity(COMPENSATION), Fraction(0))
            if valid and window.effective:  # what others earned by doing more is no loss of its own
                missed_mwh = Fraction(0)
            lost = (
                missed_mwh * member_price + (part.quantity(ASSESSMENT) + part.quantity(CLAWBACK)) * terms.member_charge
            )
        yield Interval(
            slot.slot,
            1,
            award_mw * 1000,
            part.baseline_kw,
            part.load_kw,
            paid_kw,
            valid,
            window.price,
            member_price,
            verdict,
            fen(lost),
        )


def _lost_fen(shares: Shares, fell_short: np.ndarray) -> np.ndarray:
    """Charges and, where it or the window fell short, what is missing from the pay for its part of the award."""
    window = shares.window
    amounts = shares.members_fen
    charges = -(amounts[ASSESSMENT] + amounts[CLAWBACK])
    if not shares.committed.total or any(slot.passed is None for slot in window.called):
        return charges
    whole = window.won_mw * window.rules.duration_hours / shares.committed.total
    full = shares.payees.amounts_fen(
        shares.committed.weights * whole.numerator, whole.denominator, lambda terms: shares.rate(COMPENSATION, terms)
    )
    return charges + np.where(fell_short | (not window.effective), np.maximum(full - amounts[COMPENSATION], 0), 0)


def performance(day: AwardDay) -> Iterator[Performance]:
    """Only called slots ask for energy, and only what is below the pass mark is short. Standing by can lose money."""
    accounts = day.payees.combination.accounts
    asked, given, short, slots, passes = (np.zeros(len(accounts), dtype=np.int64) for _ in range(5))
    measured = np.ones(len(accounts), dtype=bool)
    for shares in day.windows:
        rules = shares.window.rules
        committed = shares.committed
        for slot in shares.window.called:
            call = slot.called_mw * POINTS_PER_MW / (committed.total or 1)
            due = round_div_array(committed.weights * call.numerator, call.denominator).astype(np.int64)
            load = shares.load[:, slot.column]
            baseline = shares.baseline.points[:, slot.column]
            known = (load != MISSING) & (baseline != MISSING)
            response = rules.sign * (np.where(known, load, 0) - np.where(known, baseline, 0))
            ratio = rules.pass_ratio
            mark = round_div_array(due.astype(object) * ratio.numerator, ratio.denominator).astype(np.int64)
            measured &= known
            asked += due
            given += np.where(due > 0, np.maximum(response, 0), 0)
            short += np.clip(mark - response, 0, mark)
            slots += due > 0
            passes += (due > 0) & known & (response >= mark)
    lost = np.sum([_lost_fen(shares, short > 0) for shares in day.windows], axis=0)
    energies = (round_div_array(each, _POINTS_PER_WH).tolist() for each in (asked, given, short))
    columns = (*energies, slots.tolist(), passes.tolist(), lost.tolist(), measured.tolist())
    for account, asked_wh, given_wh, short_wh, count, valid, lost_fen, ok in zip(accounts, *columns, strict=True):
        delivered, shortfall = (given_wh, short_wh) if ok else (None, None)
        yield Performance(account, day.day, asked_wh, delivered, shortfall, count, valid, lost_fen)
