"""A window's money divided among the members: pay follows delivery, and charges follow fault."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import lcm

import numpy as np

from vpp_desk.core.curves import kw
from vpp_desk.core.parties import Terms
from vpp_desk.markets.combinations import Payees
from vpp_desk.markets.shanxi_response.baseline import POINTS_PER_MW, Curves
from vpp_desk.markets.shanxi_response.terms import ASSESSMENT, CLAWBACK, COMPENSATION, ITEMS, SLOT_HOURS, commitments
from vpp_desk.markets.shanxi_response.window import Slot, Window

_EVERYONE = slice(None)


@dataclass(frozen=True)
class Portion:
    """Paid energy in MWh, or a charge in yuan, that is divided by one slot's weights."""

    slot: Slot
    size: Fraction
    total_weight: int


@dataclass(frozen=True)
class MemberSlot:
    """One account's part of one slot."""

    slot: Slot
    called_mwh: Fraction  # divided by delivery
    standby_mwh: Fraction  # divided by committed capacity
    charges: dict[str, Fraction]  # yuan by item, as positive amounts, before θ
    weights_kw: dict[str, tuple[Fraction, Fraction]]  # by item: its own weight, and everyone's

    def quantity(self, item: str) -> Fraction:
        return self.called_mwh + self.standby_mwh if item == COMPENSATION else self.charges.get(item, Fraction(0))


class Shares:
    def __init__(self, window: Window, payees: Payees, baseline: Curves, load: np.ndarray, fitted: np.ndarray) -> None:
        """`baseline`, `load` and `fitted` have a row for each of the payees and a column for each slot."""
        self.window, self.payees, self.baseline, self.load, self.fitted = window, payees, baseline, load, fitted
        self.committed = commitments(payees.combination, window.rules.direction)
        self._per_mw = baseline.denominator * POINTS_PER_MW
        self._portions: dict[str, dict[int, Portion]] = {item: {} for item in ITEMS}
        self._standby_mwh = [window.multiple(COMPENSATION, slot) * window.won_mw * SLOT_HOURS for slot in window.slots]
        self.members_fen = {item: self._divide(item) for item in ITEMS}

    def rate(self, item: str, terms: Terms) -> Fraction:
        """Yuan for each MWh of paid energy, or for each yuan of a charge."""
        return terms.member_price(self.window.price) if item == COMPENSATION else -terms.member_charge

    def _size(self, item: str, slot: Slot) -> Fraction:
        multiple = self.window.multiple(item, slot)
        if item == COMPENSATION:
            return multiple * min(slot.called_mw, self.window.won_mw) * SLOT_HOURS
        return -multiple * self.window.worth

    def _weights(self, item: str, slot: Slot, rows: slice) -> tuple[np.ndarray, int]:
        """Integers, and how many of them make one MW."""
        load, baseline = self.load[rows, slot.column].astype(object), self.baseline.numerators[rows, slot.column]
        response, per_mw = (load * self.baseline.denominator - baseline) * self.window.rules.sign, self._per_mw
        if item == ASSESSMENT:
            finer = self.committed.total * slot.called_mw.denominator
            due = self.committed.weights[rows] * (slot.called_mw.numerator * per_mw)
            return np.maximum(due - response * finer, 0), per_mw * finer
        if item == CLAWBACK and (slot.response_mw or 0) < 0:
            response = -response
        return np.maximum(response, 0), per_mw

    def _divide(self, item: str) -> np.ndarray:
        if not self.committed.total:
            return np.zeros(len(self.load), dtype=object)
        divided: list[tuple[Fraction, np.ndarray]] = []
        for slot in self.window.slots:
            if size := self._size(item, slot):
                weights, _ = self._weights(item, slot, _EVERYONE)
                if total := int(weights.sum()):  # 0 only for a paid slot in which nobody moved the right way
                    self._portions[item][slot.column] = Portion(slot, size, total)
                    divided.append((size / total, weights))
                    if item == COMPENSATION:
                        self._standby_mwh[slot.column] -= size
        if item == COMPENSATION:
            divided.append((sum(self._standby_mwh, Fraction(0)) / self.committed.total, self.committed.weights))
        if not divided:
            return np.zeros(len(self.load), dtype=object)
        common = lcm(*(each.denominator for each, _ in divided))
        numerators = np.sum([weights * int(each * common) for each, weights in divided], axis=0)
        return self.payees.amounts_fen(numerators, common, lambda terms: self.rate(item, terms))

    def of_member(self, row: int) -> Sequence[MemberSlot]:
        share, found = self.committed.share(row), []
        for slot in self.window.slots:
            parts, weights_kw = {}, {}
            for item, portions in self._portions.items():
                if portion := portions.get(slot.column):
                    (weight,), per_mw = self._weights(item, slot, slice(row, row + 1))
                    parts[item] = portion.size * weight / portion.total_weight
                    weights_kw[item] = Fraction(weight * 1000, per_mw), Fraction(portion.total_weight * 1000, per_mw)
            called_mwh = parts.pop(COMPENSATION, Fraction(0))
            found.append(MemberSlot(slot, called_mwh, self._standby_mwh[slot.column] * share, parts, weights_kw))
        return found

    def response_kw(self, row: int, slot: Slot) -> Fraction | None:
        load, baseline = kw(self.load[row, slot.column]), self.baseline.kw(row, slot.column)
        return None if load is None or baseline is None else self.window.rules.sign * (load - baseline)


def member_total(slots: Sequence[MemberSlot], item: str) -> Fraction:
    return sum((each.quantity(item) for each in slots), Fraction(0))
