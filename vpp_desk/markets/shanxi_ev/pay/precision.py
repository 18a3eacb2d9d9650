"""The two kinds of number that a station's dividend is worked in, and why every fen is exact all the same.

A station's part of the purchase is divided by the sum of all stations' added energy. Each term of that sum is a
fraction with a denominator of its own, so the exact sum grows longer with every station, and a large pool would be
far too slow to settle in fractions.

The rules are therefore written once, for any `Arithmetic`, and a day is worked like this:

1. Every station is worked in `LONG` decimals, which have 76 digits. The columns' limits keep every figure below
   10^36, so a result is right to 30 decimal places with ten digits to spare. `trusted` rounds it to those 30.
2. So small an error can change a rounded amount only if the amount lies almost exactly on half a fen.
   `is_near_half_fen` looks for that, with a wide margin.
3. A station with such an amount is worked again in `EXACT` fractions, which decide its fen.
"""

from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass
from decimal import Context, Decimal, localcontext
from fractions import Fraction
from typing import Generic, TypeVar

from vpp_desk.core.money import Exact, scaled

Number = TypeVar("Number", Fraction, Decimal)

_LONG_CONTEXT = Context(prec=76)
_LAST_TRUSTED_PLACE = Decimal("1E-30")
_PLACES_BELOW_A_FEN = 15


@dataclass(frozen=True)
class Arithmetic(Generic[Number]):
    """A way to make numbers of one kind. The rules then use the ordinary operators on them."""

    divide: Callable[[int, int], Number]

    def of(self, value: Fraction) -> Number:
        return self.divide(value.numerator, value.denominator)


EXACT: Arithmetic[Fraction] = Arithmetic(Fraction)
LONG: Arithmetic[Decimal] = Arithmetic(_LONG_CONTEXT.divide)
"""Use it only inside `with long_decimals():`. Elsewhere the operators keep just 28 digits."""


def long_decimals() -> AbstractContextManager[Context]:
    return localcontext(_LONG_CONTEXT)


def as_long(value: Exact) -> Decimal:
    """A figure that may have been worked in either kind of number, as a long decimal."""
    if isinstance(value, Decimal):
        return value
    return LONG.divide(value.numerator, value.denominator)


def trusted(value: Decimal) -> Decimal:
    """A long decimal without the last digits, which rounding along the way may have spoilt."""
    return value.quantize(_LAST_TRUSTED_PLACE, context=_LONG_CONTEXT)


def is_near_half_fen(amount_yuan: Decimal) -> bool:
    """Whether the amount ends in exactly half a fen when it is rounded to 15 places below the fen."""
    units_per_fen = 10**_PLACES_BELOW_A_FEN
    units = scaled(amount_yuan, 2 + _PLACES_BELOW_A_FEN)
    return units % units_per_fen == units_per_fen // 2
