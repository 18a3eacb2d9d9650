"""Headers that run across the day: 00:15…24:00, ranges, P1…P96, T0000, 时段1."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from vpp_desk.importing.cells.clocks import DAY_MINUTES, Clock
from vpp_desk.importing.cells.labels import Label, numbered_clocks, parse_label
from vpp_desk.importing.cells.stamps import Stamp, any_stamp
from vpp_desk.importing.choices import ENDS, STARTS
from vpp_desk.importing.structure.headers import Header

_FEWEST_NUMBERED = 20
_MOST_USES_OF_A_LABEL = 12  # a text over more columns, such as 96点负荷(MW), is their name and not a point's number
_HOUR_WORDS = re.compile("(?<!第) ?[时点]$|^h?$|^[时点]")
_COUNTING_WORDS = re.compile(r"^[tv]$|第|时段|时刻|点|时|period|slot")


@dataclass(frozen=True, kw_only=True)
class Axis:
    """The columns of one quantity."""

    name: str  # what their headers say besides the time
    positions: list[int]
    clocks: list[Clock]
    days: list[date | None]
    numbered: bool = False  # the header counts the points and names no times

    @property
    def step(self) -> int:
        """The minutes from one point to the next, or 0 if there is only one."""
        if span := self.clocks[0].span:
            return span
        minutes = sorted({clock.minute for clock in self.clocks})
        return min((later - earlier for earlier, later in pairwise(minutes)), default=0)

    @property
    def labelling(self) -> str:
        """STARTS or ENDS if the columns are exactly one day's points, in order."""
        minutes = [clock.minute for clock in self.clocks]
        step = self.step
        if not step or any(self.days) or len({clock.span for clock in self.clocks}) > 1:
            return ""
        if minutes == list(range(0, DAY_MINUTES, step)):
            return STARTS
        return ENDS if minutes == list(range(step, DAY_MINUTES + 1, step)) else ""


class _PointColumn(NamedTuple):
    """A column whose header names a point of the day."""

    at: int
    label: Label
    day: date | None
    name: str  # what its header says besides the time


@lru_cache(16)
def axes_of(header: Header, some_hours: bool = False) -> list[Axis]:
    """An axis for each name that heads points of the day. `some_hours` admits a few numbered hours: 14时, 15时."""
    groups: dict[tuple[str, bool], list[_PointColumn]] = defaultdict(list)
    for column in _point_columns(header):
        is_numbered = column.label.stamp is None
        groups[column.name, is_numbered].append(column)
    axes = []
    for (name, is_numbered), columns in groups.items():
        if clocks := _clocks(columns, is_numbered, some_hours):
            positions = [column.at for column in columns]
            days = [column.day for column in columns]
            numbered = is_numbered and bool(clocks[0].span)  # T0015 is written as a number, but is a time
            axes.append(Axis(name=name, positions=positions, clocks=clocks, days=days, numbered=numbered))
    return axes


def _point_columns(header: Header) -> Iterator[_PointColumn]:
    midnights = _midnights(header)
    uses = Counter(part for parts in header.parts for part in parts)
    for at, parts in enumerate(header.parts):
        if found := _point_label(parts):
            label, labelling_part = found
        elif at in midnights:
            label = Label(Stamp(midnights[at], Clock(0)), None, "")
            labelling_part = parts[-1]
        else:
            continue
        other_parts = [part for part in parts if part != labelling_part]
        yield _PointColumn(at, label, _day_of(label, other_parts), _name_of(label, other_parts, uses))


def _point_label(parts: Sequence[str]) -> tuple[Label, str] | None:
    """A column's label and the part of its header that gave it. A time beats a number, and then the lowest row wins."""
    labels = [(label, part) for part in reversed(parts) if (label := parse_label(part))]
    timed = [(label, part) for label, part in labels if label.stamp]
    return next(iter(timed or labels), None)


def _day_of(label: Label, other_parts: list[str]) -> date | None:
    stamps = [label.stamp, *map(any_stamp, other_parts)]
    return next((stamp.day for stamp in stamps if stamp and stamp.day), None)


def _name_of(label: Label, other_parts: list[str], uses: Counter[str]) -> str:
    undated = [part for part in other_parts if not any_stamp(part)]
    words = [part for part in undated if not parse_label(part) or uses[part] > _MOST_USES_OF_A_LABEL]
    return " ".join([*words, *_COUNTING_WORDS.sub("", label.rest).split()])


def _clocks(columns: list[_PointColumn], is_numbered: bool, some_hours: bool) -> list[Clock]:
    """The time of each column. The list is empty if their numbers do not tell."""
    labels = [column.label for column in columns]
    if is_numbered:
        clocks = _numbered(labels, some_hours)
    else:
        clocks = [label.stamp.clock for label in labels if label.stamp and label.stamp.clock]
    if _ends_at_midnight(clocks) and not columns[-1].day:
        clocks[-1] = Clock(DAY_MINUTES)
    return clocks


def _ends_at_midnight(clocks: list[Clock]) -> bool:
    """Whether the last is a 00:00 that follows the day's last hour, and so means 24:00."""
    return len(clocks) > 1 and clocks[-1] == Clock(0) and clocks[-2].minute >= DAY_MINUTES - 60


def _midnights(header: Header) -> dict[int, date | None]:
    """Among headers that have a day and a time, Excel shows midnight as the bare day."""
    stamps = {at: stamp for at, parts in enumerate(header.parts) if parts and (stamp := any_stamp(parts[-1]))}
    if not any(stamp.day and stamp.clock for stamp in stamps.values()):
        return {}
    return {at: stamp.day for at, stamp in stamps.items() if not stamp.clock}


def _numbered(labels: list[Label], some_hours: bool) -> list[Clock]:
    numbers = [label.number or 0 for label in labels]
    before_last = numbers[:-1]  # the last may be midnight again
    if len(set(before_last)) < len(before_last):
        return []
    if len(numbers) >= _FEWEST_NUMBERED and (clocks := numbered_clocks(numbers)):
        return [clocks[number] for number in numbers]
    if some_hours and _are_hours(numbers, labels[0].rest):
        return [Clock(number * 60, 60) for number in numbers]
    return []


def _are_hours(numbers: list[int], words: str) -> bool:
    """14时 and a bare 14 are hours, but 第14点 and 时段14 count points."""
    worded_as_hours = _HOUR_WORDS.search(words.replace("时段", "段"))
    return max(numbers) < 24 and numbers == sorted(numbers) and bool(worded_as_hours)
