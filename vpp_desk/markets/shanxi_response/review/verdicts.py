"""The judgement of a window or of one of its slots, in words."""

from fractions import Fraction
from typing import NamedTuple

from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.money import plain
from vpp_desk.markets.common.formatting import in_mw, quantity
from vpp_desk.markets.shanxi_response.pay import MemberSlot, Shares, Slot, Window
from vpp_desk.markets.shanxi_response.words import CLAWBACK

_UNMEASURED = msg("Cannot be judged: load or a baseline is missing")


class MemberVerdict(NamedTuple):
    valid: bool | None
    words: Words


def window_outcome(window: Window) -> Words:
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
        return _UNMEASURED
    if slot.called_mw:
        return _called_verdict(window, slot, completion=slot.response_mw / slot.called_mw)
    edges_mw = window.rules.band_edges_mw(slot.baseline_mw)
    off = in_mw(abs(slot.response_mw))
    if not slot.band:
        return msg("Standing by: {off} off the baseline, within {edge}", off=off, edge=in_mw(edges_mw[0]))
    return msg(
        "Standing by: {off} off the baseline, beyond {edge}; {share}% clawed back",
        off=off,
        edge=in_mw(edges_mw[slot.band - 1]),
        share=plain(window.clawback_factor(slot) * 100),
    )


def _called_verdict(window: Window, slot: Slot, completion: Fraction) -> Words:
    called = in_mw(slot.called_mw)
    done = _cut_percent(completion)
    if not slot.passed:
        mark = plain(window.rules.pass_ratio * 100)
        return msg("Fails: {done}% of {called} called, below {mark}%", done=done, called=called, mark=mark)
    if window.effective is False:
        return msg("Passes with {done}% of {called} called, but the window is not effective", done=done, called=called)
    return msg("Passes: {done}% of {called} called", done=done, called=called)


def _cut_percent(share: Fraction) -> str:
    """The figure is cut and not rounded, because 79.996% must not read as the 80% that it failed to reach."""
    return plain(Fraction(int(share * 10_000), 100))


def member_verdict(shares: Shares, row: int, own: MemberSlot) -> MemberVerdict:
    """The market judges only the whole. We measure an account against its part of the call, at the same pass mark."""
    slot = own.slot
    if own.response_kw is None:
        return MemberVerdict(None, _UNMEASURED)
    if not slot.called_mw:
        off = quantity(abs(own.response_kw), "kW", 1)
        if own.charge_yuan(CLAWBACK):
            return MemberVerdict(
                False, msg("Standing by: {off} off its baseline, adding to the pool's clawback", off=off)
            )
        return MemberVerdict(True, msg("Standing by: {off} off its baseline", off=off))
    called_kw = shares.called_kw(row, slot)
    valid = own.response_kw >= shares.window.rules.pass_ratio * called_kw
    done = quantity(own.response_kw, "kW", 1)
    due = quantity(called_kw, "kW", 1)
    if slot.passed is False:
        return MemberVerdict(valid, msg("Gave {done} of its {due}; the pool failed", done=done, due=due))
    if slot.passed and shares.window.effective is False:
        return MemberVerdict(valid, msg("Gave {done} of its {due}; the window is not effective", done=done, due=due))
    return MemberVerdict(valid, msg("Gave {done} of its {due}", done=done, due=due))
