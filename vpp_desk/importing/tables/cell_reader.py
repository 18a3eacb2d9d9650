"""A file's cell to a column's stored value, with the tolerance that only a file needs: units, date orders, marks."""

import re
from fractions import Fraction
from typing import NamedTuple

from vpp_desk.core.cells import BadCell, is_no_value, number_in, parse, tidy, unguarded, within_limits
from vpp_desk.core.clock import month_of
from vpp_desk.core.columns import Column, Kind, Stored
from vpp_desk.core.i18n import Words, msg
from vpp_desk.importing.cells.stamps import any_stamp, parse_clock
from vpp_desk.importing.cells.units import Unit, parse_unit
from vpp_desk.importing.structure.asides import is_total
from vpp_desk.importing.structure.dates import Dates

_WITH_UNIT = re.compile(r"([-+0-9.,]+) ?([^-+0-9.,].*)")


class Cell(NamedTuple):
    value: Stored = None
    error: Words = ""
    warning: Words = ""


class CellReader:
    def __init__(self, table_key: tuple[str, ...], dates: Dates, shows_formats: bool) -> None:
        self._key = table_key
        self._dates = dates
        self._shows_formats = shows_formats

    def read(self, column: Column, text: str, unit: Unit | None, wanted_unit: str) -> Cell:
        """`unit` is the header's, and `wanted_unit` the one that the value is stored in."""
        plain = tidy(text)
        is_free_text = column.kind is Kind.TEXT and (column.required or column.id not in self._key)
        if not is_free_text and is_no_value(plain):
            text = plain = ""
        try:
            if plain and column.kind is Kind.NUMBER:
                return self._number(column, plain, unit, wanted_unit)
            value = column.store(parse(column, self._plainer(column, text, plain)))
        except BadCell as bad:
            return Cell(error=bad.cause)
        if column.kind is Kind.TEXT and re.fullmatch(r"\d\.\d+E\+\d\d", plain):
            return Cell(value, warning=msg("Excel may have lost the digits of “{text}”", text=plain))
        return Cell("" if value is None and column.id in self._key else value)

    def _plainer(self, column: Column, text: str, plain: str) -> str:
        """The spellings that `parse` does not know, in one that it does."""
        if column.kind is Kind.TEXT:
            return unguarded(plain) if plain.startswith('="') else text
        if column.kind is Kind.ACCOUNT:
            if is_total(plain):
                raise BadCell(msg("“{text}” cannot be an account number", text=text))
            return text
        if column.kind is Kind.DAY and (stamp := self._dates.stamp(plain)) and stamp.day:
            return str(stamp.day) if not stamp.clock or not stamp.clock.minute or "23:59" in plain else text
        if column.kind is Kind.MONTH and re.search("[a-z]{3}|^[0-9]{5}$|[-/.].*[-/.]", plain.lower()):
            stamp = any_stamp(f"1-{plain}" if plain[0].isalpha() else plain, serials=True)
            return month_of(stamp.day) if stamp and stamp.day and stamp.day.day == 1 else text
        if column.kind in (Kind.HOUR, Kind.TIME) and (clock := parse_clock(plain)):
            ends = (clock.minute, clock.minute + clock.span) if clock.span else (clock.minute,)
            return "-".join(f"{minute // 60:02d}:{minute % 60:02d}" for minute in ends)
        return unguarded(plain)

    def _number(self, column: Column, text: str, unit: Unit | None, wanted_unit: str) -> Cell:
        text = re.sub("^(?:交流|AC) ?", "", text) if wanted_unit == "kV" else text
        number = number_in(text)
        own = None
        if number is None and (found := _WITH_UNIT.fullmatch(text)) and (own := parse_unit(found[2])):
            number = number_in(found[1])
        if number is None:
            raise BadCell(msg("“{text}” is not a number", text=text))
        value = Fraction(number)
        unit = own or unit
        wanted = parse_unit(wanted_unit)
        if unit and (wanted or own):
            # People leave the "per kWh" or "per month" of a price unsaid.
            if not wanted or not (
                wanted.measure == unit.measure
                or wanted.measure == f"{unit.measure}·month"
                or (unit == ("yuan", 1) and wanted.measure.startswith("yuan/"))
            ):
                raise BadCell(
                    msg(
                        "The unit of “{text}” cannot be converted to {unit}", text=text, unit=wanted_unit or column.name
                    )
                )
            value *= 1 if unit.measure == "yuan" != wanted.measure else unit.size / wanted.size
        stored = column.store(within_limits(column, value))
        if wanted_unit != "%" or own or not 0 < value <= 1:
            return Cell(stored)
        if not self._shows_formats:
            raise BadCell(
                msg(
                    "“{text}” may be a cell shown as a percentage, which this format hides; save the file as xlsx",
                    text=text,
                )
            )
        cause = msg(
            "{text} was read as {text}%; if {meant}% is meant, write that", text=text, meant=f"{number.scaleb(2):f}"
        )
        return Cell(stored, warning=cause)
