"""The cells that say what a row of load is about: its account, day, time, meter, multiplier, kind and unit."""

from collections.abc import Callable
from datetime import date
from fractions import Fraction
from functools import cache, cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from vpp_desk.core.cells import BadCell, is_no_value, parse, tidy, unguarded
from vpp_desk.core.columns import ACCOUNT
from vpp_desk.core.i18n import Text, msg
from vpp_desk.importing.cells.clocks import Clock
from vpp_desk.importing.cells.labels import numbered_clocks, parse_label
from vpp_desk.importing.containers.sheets import Block, Coded
from vpp_desk.importing.load.decisions.multiplier import multiplier_in
from vpp_desk.importing.load.decisions.plan import Plan
from vpp_desk.importing.structure.asides import is_total
from vpp_desk.importing.structure.context import Context
from vpp_desk.importing.structure.dates import Dates
from vpp_desk.importing.structure.fill_down import FillDown


class Moment(NamedTuple):
    """What a cell of the time column says."""

    day: int  # an ordinal, or 0 if the cell names no day
    minute: int
    span: int


class KeyColumn(NamedTuple):
    """One role's column in a block."""

    cells: Coded
    values: list[Any]  # for each distinct text: what it means for this role, or a `BadCell`

    def rows_where(self, test: Callable[[Any], object]) -> np.ndarray:
        return np.array([bool(test(value)) for value in self.values], bool)[self.cells.codes]

    def values_or(self, instead: object) -> list[Any]:
        """The values with `instead` for each bad one, so that they can form an array."""
        return [instead if isinstance(value, BadCell) else value for value in self.values]

    def value_at(self, index: int) -> Any:
        return self.values[self.cells.codes[index]]

    def take(self, rows: np.ndarray | slice) -> "KeyColumn":
        return KeyColumn(Coded(self.cells.codes[rows], self.cells.texts), self.values)


class KeyReader:
    """Reads the key columns of block after block. Each distinct text is parsed once."""

    def __init__(self, plan: Plan, context: Context) -> None:
        self._plan = plan
        self._context = context
        self._dates = Dates(context, plan.header, plan.layout.positions_of("day", "time"))
        self._fill_down = {role: FillDown() for role in plan.roles if context.choices.fill_down and role != "time"}
        parsers: dict[str, Callable[[str], object]] = {
            "account": _account,
            "day": self._day,
            "time": self._time,
            "meter": _meter,
            "multiplier": _multiplier,
            "kind": self._is_wanted_kind,
            "unit": self._unit_size,
        }
        self._parsers = {role: cache(partial(_value_or_bad_cell, parsers[role])) for role in plan.roles}

    def read(self, block: Block) -> dict[str, KeyColumn]:
        """The block's key columns by role."""
        columns = {}
        for role, at in self._plan.roles.items():
            cells = block.text[at]
            if role in self._fill_down:
                cells = self._fill_down[role].fill(cells)
            columns[role] = KeyColumn(cells, list(map(self._parsers[role], cells.texts)))
        return columns

    def _day(self, text: str) -> int:
        stamp = self._dates.stamp(text)
        if not stamp or not stamp.day:
            raise _bad(text, msg("“{text}” is not a day; write it like 2026-07-15", text=text))
        return stamp.day.toordinal()

    @cached_property
    def _numbered_points(self) -> dict[str, Clock]:
        """The time of each text in a column of 1…96, P1…P96 or 0015…2400. It is empty for any other column."""
        at = self._plan.roles["time"]
        if self._plan.layout.mostly(at, self._dates.stamp):
            return {}
        texts = self._context.distinct_texts(self._plan.header, at)
        numbers = {text: label.number for text in texts if (label := parse_label(text)) and label.number is not None}
        clocks = numbered_clocks(numbers.values()) if numbers else None
        return {text: clocks[number] for text, number in numbers.items()} if clocks else {}

    def _time(self, text: str) -> Moment:
        if clock := self._numbered_points.get(text):
            return Moment(0, clock.minute, clock.span)
        stamp = self._dates.stamp(text)
        if not stamp and (label := parse_label(text)):
            stamp = label.stamp
        day_is_elsewhere = "day" in self._plan.roles or self._plan.day or self._plan.days
        if not stamp or not (stamp.day or day_is_elsewhere):
            raise _bad(text, msg("“{text}” is not a time of day", text=text))
        clock = stamp.clock or Clock(0)  # Excel shows midnight as the bare day
        return Moment(ordinal(stamp.day), clock.minute, clock.span)

    def _is_wanted_kind(self, text: str) -> bool:
        kinds = self._plan.kinds
        if kinds and text not in kinds:
            raise _bad(text, msg("This is required"))
        return kinds.get(text, True)

    def _unit_size(self, text: str) -> Fraction:
        """The size is 0 for a row of another quantity."""
        sizes = self._plan.scale.row_sizes
        if sizes and text not in sizes:
            raise _bad(text, msg("“{text}” is not a unit of load", text=text))
        return sizes.get(text, Fraction(1))


def ordinal(day: date | None) -> int:
    """A day as it is held in arrays, where 0 means none."""
    return day.toordinal() if day else 0


def _value_or_bad_cell(parser: Callable[[str], object], text: str) -> object:
    try:
        return parser(text)
    except BadCell as bad:
        return bad


def _bad(text: str, cause: Text) -> BadCell:
    return BadCell(cause if tidy(text) else msg("This is blank; if it means “as above”, say so when importing"))


def _account(text: str) -> str:
    if not tidy(text) or is_total(text):
        raise _bad(text, msg("“{text}” cannot be an account number", text=text))
    return parse(ACCOUNT, text)


def _meter(text: str) -> str:
    return unguarded(tidy(text))


def _multiplier(text: str) -> Fraction:
    plain = tidy(text)
    number = None if is_no_value(plain) else multiplier_in(plain)
    if number is None:
        raise _bad(text, msg("“{text}” is not a multiplier", text=text))
    return Fraction(number)
