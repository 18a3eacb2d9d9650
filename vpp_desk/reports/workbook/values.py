"""What a cell can hold, how its number is formatted, and how wide it is."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from numbers import Real

from vpp_desk.core.grids import Field
from vpp_desk.core.i18n import tr

GENERAL_FORMAT = "General"

_NOT_ALLOWED_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_LONGEST_TEXT = 32767
_FORMULA_WIDTH = 12


@dataclass(frozen=True, slots=True)
class Formula:
    """This is the only way to write a live formula. Never build one from a user's text."""

    expression: str  # without the leading "="


CellValue = int | float | Decimal | str | date | Formula | None


def clean_text(text: object) -> str:
    """The text without the characters that a workbook cannot hold, cut to the length that a cell can."""
    return _NOT_ALLOWED_IN_XML.sub("", str(text))[:_LONGEST_TEXT]


def text_width(text: str) -> int:
    """The width in digits, which is the unit of column widths. A Chinese character takes two."""
    extra_bytes = len(text.encode(errors="replace")) - len(text)
    return len(text) + extra_bytes // 2


def cell_value(value: object) -> CellValue:
    """Any value as a cell holds it. This runs for every cell, so the commonest types come first."""
    if type(value) is Fraction:
        return value.numerator / value.denominator
    if type(value) is Formula or type(value) is int or value is None:
        return value
    if type(value) is str:
        return clean_text(value)
    if value != value:  # a statistic's NaN is a missing value
        return None
    if isinstance(value, (Decimal, date)):
        return value
    if isinstance(value, bool):
        return tr("Yes") if value else tr("No")
    if isinstance(value, Real):
        return float(value)
    return clean_text(value)


def number_format(field: Field | None) -> str:
    """A format cannot drop its decimal point, so a trimmed number keeps two decimals."""
    if field is None or field.places is None:
        return GENERAL_FORMAT
    always_shown = "0" * min(field.places, 2)
    decimals = always_shown.ljust(field.places, "#" if field.trim else "0")
    return f"#,##0.{decimals}".rstrip(".")


def widest(values: Sequence[CellValue], field: Field) -> int:
    """The width of a column's widest value. Every row counts, because a number that does not fit is shown as ####."""
    numbers = [value for value in values if isinstance(value, (float, int, Decimal))]
    texts = {value for value in values if isinstance(value, (str, date)) and value}
    widths = [text_width(str(text)) for text in texts]
    if numbers:
        widths.append(_widest_number(numbers, field))
    if widths:
        return max(widths)
    return _FORMULA_WIDTH if values and isinstance(values[0], Formula) else 0


def _widest_number(numbers: Sequence[float | Decimal], field: Field) -> int:
    places = field.places or 0
    if field.trim and places > 2 and all(round(number, 2) == number for number in numbers):
        places = 2
    return max(len(f"{number:,.{places}f}") for number in (min(numbers), max(numbers)))
