"""A load sheet's rows to exact values that know their meter and time."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cache, cached_property
from itertools import cycle
from math import lcm
from typing import Any

import numpy as np

from vpp_desk.core.cells import BadCell, is_no_value, number_in, parse, tidy, unguarded
from vpp_desk.core.columns import ACCOUNT
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.progress import Progress
from vpp_desk.importing import limits
from vpp_desk.importing.cells.numbers import with_room
from vpp_desk.importing.cells.stamps import Clock, numbered_clocks, parse_label
from vpp_desk.importing.cells.units import ENERGY, READING
from vpp_desk.importing.choices import Choices
from vpp_desk.importing.containers.sheets import Block, Coded, Sheet, Wanted
from vpp_desk.importing.load.names import NOT_COUNTED, Rank, other_quantity_in, quantity
from vpp_desk.importing.load.plan import Plan
from vpp_desk.importing.problems import Problems, misfit, some
from vpp_desk.importing.structure.asides import Asides, filled_down, is_total
from vpp_desk.importing.structure.dates import Dates
from vpp_desk.importing.structure.headers import Facts, key
from vpp_desk.importing.structure.understanding import Understanding

_NO_VALUE_MARKS = (-9999, -99999)
_ROWS = np.s_[:, None]
_COLUMNS = np.s_[None, :]


@dataclass
class Piece:
    """A block of values, in kW or kWh × `denominator`. The other arrays broadcast against them."""

    values: np.ndarray
    present: np.ndarray
    denominator: int
    meter: np.ndarray  # an index into `Scan.meters`
    day: np.ndarray  # an ordinal
    minute: np.ndarray
    span: np.ndarray  # the length of the interval that starts at `minute`; 0 for a bare time
    gear: np.ndarray  # differs where the multiplier does
    row: np.ndarray


class Scan:
    def __init__(self, sheet: Sheet, plan: Plan, choices: Choices, seen: Understanding, problems: Problems) -> None:
        self.sheet = sheet
        self.plan = plan
        self.problems = problems
        self.header = plan.layout.header
        self.roles = plan.layout.roles
        self.meters: dict[tuple[str, str], int] = {}  # by account and meter
        self._dates = Dates(
            sheet, self.header, [self.roles[r] for r in ("day", "time") if r in self.roles], choices, seen
        )
        used = Facts(plan.account, plan.day, plan.scale.unit, plan.multiplier or Decimal(1), self.header.facts.meter)
        watch = [name for name in ("account", "day", "unit", "multiplier", "meter") if name not in self.roles]
        self._asides = Asides(self.header, problems, used, watch, None if plan.kinds else self._is_foreign)
        self._uncounted: dict[str, None] = {}
        self._above = dict.fromkeys(self.roles.keys() - {"time"}, "") if choices.fill_down else {}
        self._gears: dict[Fraction, int] = {}
        self._marks: list[tuple[int, str, int]] = []
        readers: dict[str, Callable[[str], Any]] = {
            "account": _account,
            "day": self._day,
            "time": self._time,
            "meter": lambda text: unguarded(tidy(text)),
            "multiplier": _multiplier,
            "kind": self._kind,
            "unit": self._size,
        }
        self._readers = {role: cache(_caught(readers[role])) for role in self.roles}

    def pieces(self, progress: Progress) -> Iterator[Piece]:
        texts = list(dict.fromkeys([*self.roles.values(), *self.plan.qualifiers]))
        wanted = Wanted(self.header.end, self.header.width, texts, self.plan.positions)
        last_row = 0
        for block in self.sheet.blocks(wanted, progress):
            columns = {role: self._read(role, block) for role in self.roles}
            keep = self._sift(block, columns)
            if keep.any():
                last_row = block.rows[keep][-1]
                yield self._piece(block, columns, slice(None) if keep.all() else keep)
        self._asides.report(last_row)
        if self._uncounted and last_row:
            self.problems.note(
                "other-series", msg("Other quantities passed over: {names}", names=some(self._uncounted))
            )
        elif self._uncounted:
            self.problems.error("no-load", msg("There is no load here, only: {names}", names=some(self._uncounted)))
        if self._marks:
            cause = msg(
                "{count} values of -9999 or -99999, a meter system's mark for no value, were taken as missing",
                count=sum(count for _, _, count in self._marks),
            )
            self.problems.warn("no-value-mark", cause, *self._marks[0][:2])

    def _is_foreign(self, title: str) -> bool:
        named = READING if quantity(title).rank is Rank.READING else ENERGY if "电量" in title else ""
        return bool(other_quantity_in(title)) or named not in ("", self.plan.scale.measure)

    def _not_counted(self, block: Block) -> np.ndarray:
        """Rows of a check meter, of reverse flow, of one phase, or of the total of an account's meters."""
        tests: list[tuple[int, Callable[[str], object]]] = [(at, NOT_COUNTED.fullmatch) for at in self.plan.qualifiers]
        tests += [(at, is_total) for role, at in self.roles.items() if role == "meter"]
        found = np.zeros(len(block.rows), bool)
        for at, test in tests:
            codes, texts = block.text[at]
            hits = np.array([bool(test(key(text))) for text in texts], bool)
            self._uncounted |= {texts[index]: None for index in np.flatnonzero(hits).tolist()}
            found |= hits[codes]
        return found

    def _read(self, role: str, block: Block) -> tuple[Coded, list[Any]]:
        column = block.text[self.roles[role]]
        if role in self._above and len(column.codes):
            column = filled_down(column, self._above[role])
            self._above[role] = column.texts[column.codes[-1]]
        return column, [self._readers[role](text) for text in column.texts]

    def _day(self, text: str) -> int:
        stamp = self._dates.stamp(text)
        if not stamp or not stamp.day:
            raise _bad(text, msg("“{text}” is not a day; write it like 2026-07-15", text=text))
        return stamp.day.toordinal()

    @cached_property
    def _numbered(self) -> dict[str, Clock]:
        """For a column of 1…96, P1…P96 or 0015…2400."""
        if self.plan.layout.mostly(self.roles["time"], self._dates.stamp):
            return {}
        texts = self.sheet.distinct(self.header.end, self.header.width, self.roles["time"])
        numbers = {text: label.number for text in texts if (label := parse_label(text)) and label.number is not None}
        clocks = numbered_clocks(numbers.values()) if numbers else None
        return {text: clocks[number] for text, number in numbers.items()} if clocks else {}

    def _time(self, text: str) -> tuple[int, int, int]:
        """The day (0 if it names none), minute and span."""
        if clock := self._numbered.get(text):
            return 0, *clock
        stamp = self._dates.stamp(text)
        if not stamp and (label := parse_label(text)):
            stamp = label.stamp
        has_day = "day" in self.roles or self.plan.day or self.plan.days
        if not stamp or not (stamp.day or has_day):
            raise _bad(text, msg("“{text}” is not a time of day", text=text))
        return stamp.day.toordinal() if stamp.day else 0, *(stamp.clock or Clock(0))

    def _kind(self, text: str) -> bool:
        if self.plan.kinds and text not in self.plan.kinds:
            raise _bad(text, msg("This is required"))
        return self.plan.kinds.get(text, True)

    def _size(self, text: str) -> Fraction:
        """0 for a row of another quantity."""
        if self.plan.scale.row_sizes and text not in self.plan.scale.row_sizes:
            raise _bad(text, msg("“{text}” is not a unit of load", text=text))
        return self.plan.scale.row_sizes.get(text, Fraction(1))

    def _sift(self, block: Block, columns: dict[str, tuple[Coded, list[Any]]]) -> np.ndarray:
        """Which rows are load. Each of the others is excused, or reported."""

        def where(role: str, test: Callable[[Any], object]) -> np.ndarray:
            column, values = columns[role]
            return np.array([bool(test(value)) for value in values], bool)[column.codes]

        other = self._not_counted(block)
        odd = np.zeros(len(block.rows), bool)
        for role in columns:
            odd |= where(role, lambda value: isinstance(value, BadCell))
            if role in ("kind", "unit"):
                other |= where(role, lambda value: not value)
        words: dict[int, list[tuple[int, str]]] = {}
        for (index, at), word in block.numbers.words.items():
            words.setdefault(index, []).append((self.plan.positions[at], word))
        odd[[*words, *block.misfits]] = True
        self._find_short_rows(block, ~odd & ~other)
        if not self.roles.keys() & {"account", "day", "time"}:  # nothing in a row but its label tells it from a total
            odd |= np.array([any(map(is_total, block.cells(i)[:3])) for i in range(len(odd))], bool)
        keys = [self.roles[role] for role in ("account", "day", "time") if role in self.roles]
        for index in np.flatnonzero(odd & ~other).tolist():
            row = int(block.rows[index])
            if self.problems.full or self._asides.excuses(row, block.cells(index), keys):
                continue
            if index in block.misfits:
                self.problems.error("misfit", self._misfit(block.misfits[index]), row)
                continue
            for role, (column, values) in columns.items():
                if isinstance(bad := values[column.codes[index]], BadCell):
                    label = self.header.labels[self.roles[role]]
                    text = column.texts[column.codes[index]]
                    self.problems.error("bad-cell" if tidy(text) else "ask-fill_down", bad.cause, row, label, text)
            for at, word in words.get(index, ()):
                self.problems.error(
                    "bad-cell", msg("“{text}” is not a number", text=word), row, self.header.labels[at], word
                )
            if not self.problems.failed:
                self.problems.error("bad-row", msg("This row is neither data nor a total"), row)
        return ~odd & ~other

    def _find_short_rows(self, block: Block, sound: np.ndarray) -> None:
        """24 or 48 values and then nothing: coarser data under a finer header, which a spreadsheet pads with blanks."""
        present = block.numbers.present
        positions = self.plan.positions
        if not self.plan.axis or not self.plan.axis.labelling:
            return
        gapped = np.flatnonzero(sound & ~present[:, -1])
        for count in (n for n in (24, 48, 96) if n < len(positions)):
            for index in gapped[present[gapped, :count].all(axis=1) & ~present[gapped, count:].any(axis=1)].tolist():
                cells = block.cells(index)
                if not any(cells[at].strip() for at in positions[count:]):
                    cause = msg(
                        "This row has {count} points and then blanks, but the header has {expected}; "
                        "if the rest are really missing, fill them with “-”",
                        count=count,
                        expected=len(positions),
                    )
                    # A text file has said by its separators that the cells are there.
                    (self.problems.warn if self.sheet.ragged else self.problems.error)(
                        "misfit", cause, block.rows[index]
                    )

    def _misfit(self, cells: int) -> Words:
        if not self.plan.axis:
            return misfit(cells, self.header.width)
        points = len(self.plan.positions)
        last = self.plan.positions[-1] + 1
        count = cells - self.header.width + points if cells >= last else max(0, cells - last + points)
        return msg("This row has {count} points, but the header has {expected}", count=count, expected=points)

    def _piece(self, block: Block, columns: dict[str, tuple[Coded, list[Any]]], keep: Any) -> Piece:
        plan = self.plan
        numbers = block.numbers
        rows = block.rows[keep]
        codes = {role: column.codes[keep] for role, (column, _) in columns.items()}

        def sound(role: str, instead: Any) -> list[Any]:
            return [instead if isinstance(value, BadCell) else value for value in columns[role][1]]

        values = numbers.values[keep]
        present = numbers.present[keep]
        marks = [mark * 10**numbers.places for mark in _NO_VALUE_MARKS]
        if values.min() <= marks[0] and (marked := (values == marks[0]) | (values == marks[1])).any():
            index, at = np.argwhere(marked)[0]
            self._marks.append((rows[index], self.header.labels[plan.positions[at]], int(marked.sum())))
            values = np.where(marked, 0, values)
            present = present & ~marked

        factors = sound("multiplier", Fraction(1)) if "multiplier" in codes else [Fraction(plan.multiplier or 1)]
        by_row = codes.get("multiplier", np.zeros(1, int))
        gear = np.array([self._gears.setdefault(factor, len(self._gears)) for factor in factors])[by_row][_ROWS]
        values, denominator = _scaled(values, factors, by_row[_ROWS])
        if plan.multipliers:
            values, by_column = _scaled(values, plan.multipliers, np.arange(len(plan.multipliers))[_COLUMNS])
            denominator *= by_column
        if plan.scale.row_sizes:
            values, further = _scaled(values, sound("unit", Fraction(1)), codes["unit"][_ROWS])
        else:
            values, further = _scaled(values, plan.scale.sizes, np.arange(len(plan.scale.sizes))[_COLUMNS])

        day = (
            np.array(sound("day", 0))[codes["day"]][_ROWS]
            if "day" in codes
            else np.array([[plan.day.toordinal() if plan.day else 0]])
        )
        if plan.axis:
            minute, span = np.array(plan.axis.clocks).T[:, None, :]
            own = np.array([[each.toordinal() if each else 0 for each in plan.axis.days]])
        else:
            own, minute, span = np.array(sound("time", (0, 0, 0)))[codes["time"]].T[:, :, None]
            own = np.array([[each.toordinal() for each in plan.days]]) if plan.days else own
        day = np.where(own > 0, own, day) if own.any() else day
        meter = self._meters(codes, {role: values for role, (_, values) in columns.items()})
        return Piece(
            values, present, 10**numbers.places * denominator * further, meter, day, minute, span, gear, rows[_ROWS]
        )

    def _meters(self, codes: dict[str, np.ndarray], values: dict[str, list[Any]]) -> np.ndarray:
        def number(account: str, meter: str) -> int:
            return self.meters.setdefault((account, meter), len(self.meters))

        named = self.plan.meters or [""]
        if self.plan.accounts:
            across = zip(self.plan.accounts, cycle(named))
            return np.array([[number(account, meter) for account, meter in across]])
        accounts = values.get("account", [self.plan.account])
        meters = values.get("meter", named)
        one = np.zeros(1, int)
        if len(named) > 1:
            owners, inverse = np.unique(codes.get("account", one), return_inverse=True)
            return np.array([[number(accounts[owner], meter) for meter in named] for owner in owners])[inverse]
        pairs, inverse = np.unique(
            codes.get("account", one) * len(meters) + codes.get("meter", one), return_inverse=True
        )
        return np.array([number(accounts[p // len(meters)], meters[p % len(meters)]) for p in pairs.tolist()])[inverse][
            _ROWS
        ]


def _scaled(values: np.ndarray, factors: Sequence[Fraction], which: np.ndarray) -> tuple[np.ndarray, int]:
    """`values` times `factors[which]`, over the denominator that is returned."""
    denominator = lcm(*(factor.denominator for factor in factors))
    whole = [int(factor * denominator) for factor in factors]
    if set(whole) == {1}:
        return values, denominator
    values = with_room(values, max(*whole, 1))
    return values * np.array(whole, values.dtype)[which], denominator


def _caught(read: Callable[[str], Any]) -> Callable[[str], Any]:
    def reading(text: str) -> Any:
        try:
            return read(text)
        except BadCell as bad:
            return bad

    return reading


def _bad(text: str, cause: Any) -> BadCell:
    return BadCell(cause if tidy(text) else msg("This is blank; if it means “as above”, say so when importing"))


def _account(text: str) -> str:
    if not tidy(text) or is_total(text):
        raise _bad(text, msg("“{text}” cannot be an account number", text=text))
    return parse(ACCOUNT, text)


def _multiplier(text: str) -> Fraction:
    number = None if is_no_value(tidy(text)) else number_in(tidy(text))
    if number is None or not 0 < number <= limits.MULTIPLIER:
        raise _bad(text, msg("“{text}” is not a multiplier", text=text))
    return Fraction(number)
