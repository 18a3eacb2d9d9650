"""A window's money divided among the members. Art. 8 asks only for fairness, so the rule is our own.

Pay follows delivery, and charges follow fault. Each slot is divided in proportion to a weight for each account:

- Paid energy that was called goes by the account's response, where that is positive.
- All other paid energy is for standby, and goes by committed capacity.
- An assessment goes by how far the account fell short of its part of the call.
- A clawback goes by how far the account strayed in the same direction as the whole.

An account's parts are added up over the window, priced under its contract, and rounded once.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from math import lcm
from typing import NamedTuple

import numpy as np

from vpp_desk.core.curves import LOAD_SCALE, MISSING, kw
from vpp_desk.core.parties import Terms
from vpp_desk.markets.common.combinations import KW_PER_MW, AccountParts
from vpp_desk.markets.common.payees import Payees
from vpp_desk.markets.shanxi_response.baseline import POINTS_PER_MW, Curves
from vpp_desk.markets.shanxi_response.pay.window import Slot, Window
from vpp_desk.markets.shanxi_response.words import ASSESSMENT, CLAWBACK, COMPENSATION, ITEMS, SLOT_HOURS, commitments

_NOTHING = Fraction(0)
_EVERYONE = slice(None)


class _Weights(NamedTuple):
    values: np.ndarray  # a Python integer for each account that was asked about
    per_mw: int  # how many of those make one MW


class _Portion(NamedTuple):
    """A slot's called energy in MWh, or its charge in yuan, that is divided by weight.

    The weights themselves are not kept, because a month of them for thousands of accounts would fill the memory.
    """

    slot: Slot
    size: Fraction
    total_weight: int


class _Division(NamedTuple):
    """Each account gets its weight × `per_weight`."""

    weights: np.ndarray
    per_weight: Fraction


class MemberSlot(NamedTuple):
    """One account's part of one slot."""

    slot: Slot
    baseline_kw: Fraction | None
    load_kw: Fraction | None
    response_kw: Fraction | None
    standby_mwh: Fraction
    parts: Mapping[str, Fraction]  # by item: called energy in MWh, or a charge in yuan, positive and before θ

    @property
    def paid_mwh(self) -> Fraction:
        called_mwh = self.parts.get(COMPENSATION)
        return called_mwh + self.standby_mwh if called_mwh else self.standby_mwh

    def charge_yuan(self, item: str) -> Fraction:
        return self.parts.get(item, _NOTHING)


class Shares:
    def __init__(
        self, window: Window, payees: Payees, *, baseline: Curves, load: np.ndarray, fitted: np.ndarray
    ) -> None:
        """`baseline`, `load` and `fitted` have a row for each of the payees and a column for each slot."""
        self.window = window
        self.payees = payees
        self.baseline = baseline
        self.load = load
        self.fitted = fitted
        self.committed = commitments(payees.combination, window.rules.direction)
        self._latest_parts: tuple[int, Sequence[Mapping[str, Fraction]]] | None = None

        self._portions: dict[str, dict[int, _Portion]] = {item: {} for item in ITEMS}  # by item and column
        called_energy = self._divide(COMPENSATION)
        self._slots_standby_mwh = [self._standby_mwh_in(slot) for slot in window.slots]
        self.standby_mwh = sum(self._slots_standby_mwh, _NOTHING)
        self.members_fen = {
            COMPENSATION: self._compensation_fen(called_energy),
            ASSESSMENT: self._charge_fen(self._divide(ASSESSMENT)),
            CLAWBACK: self._charge_fen(self._divide(CLAWBACK)),
        }

    # What is divided, and by which weights

    def _size(self, item: str, slot: Slot) -> Fraction:
        """A slot's called energy in MWh, or its charge in yuan. No more energy is called than was won."""
        if item != COMPENSATION:
            return -self.window.slot_yuan(item, slot)
        if not self.window.is_compensated(slot):
            return _NOTHING
        return min(slot.called_mw, self.window.won_mw) * SLOT_HOURS

    def _weights(self, item: str, slot: Slot, rows: slice) -> _Weights:
        """No weight is negative: an account that went the other way neither gains nor bears any of the slot."""
        if item == COMPENSATION:
            measures = self._responses(slot, rows)
        elif item == ASSESSMENT:
            measures = self._shortfalls(slot, rows)
        else:
            measures = self._deviations(slot, rows)
        return _Weights(np.maximum(measures.values, 0), measures.per_mw)

    def _responses(self, slot: Slot, rows: slice) -> _Weights:
        """Each account's response, measured as Art. 28(1) measures the whole."""
        loads = self.load[rows, slot.column].astype(object) * self.baseline.denominator
        baselines = self.baseline.numerators[rows, slot.column]
        return _Weights((loads - baselines) * self.window.rules.sign, self.baseline.denominator * POINTS_PER_MW)

    def _shortfalls(self, slot: Slot, rows: slice) -> _Weights:
        """Each account's part of the call, less its response. Both are scaled up so that they stay integers."""
        responses = self._responses(slot, rows)
        scale = self.committed.total * slot.called_mw.denominator
        parts_of_call = self.committed.weights[rows] * (slot.called_mw.numerator * responses.per_mw)
        return _Weights(parts_of_call - responses.values * scale, responses.per_mw * scale)

    def _deviations(self, slot: Slot, rows: slice) -> _Weights:
        """How far each account strayed from its baseline in the direction in which the whole did."""
        responses = self._responses(slot, rows)
        if slot.response_mw is not None and slot.response_mw < 0:
            return _Weights(-responses.values, responses.per_mw)
        return responses

    def _divide(self, item: str) -> list[_Division]:
        """Divides each slot that has any of this item, and notes its portion for the explanations.

        The weights are all 0 only in a paid slot in which nobody moved the right way. Its energy counts as standby.
        """
        if not self.committed.total:
            return []
        divisions = []
        for slot in self.window.slots:
            size = self._size(item, slot)
            if not size:
                continue
            weights = self._weights(item, slot, _EVERYONE).values
            if total_weight := int(weights.sum()):
                self._portions[item][slot.column] = _Portion(slot, size, total_weight)
                divisions.append(_Division(weights, size / total_weight))
        return divisions

    def _standby_mwh_in(self, slot: Slot) -> Fraction:
        """The slot's paid energy that no response claims."""
        if not self.window.is_compensated(slot):
            return _NOTHING
        paid_mwh = self.window.won_mw * SLOT_HOURS
        called = self._portions[COMPENSATION].get(slot.column)
        return paid_mwh - called.size if called else paid_mwh

    # Pricing the parts

    def _compensation_fen(self, called_energy: Sequence[_Division]) -> np.ndarray:
        """Each account's paid energy × the member's price."""
        if not self.committed.total:
            return np.zeros_like(self.committed.weights)
        standby_energy = _Division(self.committed.weights, self.standby_mwh / self.committed.total)
        paid_mwh = _added_up([*called_energy, standby_energy])
        return self.payees.pay_fen(paid_mwh, self.window.price)

    def _charge_fen(self, charges: Sequence[_Division]) -> np.ndarray:
        """Each account's part of the charges × θ, as a negative amount."""
        if not charges:
            return np.zeros_like(self.committed.weights)
        return self.payees.passed_on_fen(_added_up(charges), lambda terms: -terms.member_charge)

    # One account's figures, for its explanation, statement and review

    def member_price(self, terms: Terms) -> Fraction:
        return terms.member_price(self.window.price)

    def called_kw(self, row: int, slot: Slot) -> Fraction:
        """The account's part of the slot's call."""
        return self.committed.share(row) * slot.called_mw * KW_PER_MW

    def paid_mwh(self, row: int) -> Fraction:
        return self.attributed(row, COMPENSATION) + self.standby_mwh * self.committed.share(row)

    def attributed(self, row: int, item: str) -> Fraction:
        """The sum of the account's parts over the window: its called energy in MWh, or a charge in yuan before θ."""
        return sum((parts[item] for parts in self._parts_by_column(row) if item in parts), _NOTHING)

    def weights_kw(self, row: int, item: str, slot: Slot) -> tuple[Fraction, Fraction] | None:
        """The account's own weight in a slot, and all the weights together. None if the slot divides no such item."""
        portion = self._portions[item].get(slot.column)
        if portion is None:
            return None
        own = self._weights(item, slot, slice(row, row + 1))
        own_kw = Fraction(own.values[0] * KW_PER_MW, own.per_mw)
        all_kw = Fraction(portion.total_weight * KW_PER_MW, own.per_mw)
        return own_kw, all_kw

    def member_slots(self, row: int) -> list[MemberSlot]:
        share = self.committed.share(row)
        parts = self._parts_by_column(row)
        loads = self.load[row].tolist()
        baselines = self.baseline.numerators[row]
        has_baseline = self.baseline.known[row].tolist()
        denominator = self.baseline.denominator
        per_kw = denominator * LOAD_SCALE
        sign = self.window.rules.sign
        found = []
        for column, slot in enumerate(self.window.slots):
            baseline_kw = None
            response_kw = None
            if has_baseline[column]:
                baseline_kw = Fraction(baselines[column], per_kw)
                if loads[column] != MISSING:
                    response_kw = Fraction(sign * (loads[column] * denominator - baselines[column]), per_kw)
            found.append(
                MemberSlot(
                    slot=slot,
                    baseline_kw=baseline_kw,
                    load_kw=kw(loads[column]),
                    response_kw=response_kw,
                    standby_mwh=self._slots_standby_mwh[column] * share,
                    parts=parts[column],
                )
            )
        return found

    def _parts_by_column(self, row: int) -> Sequence[Mapping[str, Fraction]]:
        """The latest account's parts are kept, because its statement asks for them line after line."""
        latest = self._latest_parts
        if latest and latest[0] == row:
            return latest[1]
        parts: list[dict[str, Fraction]] = [{} for _ in self.window.slots]
        for item, portions in self._portions.items():
            for column, portion in portions.items():
                weight = self._weights(item, portion.slot, slice(row, row + 1)).values[0]
                numerator, denominator = portion.size.as_integer_ratio()
                parts[column][item] = Fraction(numerator * weight, denominator * portion.total_weight)
        self._latest_parts = (row, parts)
        return parts


def _added_up(divisions: Sequence[_Division]) -> AccountParts:
    """Each account's parts of all these divisions together, over one denominator."""
    denominator = lcm(*(each.per_weight.denominator for each in divisions))
    numerators = [each.weights * int(each.per_weight * denominator) for each in divisions]
    return AccountParts(np.sum(numerators, axis=0), denominator)
