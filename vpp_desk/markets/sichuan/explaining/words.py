"""Figures as steps print them."""

from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache

from vpp_desk.core.explanations import Section, figure
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.money import Exact, show_fen

Explained = tuple[int, list[Section]]
"""The amount in fen, and how it came about."""


def kw(value: Exact | None) -> str:
    return "—" if value is None else f"{figure(value)} kW"


def maybe(value: Exact | None, places: int = 6) -> str:
    return "—" if value is None else figure(value, places)


def term(value: Exact | None) -> str:
    """As part of a sum or a difference."""
    return f"({maybe(value)})" if value is not None and value < 0 else maybe(value)


def percent(share: Exact) -> str:
    return _percent(*share.as_integer_ratio())


@lru_cache(1024)  # the same few shares are in every hour's steps
def _percent(numerator: int, denominator: int) -> str:
    return f"{figure(Fraction(100 * numerator, denominator))}%"


def in_yuan(amount_fen: int) -> Words:
    return msg("{amount} yuan", amount=show_fen(amount_fen))


def added(amounts_fen: Iterable[int]) -> str:
    return " + ".join(map(show_fen, amounts_fen)) or "0"
