"""Headers that run across the day: 00:15…24:00, ranges, P1…P96, T0000, 时段1."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from itertools import pairwise

from vpp_desk.importing.cells.stamps import DAY_MINUTES, Clock, Label, Stamp, any_stamp, numbered_clocks, parse_label
from vpp_desk.importing.choices import ENDS, STARTS
from vpp_desk.importing.structure.headers import Header

_FEWEST_NUMBERED = 20
_COUNTING_WORDS = re.compile(r"^[tv]$|第|时段|时刻|点|时|period|slot")


@dataclass(frozen=True)
class Axis:
    """The columns of one quantity."""

    name: str  # what their headers say besides the time
    positions: list[int]
    clocks: list[Clock]
    days: list[date | None]
    numbered: bool = False

    @property
    def step(self) -> int:
        minutes = sorted({clock.minute for clock in self.clocks})
        return self.clocks[0].span or min((later - earlier for earlier, later in pairwise(minutes)), default=0)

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


@lru_cache(16)
def axes_of(header: Header, some_hours: bool = False) -> list[Axis]:
    """`some_hours` admits a few numbered hours, such as 14时 and 15时."""
    groups: dict[tuple[str, bool], list[tuple[int, Label, date | None]]] = defaultdict(list)
    midnights = _midnights(header)
    uses = Counter(part for parts in header.parts for part in parts)  # 96点负荷(MW) over many is a name, not a number
    for at, parts in enumerate(header.parts):
        labels = [(label, part) for part in reversed(parts) if (label := parse_label(part))]
        if not labels and at in midnights:
            labels = [(Label(Stamp(midnights[at], Clock(0)), None, ""), parts[-1])]
        if not labels:
            continue
        label, own = next((pair for pair in labels if pair[0].stamp), labels[0])
        stamps = {part: any_stamp(part) for part in parts if part != own}
        day = next((stamp.day for stamp in (label.stamp, *stamps.values()) if stamp and stamp.day), None)
        words = [part for part, stamp in stamps.items() if not stamp and (not parse_label(part) or uses[part] > 12)]
        name = " ".join([*words, *_COUNTING_WORDS.sub("", label.rest).split()])
        groups[name, label.stamp is None].append((at, label, day))
    axes = []
    for (name, numbered), members in groups.items():
        positions, found, days = (list(each) for each in zip(*members, strict=True))
        clocks = _numbered(found, some_hours) if numbered else [label.stamp.clock for label in found]
        if len(clocks) > 1 and not days[-1] and clocks[-1] == Clock(0) and clocks[-2].minute >= DAY_MINUTES - 60:
            clocks[-1] = Clock(DAY_MINUTES)
        if clocks:
            axes.append(Axis(name, positions, clocks, days, numbered and bool(clocks[0].span)))
    return axes


def _midnights(header: Header) -> dict[int, date | None]:
    """Among headers that have a day and a time, Excel shows midnight as the bare day."""
    stamps = {at: stamp for at, parts in enumerate(header.parts) if parts and (stamp := any_stamp(parts[-1]))}
    if not any(stamp.day and stamp.clock for stamp in stamps.values()):
        return {}
    return {at: stamp.day for at, stamp in stamps.items() if not stamp.clock}


def _numbered(labels: list[Label], some_hours: bool) -> list[Clock]:
    numbers = [label.number or 0 for label in labels]
    if len(set(numbers[:-1])) < len(numbers) - 1:
        return []
    if len(numbers) >= _FEWEST_NUMBERED and (clocks := numbered_clocks(numbers)):
        return [clocks[number] for number in numbers]
    if (
        some_hours
        and max(numbers) < 24
        and numbers == sorted(numbers)
        and re.search("(?<!第) ?[时点]$|^h?$|^[时点]", labels[0].rest.replace("时段", "段"))
    ):
        return [Clock(number * 60, 60) for number in numbers]
    return []
