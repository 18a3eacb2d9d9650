"""Figures as steps print them."""

from vpp_desk.core.explanations import Section
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.money import Exact, show_fen
from vpp_desk.markets.common.formatting import maybe

Explained = tuple[int, list[Section]]
"""The amount in fen, and how it came about."""


def term(value: Exact | None) -> str:
    """As part of a sum or a difference."""
    return f"({maybe(value)})" if value is not None and value < 0 else maybe(value)


def in_yuan(amount_fen: int) -> Words:
    return msg("{amount} yuan", amount=show_fen(amount_fen))
