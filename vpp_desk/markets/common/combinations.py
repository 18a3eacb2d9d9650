"""For markets that judge the operator as one unit: the accounts it stands for on a day, and paying each its part."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from fractions import Fraction
from functools import cached_property

import numpy as np

from vpp_desk.core.columns import Row
from vpp_desk.core.findings import Place
from vpp_desk.core.i18n import msg
from vpp_desk.core.ledger import OPERATOR_PARTY, Line, Unsettled
from vpp_desk.core.money import Exact, round_div, round_div_array
from vpp_desk.core.parties import Terms
from vpp_desk.core.portfolio_tables import COMBINATIONS
from vpp_desk.core.source import Source
from vpp_desk.markets.common.contracts import contract_cause
from vpp_desk.markets.common.margins import pool_break_even

_PER_MW = 10**9  # stored units of a kW column


@dataclass(frozen=True, eq=False)
class Commitments:
    """What each account of a combination has committed in one direction."""

    weights: np.ndarray  # Python integers, in stored units

    @cached_property
    def total(self) -> int:
        return int(self.weights.sum())

    @property
    def total_mw(self) -> Fraction:
        return Fraction(self.total, _PER_MW)

    def kw(self, row: int) -> Fraction:
        return Fraction(self.weights[row] * 1000, _PER_MW)

    def share(self, row: int) -> Fraction:
        return Fraction(self.weights[row], self.total or 1)


@dataclass(frozen=True, eq=False)
class Combination:
    accounts: Sequence[str]
    up: Commitments
    down: Commitments

    @classmethod
    def of(cls, rows: Sequence[Row]) -> "Combination":
        """From typed rows of the combinations table."""
        rows = sorted(rows, key=lambda row: row["account"])
        store = COMBINATIONS.by_id["committed_kw"].store
        up = [row["committed_kw"] for row in rows]
        down = [
            row["committed_kw"] if row.get("committed_down_kw") is None else row["committed_down_kw"] for row in rows
        ]
        sides = (Commitments(np.array([store(kw) for kw in side], dtype=object)) for side in (up, down))
        return cls([row["account"] for row in rows], *sides)

    @cached_property
    def row_of(self) -> dict[str, int]:
        return {account: row for row, account in enumerate(self.accounts)}

    def same_as(self, other: "Combination") -> bool:
        pairs = ((self.up, other.up), (self.down, other.down))
        return self.accounts == other.accounts and all(np.array_equal(a.weights, b.weights) for a, b in pairs)


class Combinations:
    """One market's combinations. Days between two changes share one object."""

    def __init__(self, source: Source, market: str) -> None:
        self.rows = source.rows(COMBINATIONS, market=market)
        ends = {row["end"] + timedelta(1) for row in self.rows if row["end"] < date.max}
        self._changes = sorted({row["start"] for row in self.rows} | ends)
        self._known: dict[int, Combination] = {}

    def on(self, day: date) -> Combination:
        """It has no accounts if none was declared."""
        stretch = bisect_right(self._changes, day)
        if stretch not in self._known:
            self._known[stretch] = Combination.of([row for row in self.rows if row["start"] <= day <= row["end"]])
        return self._known[stretch]

    def first_change(self, first: date, last: date) -> date | None:
        """The first of these days on which the accounts or their capacities differ from the first day's."""
        inside = (day for day in self._changes if first < day <= last)
        return next((day for day in inside if not self.on(day).same_as(self.on(first))), None)

    def latest_before(self, day: date) -> Combination:
        ends = [min(row["end"], day - timedelta(1)) for row in self.rows if row["start"] < day]
        return self.on(max(ends)) if ends else Combination.of([])


def gain(terms: Terms) -> Fraction:
    """α as it applies: a fixed price shares nothing, whatever the contract's cell holds."""
    return terms.member_gain if terms.package == "floor_share" else Fraction(0)


class Payees:
    """A combination's accounts with their terms on one day."""

    def __init__(self, source: Source, market: str, combination: Combination, day: date) -> None:
        self.combination = combination
        self.day = day
        contracts = source.contracts(market)
        self._contracts = [contracts.on(account, day) for account in combination.accounts]
        self.terms = [each.terms if each and not each.terms.lacks_price else None for each in self._contracts]
        distinct = {id(terms): terms for terms in self.terms}  # by identity: hashing fractions is slow
        kinds = {key: kind for kind, key in enumerate(distinct)}
        self._distinct = list(distinct.values())
        self._kinds = np.array([kinds[id(terms)] for terms in self.terms], dtype=np.intp)

    @property
    def complete(self) -> bool:
        return bool(self.terms) and all(terms is not None for terms in self._distinct)

    def causes(self, *needed: Commitments) -> Iterator[Unsettled]:
        """What keeps the day from being shared out by these commitments."""
        day = self.day.isoformat()
        place = Place("bids", COMBINATIONS.name, self.day)
        if not self.terms:
            yield Unsettled(day, "", msg("No combination is declared for this day"), place)
            return
        if not all(each.total for each in needed):
            yield Unsettled(day, "", msg("The combination has committed no capacity to what was awarded"), place)
        for account, contract in () if self.complete else zip(self.combination.accounts, self._contracts, strict=True):
            if cause := contract_cause(contract, account, self.day):
                yield cause

    def amounts_fen(self, numerators: np.ndarray, denominator: int, rate: Callable[[Terms], Fraction]) -> np.ndarray:
        """Each account's quantity × its rate in yuan, rounded once; 0 for an account without usable terms."""
        rates = [Fraction(0) if terms is None else rate(terms) for terms in self._distinct]
        above = np.array([each.numerator * 100 for each in rates], dtype=object)[self._kinds]
        below = np.array([each.denominator * denominator for each in rates], dtype=object)[self._kinds]
        return round_div_array(numerators * above, below)

    def break_even(self, committed: Commitments) -> Fraction | None:
        """The lowest market price at which the members are paid no more than the market pays; None if there is none."""
        if not self.complete or not committed.total:
            return None
        weights = np.zeros(len(self._distinct), dtype=object)
        np.add.at(weights, self._kinds, committed.weights)
        by_terms: dict[Terms, Fraction] = defaultdict(Fraction)
        for terms, weight in zip(self._distinct, weights, strict=True):
            if terms and weight:
                by_terms[terms] += weight
        return pool_break_even(by_terms)

    def lines(self, pool_fen: Mapping[str, int], members_fen: Mapping[str, np.ndarray]) -> Iterator[Line]:
        """By item. The operator takes the rest, which is unknown while a member's terms are."""
        day = self.day.isoformat()
        for item, amounts in members_fen.items():
            pairs = zip(self.combination.accounts, amounts.tolist(), strict=True)
            yield from (Line(account, day, item, amount) for account, amount in pairs if amount)
            if self.complete:
                yield Line(OPERATOR_PARTY, day, item, pool_fen[item] - int(amounts.sum()))


PAYER = msg("The market settles with the operator as one unit, and the operator pays the member under their contract.")


def part_kw(committed: Commitments, whole_mw: Exact) -> list[str]:
    """Each account's part of a capacity, for a notice."""
    above, below = (Fraction(whole_mw) * 1000 / (committed.total or 1)).as_integer_ratio()
    return [f"{round_div(weight * above, below):,}" for weight in committed.weights]
