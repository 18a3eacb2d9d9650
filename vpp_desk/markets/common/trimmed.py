"""Figures with their thousands grouped, without trailing zeros and without a unit."""

from collections.abc import Collection

from vpp_desk.core.money import Exact, grouped


def trimmed(value: Exact, places: int = 2) -> str:
    """The value rounded to at most so many decimal places, such as `1,040.1`."""
    text = grouped(value, places)
    return text.rstrip("0").rstrip(".") if places else text


def trimmed_range(values: Collection[Exact], places: int = 2) -> str:
    """The lowest and the highest value, such as `0 ~ 400`, or one figure if they read the same."""
    lowest = trimmed(min(values), places)
    highest = trimmed(max(values), places)
    return lowest if lowest == highest else f"{lowest} ~ {highest}"
