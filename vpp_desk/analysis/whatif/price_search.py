"""Finding the prices at which an amount changes sign.

Prices are whole numbers of ticks. Each amount takes a settlement, so a search starts from a few sampled ticks and
looks closer only between two that differ in sign.
"""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

Amount = Callable[[int], int]
"""An amount in fen at a tick."""


class Crossing(NamedTuple):
    tick: int
    was_positive: bool


def crossings(ticks: Sequence[int], amount: Amount) -> list[Crossing]:
    """Where the amount changes sign. Merely touching zero is no crossing."""
    not_zero = [tick for tick in ticks if amount(tick)]
    return [_crossing(amount, low, high) for low, high in pairwise(not_zero) if amount(low) * amount(high) < 0]


def _crossing(amount: Amount, low: int, high: int) -> Crossing:
    was_positive = amount(low) > 0
    tick = _turning_point(amount, low, high, has_turned=lambda fen: fen <= 0 if was_positive else fen >= 0)
    return Crossing(tick, was_positive)


def negative_ranges(ticks: Sequence[int], amount: Amount) -> list[tuple[int, int]]:
    """Where the amount is negative. Each range runs between ticks at which it is not, or to an end of all ticks."""
    ranges = []
    start = ticks[0]
    for low, high in pairwise(ticks):
        if amount(low) >= 0 and amount(high) < 0:
            first_negative = _turning_point(amount, low, high, has_turned=lambda fen: fen < 0)
            start = first_negative - 1
        elif amount(low) < 0 and amount(high) >= 0:
            end = _turning_point(amount, low, high, has_turned=lambda fen: fen >= 0)
            ranges.append((start, end))
    if amount(ticks[-1]) < 0:
        ranges.append((start, ticks[-1]))
    return ranges


def _turning_point(amount: Amount, low: int, high: int, has_turned: Callable[[int], bool]) -> int:
    """The first tick after `low` whose amount has turned. It is nearly always where a straight line meets zero."""
    guess = low - amount(low) * (low - high) // (amount(low) - amount(high))
    for tick in (guess, guess - 1, guess + 1):
        if not low < tick < high:
            continue
        if has_turned(amount(tick)):
            high = tick
        else:
            low = tick
    between = range(low + 1, high)
    return between.start + bisect_left(between, True, key=lambda tick: has_turned(amount(tick)))
