"""The accounts that the operator stands for on a day, in a market that judges the operator as one unit."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from vpp_desk.core.i18n import msg
from vpp_desk.core.money import Exact, round_div_array, rounded
from vpp_desk.core.portfolio_tables import COMBINATIONS
from vpp_desk.core.source import Source
from vpp_desk.core.typed_rows import as_records

PAYER = msg("The market settles with the operator as one unit, and the operator pays the member under their contract.")

KW_PER_MW = 1000

_COMMITTED_KW = COMBINATIONS.by_id["committed_kw"]
_WEIGHT_PER_KW = 10**_COMMITTED_KW.places
_ONE_DAY = timedelta(1)


@dataclass(frozen=True, kw_only=True, slots=True)
class AccountCommitment:
    """A row of the combinations table. A proposed row has no days yet."""

    account: str
    committed_kw: Decimal
    committed_down_kw: Decimal | None = None
    start: date = date.min
    end: date = date.max

    @property
    def down_kw(self) -> Decimal:
        """A blank means the same capacity in both directions."""
        return self.committed_kw if self.committed_down_kw is None else self.committed_down_kw


class AccountParts(NamedTuple):
    """An exact quantity for each account of a combination: its numerator ÷ the denominator that all share."""

    numerators: np.ndarray  # Python integers
    denominator: int

    def rounded(self) -> np.ndarray:
        return round_div_array(self.numerators, self.denominator)


@dataclass(frozen=True, eq=False)
class Commitments:
    """What each account of a combination has committed in one direction."""

    weights: np.ndarray  # Python integers, as the table stores kW

    @classmethod
    def of(cls, capacities_kw: Iterable[Decimal]) -> "Commitments":
        return cls(np.array([_COMMITTED_KW.store(kw) for kw in capacities_kw], dtype=object))

    @cached_property
    def total(self) -> int:
        return int(self.weights.sum())

    @property
    def total_mw(self) -> Fraction:
        return Fraction(self.total, _WEIGHT_PER_KW * KW_PER_MW)

    def kw(self, row: int) -> Fraction:
        return Fraction(self.weights[row], _WEIGHT_PER_KW)

    def typed_kw(self, row: int) -> Decimal:
        """The same figure as `kw`, in the form that a cell of the table holds."""
        return rounded(self.kw(row), _COMMITTED_KW.places)

    def share(self, row: int) -> Fraction:
        """The account's part of the total. It is 0 where nothing is committed at all."""
        return Fraction(self.weights[row], self.total or 1)

    def divide(self, whole: Exact) -> AccountParts:
        """`whole` divided among the accounts in proportion to what they have committed."""
        per_weight = Fraction(whole) / (self.total or 1)
        return AccountParts(self.weights * per_weight.numerator, per_weight.denominator)

    def same_as(self, other: "Commitments") -> bool:
        return np.array_equal(self.weights, other.weights)


@dataclass(frozen=True, eq=False)
class Combination:
    """Accounts in the order of their numbers. An account's place in that order is its row in every array."""

    accounts: Sequence[str]
    up: Commitments
    down: Commitments

    @classmethod
    def of(cls, commitments: Iterable[AccountCommitment]) -> "Combination":
        ordered = sorted(commitments, key=attrgetter("account"))
        return cls(
            accounts=[each.account for each in ordered],
            up=Commitments.of(each.committed_kw for each in ordered),
            down=Commitments.of(each.down_kw for each in ordered),
        )

    @cached_property
    def row_of(self) -> dict[str, int]:
        return {account: row for row, account in enumerate(self.accounts)}

    def same_as(self, other: "Combination") -> bool:
        return self.accounts == other.accounts and self.up.same_as(other.up) and self.down.same_as(other.down)


class Combinations:
    """One market's combinations. All the days between two changes share one object."""

    def __init__(self, source: Source, market: str) -> None:
        self._declared = as_records(AccountCommitment, source.rows(COMBINATIONS, market=market))
        starts = {each.start for each in self._declared}
        ends = {each.end for each in self._declared}
        days_after_ends = {end + _ONE_DAY for end in ends if end < date.max}
        self._change_days = sorted(starts | days_after_ends)
        self._by_stretch: dict[int, Combination] = {}

    def on(self, day: date) -> Combination:
        """The day's combination, which has no accounts if none was declared."""
        stretch = bisect_right(self._change_days, day)
        if stretch not in self._by_stretch:
            in_force = [each for each in self._declared if each.start <= day <= each.end]
            self._by_stretch[stretch] = Combination.of(in_force)
        return self._by_stretch[stretch]

    def first_change(self, first: date, last: date) -> date | None:
        """The first of these days on which the accounts or their capacities differ from the first day's."""
        for day in self._change_days:
            if first < day <= last and not self.on(day).same_as(self.on(first)):
                return day
        return None

    def latest_before(self, day: date) -> Combination:
        """The combination of the last day before `day` that had one."""
        ends = [each.end for each in self._declared if each.start < day]
        if not ends:
            return Combination.of([])
        return self.on(min(max(ends), day - _ONE_DAY))


def parts_in_kw(committed: Commitments, whole_mw: Exact) -> list[str]:
    """Each account's part of a capacity in whole kW, as a notice prints it."""
    parts_kw = committed.divide(Fraction(whole_mw) * KW_PER_MW).rounded()
    return [f"{kw:,}" for kw in parts_kw]
