"""One day's window in one direction, judged and paid for the operator as a whole (Art. 28–31)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from vpp_desk.core.money import fen
from vpp_desk.markets.shanxi_response.pay.rules import WindowRules
from vpp_desk.markets.shanxi_response.tables import Award, total_mw
from vpp_desk.markets.shanxi_response.words import ASSESSMENT, COMPENSATION, ITEMS, SLOT_HOURS

_NOTHING = Fraction(0)
_ONE_WORTH = Fraction(1)


@dataclass(frozen=True, kw_only=True)
class Slot:
    """One quarter hour of a window. It is either called or on standby. A figure that is missing is None."""

    column: int  # its place in the window
    slot: int  # its place in the day
    called_mw: Fraction  # 0 if it is on standby
    baseline_mw: Fraction | None
    load_mw: Fraction | None
    response_mw: Fraction | None
    passed: bool | None  # only for a called slot that was measured
    band: int | None  # of clawback; only for a slot that stands by and was measured


class Window:
    """Art. 29, 30 and 31 all count in one unit: capacity won × weighted price × ¼ hour, called a slot's worth here."""

    def __init__(
        self,
        rules: WindowRules,
        *,
        awards: Sequence[Award],
        calls_mw: Mapping[int, Fraction],
        baselines_mw: Sequence[Fraction | None],
        loads_mw: Sequence[Fraction | None],
    ) -> None:
        """`calls_mw` is by slot of the day. The baselines and loads are the combination's, in the window's order."""
        self.rules = rules
        self.awards = awards
        self.won_mw = total_mw(awards)
        self.price = sum(award.mw * award.price for award in awards) / self.won_mw  # 加权均价
        self.slot_worth_yuan = self.won_mw * self.price * SLOT_HOURS

        self.slots = [
            self._judge(column, calls_mw.get(slot, _NOTHING), baselines_mw[column], loads_mw[column])
            for column, slot in enumerate(rules.slots)
        ]
        self.called = [slot for slot in self.slots if slot.called_mw]
        self.passes = sum(slot.passed is True for slot in self.called)
        self.effective = self._is_effective()
        self.total_worths = {item: sum((self.worths(item, slot) for slot in self.slots), _NOTHING) for item in ITEMS}

    def _judge(self, column: int, called_mw: Fraction, baseline_mw: Fraction | None, load_mw: Fraction | None) -> Slot:
        response_mw = None
        passed = None
        band = None
        if baseline_mw is not None and load_mw is not None:
            response_mw = self.rules.response_mw(baseline_mw, load_mw)
            if called_mw:
                completion = response_mw / called_mw  # 响应完成系数 λ (Art. 28(1))
                passed = completion >= self.rules.pass_ratio
            else:
                band = self.rules.band(baseline_mw, load_mw)
        return Slot(
            column=column,
            slot=self.rules.slots[column],
            called_mw=called_mw,
            baseline_mw=baseline_mw,
            load_mw=load_mw,
            response_mw=response_mw,
            passed=passed,
            band=band,
        )

    def _is_effective(self) -> bool | None:
        """Art. 28(2): half of the called slots must pass. It is None while unmeasured slots could still decide it."""
        needed = self.rules.effective_share * len(self.called)
        if self.passes >= needed:
            return True
        unmeasured = sum(slot.passed is None for slot in self.called)
        if self.passes + unmeasured >= needed:
            return None
        return False

    def is_decided(self, slot: Slot) -> bool:
        """Whether all of the slot's amounts are known."""
        if slot.response_mw is None:
            return False
        return not slot.called_mw or self.effective is not None

    def is_compensated(self, slot: Slot) -> bool:
        """Art. 29: a slot that stands by is paid in any window, and a called slot only in an effective one."""
        if not slot.called_mw:
            return True
        return self.effective is True and slot.passed is not None

    def is_assessed(self, slot: Slot) -> bool:
        """Art. 30: a called slot that fails is charged. A rule parameter can spare those of an effective window."""
        if slot.passed is not False:
            return False
        return self.rules.assesses_effective or self.effective is False

    def clawback_factor(self, slot: Slot) -> Fraction:
        """Art. 31: a slot that stands by gives back more of its pay the further the load strays from the baseline."""
        return _NOTHING if slot.band is None else self.rules.clawback_factors[slot.band]

    def worths(self, item: str, slot: Slot) -> Fraction:
        """The slot's amount in slots' worths, negative for a charge. What cannot be worked out yet counts as 0."""
        if item == COMPENSATION:
            return _ONE_WORTH if self.is_compensated(slot) else _NOTHING
        if item == ASSESSMENT:
            return -_ONE_WORTH if self.is_assessed(slot) else _NOTHING
        return -self.clawback_factor(slot)

    def slot_yuan(self, item: str, slot: Slot) -> Fraction:
        return self.worths(item, slot) * self.slot_worth_yuan

    def pool_fen(self, item: str) -> int:
        """The market's amount, summed over the window and then rounded."""
        return fen(self.total_worths[item] * self.slot_worth_yuan)
