"""A window's money divided among the members: pay follows delivery, and charges follow fault."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import lcm
from typing import NamedTuple

import numpy as np

from vpp_desk.core.curves import MISSING, kw
from vpp_desk.core.parties import Terms
from vpp_desk.markets.common.combinations import Payees
from vpp_desk.markets.shanxi_response.baseline import POINTS_PER_MW, Curves
from vpp_desk.markets.shanxi_response.terms import ASSESSMENT, CLAWBACK, COMPENSATION, ITEMS, SLOT_HOURS, commitments
from vpp_desk.markets.shanxi_response.window import Slot, Window

_EVERYONE = slice(None)
_NOTHING = Fraction(0)


@dataclass(frozen=True)
class Portion:
    """Paid energy in MWh, or a charge in yuan, that is divided by one slot's weights."""

    slot: Slot
    size: Fraction
    total_weight: int


class MemberSlot(NamedTuple):
    """One account's part of one slot."""

    slot: Slot
    baseline_kw: Fraction | None
    load_kw: Fraction | None
    response_kw: Fraction | None
    standby_mwh: Fraction  # divided by committed capacity
    parts: Mapping[str, Fraction]  # by item: called energy in MWh, or a charge in yuan, positive and before θ

    def quantity(self, item: str) -> Fraction:
        part = self.parts.get(item, _NOTHING)
        if item != COMPENSATION:
            return part
        return part + self.standby_mwh if part else self.standby_mwh


class Shares:
    def __init__(self, window: Window, payees: Payees, baseline: Curves, load: np.ndarray, fitted: np.ndarray) -> None:
        """`baseline`, `load` and `fitted` have a row for each of the payees and a column for each slot."""
        self.window = window
        self.payees = payees
        self.baseline = baseline
        self.load = load
        self.fitted = fitted
        self.committed = commitments(payees.combination, window.rules.direction)
        self._per_mw = baseline.denominator * POINTS_PER_MW
        self._portions: dict[str, dict[int, Portion]] = {item: {} for item in ITEMS}
        self._standby_mwh = [window.multiple(COMPENSATION, slot) * window.won_mw * SLOT_HOURS for slot in window.slots]
        self._last_parts: tuple[int, Sequence[Mapping[str, Fraction]]] | None = None
        self.members_fen = {item: self._divide(item) for item in ITEMS}

    @cached_property
    def standby_mwh(self) -> Fraction:
        """The paid energy that no response claims. Known once compensation's called parts have been taken out."""
        return sum(self._standby_mwh, _NOTHING)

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
        load = self.load[rows, slot.column].astype(object)
        baseline = self.baseline.numerators[rows, slot.column]
        response = (load * self.baseline.denominator - baseline) * self.window.rules.sign
        per_mw = self._per_mw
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
            divided.append((self.standby_mwh / self.committed.total, self.committed.weights))
        if not divided:
            return np.zeros(len(self.load), dtype=object)
        common = lcm(*(each.denominator for each, _ in divided))
        numerators = np.sum([weights * int(each * common) for each, weights in divided], axis=0)
        return self.payees.amounts_fen(numerators, common, lambda terms: self.rate(item, terms))

    def _weight(self, item: str, portion: Portion, row: int) -> tuple[int, int]:
        weights, per_mw = self._weights(item, portion.slot, slice(row, row + 1))
        return weights[0], per_mw

    def weights_kw(self, row: int, item: str, slot: Slot) -> tuple[Fraction, Fraction] | None:
        """The account's own weight in a slot, and everyone's."""
        if (portion := self._portions[item].get(slot.column)) is None:
            return None
        weight, per_mw = self._weight(item, portion, row)
        return Fraction(weight * 1000, per_mw), Fraction(portion.total_weight * 1000, per_mw)

    def _parts(self, row: int) -> Sequence[Mapping[str, Fraction]]:
        """By column. The last account's are kept: its statement asks for them line after line."""
        if (held := self._last_parts) and held[0] == row:
            return held[1]
        parts: list[dict[str, Fraction]] = [{} for _ in self.window.slots]
        for item, portions in self._portions.items():
            for column, portion in portions.items():
                above, below = portion.size.as_integer_ratio()
                parts[column][item] = Fraction(
                    above * self._weight(item, portion, row)[0], below * portion.total_weight
                )
        self._last_parts = row, parts
        return parts

    def total(self, row: int, item: str) -> Fraction:
        """The account's paid energy in MWh, or its part of a charge in yuan."""
        standby = self.standby_mwh * self.committed.share(row) if item == COMPENSATION else _NOTHING
        return sum((parts[item] for parts in self._parts(row) if item in parts), standby)

    def of_member(self, row: int) -> Sequence[MemberSlot]:
        share = self.committed.share(row)
        sign = self.window.rules.sign
        found = []
        finer = self.baseline.denominator
        per_kw = self._per_mw // 1000
        columns = (self.baseline.numerators[row], self.baseline.known[row].tolist(), self.load[row].tolist())
        rows = zip(self.window.slots, self._standby_mwh, self._parts(row), *columns, strict=True)
        for slot, standby, parts, baseline, known, load in rows:
            response = Fraction(sign * (load * finer - baseline), per_kw) if known and load != MISSING else None
            baseline_kw = Fraction(baseline, per_kw) if known else None
            found.append(MemberSlot(slot, baseline_kw, kw(load), response, standby * share, parts))
        return found
