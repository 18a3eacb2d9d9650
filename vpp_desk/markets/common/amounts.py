"""Quantity × price for many rows at once, exactly, with each amount rounded to the fen once.

Ten thousand rows share a few prices and a few sets of terms. Whatever follows from those is worked out in fractions
once for each distinct value, and only the last multiplication is done row by row, in integers.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Generic, TypeVar

import numpy as np

from vpp_desk.core.money import round_div_array
from vpp_desk.core.parties import Terms
from vpp_desk.markets.common.arrays import INT64_ROOM, largest_size

FEN_PER_YUAN = 100

Value = TypeVar("Value")
Other = TypeVar("Other")


@dataclass(frozen=True, eq=False)
class ByRow(Generic[Value]):
    """A value for each row, held as the few distinct values and each row's index among them."""

    distinct: Sequence[Value]
    index: np.ndarray

    @classmethod
    def of(cls, values: Sequence[Value]) -> "ByRow[Value]":
        """Values are told apart by identity, because hashing fractions is slow and equal terms are one object."""
        by_identity = {id(value): value for value in values}
        position = {identity: at for at, identity in enumerate(by_identity)}
        index = np.array([position[id(value)] for value in values], dtype=np.intp)
        return cls(list(by_identity.values()), index)

    def at(self, row: int) -> Value:
        return self.distinct[self.index[row]]

    def take(self, rows: np.ndarray) -> "ByRow[Value]":
        """The values of these rows. It turns a value for each account into one for each of the accounts' awards."""
        return ByRow(self.distinct, self.index[rows])

    def map(self, function: Callable[[Value], Other]) -> "ByRow[Other]":
        return ByRow([function(value) for value in self.distinct], self.index)

    def where(self, test: Callable[[Value], bool]) -> np.ndarray:
        """For each row, whether its value passes the test."""
        return np.array([test(value) for value in self.distinct], dtype=bool)[self.index]

    def paired_with(self, other: "ByRow[Other]") -> "ByRow[tuple[Value, Other]]":
        """Each row's two values together. Only the pairs that occur are listed."""
        width = len(other.distinct)
        codes, index = np.unique(self.index * width + other.index, return_inverse=True)
        pairs = [(self.distinct[code // width], other.distinct[code % width]) for code in codes.tolist()]
        return ByRow(pairs, index)


def member_prices(terms: ByRow[Terms | None], market_prices: ByRow[Fraction]) -> ByRow[Fraction]:
    """Each row's price under its contract. A row without usable terms gets 0, and the caller leaves it unsettled."""

    def member_price(pair: tuple[Terms | None, Fraction]) -> Fraction:
        own_terms, market_price = pair
        if own_terms is None or own_terms.lacks_price:
            return Fraction(0)
        return own_terms.member_price(market_price)

    return terms.paired_with(market_prices).map(member_price)


def amounts_fen(quantities: np.ndarray, prices_yuan: ByRow[Fraction], *, per_unit: int) -> np.ndarray:
    """Each row's quantity × its price, rounded to the fen. `per_unit` of a quantity make the unit that is priced."""
    scale = Fraction(FEN_PER_YUAN, per_unit)
    return rounded_products(quantities, prices_yuan.map(lambda price: price * scale))


def rounded_products(values: np.ndarray, factors: ByRow[Fraction]) -> np.ndarray:
    """Each row's value × its factor, rounded half away from zero.

    The work is done in int64 where every product provably fits, and otherwise in Python's integers.
    """
    if not values.size:
        return np.zeros(0, dtype=np.int64)
    numerators = [factor.numerator for factor in factors.distinct]
    denominators = [factor.denominator for factor in factors.distinct]
    largest_product = largest_size(values) * max(1, *map(abs, numerators))
    fits = largest_product < INT64_ROOM and max(denominators) < INT64_ROOM
    kind = np.int64 if fits else object
    products = values.astype(kind) * np.array(numerators, dtype=kind)[factors.index]
    rounded = round_div_array(products, np.array(denominators, dtype=kind)[factors.index])
    return rounded.astype(np.int64) if largest_size(rounded) < INT64_ROOM else rounded
