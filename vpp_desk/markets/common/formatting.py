"""Figures and times as explanations, notices and verdicts print them."""

from collections.abc import Collection, Iterable
from datetime import datetime
from fractions import Fraction
from functools import lru_cache

from vpp_desk.core.clock import runs, slot_span
from vpp_desk.core.columns import unit_label
from vpp_desk.core.explanations import figure
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.money import Exact, grouped, show_fen


def clock_text(at: datetime) -> str:
    return f"{at:%Y-%m-%d %H:%M}"


def quantity(value: Exact, unit: str, places: int = 3) -> str:
    """A rounded figure with its unit, without trailing zeros."""
    return f"{trimmed(value, places)} {unit}"


def in_yuan(amount_fen: int) -> Words:
    return msg("{amount} yuan", amount=show_fen(amount_fen))


def signed(value: Exact) -> str:
    """A figure that follows a plus or minus sign, in brackets if it is negative."""
    return f"({figure(value)})" if value < 0 else figure(value)


def slots_text(slots: Iterable[int]) -> str:
    """The slots as spans, like `12:00-12:30 13:15-13:30`."""
    return " ".join(slot_span(start, end - start) for start, end in runs(slots))


def in_mw(value: Exact) -> str:
    return quantity(value, "MW")


def exact(value: Exact, unit: str) -> str:
    """A figure that has not been rounded, for a step."""
    return f"{figure(value)} {unit_label(unit)}"


def kw(value: Exact | None) -> str:
    return "—" if value is None else f"{figure(value)} kW"


def maybe(value: Exact | None, places: int = 6) -> str:
    """A figure, or a dash if it is missing."""
    return "—" if value is None else figure(value, places)


def percent(share: Exact) -> str:
    return _percent(*share.as_integer_ratio())


@lru_cache(1024)  # the same few shares are in every hour's steps
def _percent(numerator: int, denominator: int) -> str:
    return f"{figure(Fraction(100 * numerator, denominator))}%"


def added(amounts_fen: Iterable[int]) -> str:
    """The amounts written as a sum."""
    return " + ".join(map(show_fen, amounts_fen)) or "0"


def trimmed(value: Exact, places: int = 2) -> str:
    """The value rounded to at most so many decimal places, such as `1,040.1`."""
    text = grouped(value, places)
    return text.rstrip("0").rstrip(".") if places else text


def trimmed_range(values: Collection[Exact], places: int = 2) -> str:
    """The lowest and the highest value, such as `0 ~ 400`, or one figure if they read the same."""
    lowest = trimmed(min(values), places)
    highest = trimmed(max(values), places)
    return lowest if lowest == highest else f"{lowest} ~ {highest}"
