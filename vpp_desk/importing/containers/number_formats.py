"""The number formats that change what a workbook's cell means: percentages, and zeros that pad an account number."""

import re
from decimal import Decimal

PERCENT = "%"
CellTexts = dict[tuple[int, int], str]  # by row and column, both from 0


def telling_format(code: str) -> str:
    """PERCENT for the code of a percentage, the zeros of one that pads a number, and "" for any other."""
    without_literals = re.sub(r'"[^"]*"|[\\_].', "", code)
    for_positive = without_literals.split(";")[0]
    if PERCENT in for_positive:
        return PERCENT
    return for_positive if re.fullmatch("0{6,}", for_positive) else ""


def as_shown(value: float, shown: str) -> str:
    """The text of a number under a format that `telling_format` gave."""
    number = f"{value:.15G}"
    if shown == PERCENT:
        return f"{Decimal(number).scaleb(2):f}%"
    return number.zfill(len(shown))
