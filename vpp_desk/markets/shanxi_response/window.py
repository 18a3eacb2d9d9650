"""One day's window in one direction, judged for the operator as a whole (Art. 28–31)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from vpp_desk.core.money import fen
from vpp_desk.markets.shanxi_response.terms import ASSESSMENT, COMPENSATION, ITEMS, SLOT_HOURS, WindowRules
from vpp_desk.markets.shanxi_response.trades import Award, won_mw


@dataclass(frozen=True)
class Slot:
    """None is a figure that is missing or, for `passed` and `band`, one that does not apply."""

    column: int  # its place in the window
    slot: int
    called_mw: Fraction  # 0 if it stands by
    baseline_mw: Fraction | None
    load_mw: Fraction | None
    response_mw: Fraction | None
    passed: bool | None
    band: int | None


class Window:
    def __init__(
        self,
        rules: WindowRules,
        awards: Sequence[Award],
        calls: Mapping[int, Fraction],
        baselines_mw: Sequence[Fraction | None],
        loads_mw: Sequence[Fraction | None],
    ) -> None:
        self.rules = rules
        self.awards = awards
        self.won_mw = won_mw(awards)
        self.price = sum(award.mw * award.price for award in awards) / self.won_mw
        self.worth = self.won_mw * self.price * SLOT_HOURS
        self.slots = [
            self._judge(column, slot, calls.get(slot, Fraction(0)), baseline, load)
            for column, (slot, baseline, load) in enumerate(zip(rules.slots, baselines_mw, loads_mw, strict=True))
        ]
        self.called = [slot for slot in self.slots if slot.called_mw]
        self.passes = sum(slot.passed is True for slot in self.called)
        self.effective = self._effective()
        self.worths = {item: sum((self.multiple(item, slot) for slot in self.slots), Fraction(0)) for item in ITEMS}

    def _judge(
        self, column: int, slot: int, called: Fraction, baseline: Fraction | None, load: Fraction | None
    ) -> Slot:
        if baseline is None or load is None:
            return Slot(column, slot, called, baseline, load, None, None, None)
        response = self.rules.sign * (load - baseline)
        if called:
            return Slot(
                column, slot, called, baseline, load, response, response >= self.rules.pass_ratio * called, None
            )
        return Slot(column, slot, called, baseline, load, response, None, self.rules.band(baseline, load))

    def _effective(self) -> bool | None:
        """None while slots that cannot be measured could still decide it."""
        needed = self.rules.effective_share * len(self.called)
        if self.passes >= needed:
            return True
        return None if sum(slot.passed is not False for slot in self.called) >= needed else False

    def decides(self, slot: Slot) -> bool:
        """Whether all of the slot's amounts are known."""
        return slot.response_mw is not None and (self.effective is not None or not slot.called_mw)

    def multiple(self, item: str, slot: Slot) -> Fraction:
        """The slot's amount for an item, in slots' worths. What cannot be worked out yet counts as 0."""
        if item == COMPENSATION:
            return Fraction(not slot.called_mw or (self.effective is True and slot.passed is not None))
        if item == ASSESSMENT:
            return -Fraction(slot.passed is False and (self.rules.assesses_effective or self.effective is False))
        return -self.rules.factors[slot.band or 0]

    def pool_fen(self, item: str) -> int:
        return fen(self.worths[item] * self.worth)
