"""Labels that name a point of the day, by the clock or by number: 00:15, 功率00:15, P1, 时段1, T0000."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from vpp_desk.importing.cells.clocks import DASH, DAY_MINUTES, Clock, parse_clock, plain_text
from vpp_desk.importing.cells.stamps import Stamp, any_stamp

_CLOCK_IN_LABEL = re.compile(rf"\d\d?:\d\d(?::\d\d)?(?: ?[ap]m)?(?:{DASH}(?:次日)?\d\d?:\d\d(?::\d\d)?)?", re.ASCII)
_HOURS_IN_LABEL = re.compile(rf"[0-9]{{1,2}}[时点]?{DASH}[0-9]{{1,2}}[时点]")
_POINTS_IN_A_DAY = (24, 48, 96, 288, 1440)


class Label(NamedTuple):
    """It has either a stamp or a number."""

    stamp: Stamp | None
    number: int | None
    rest: str  # what the label says besides


@lru_cache(8192)
def parse_label(text: str) -> Label | None:
    text = plain_text(text)
    if stamp := any_stamp(text, serials=text.startswith("0.")):
        return Label(stamp, None, "") if stamp.clock else None
    if found := _CLOCK_IN_LABEL.search(text) or _HOURS_IN_LABEL.search(text):
        clock = parse_clock(found[0])
        rest = text.replace(found[0], " ").strip()
        return Label(Stamp(None, clock), None, rest) if clock else None
    return _bare_hour(text) or _numbered_label(text)


def _bare_hour(text: str) -> Label | None:
    """An hour written as 14-15."""
    found = re.fullmatch(r"([0-9]{1,2})-([0-9]{1,2})", text)
    if not found:
        return None
    start = int(found[1])
    end = int(found[2])
    if end != start + 1 or end > 24:
        return None
    return Label(Stamp(None, Clock(start * 60, 60)), None, "")


def _numbered_label(text: str) -> Label | None:
    without_step = text.replace("15min", "").replace("15分钟", "")
    found = re.fullmatch(r"([^0-9]*)([0-9]{1,4})([^0-9]*)", without_step)
    if not found:
        return None
    before, number, after = found.groups()
    return Label(None, int(number), f"{before} {after}".strip())


def numbered_clocks(numbers: Iterable[int]) -> dict[int, Clock] | None:
    """The points that P1…P96, 0…23 or T0000…T2345 stand for, or None if the numbers do not tell."""
    distinct = set(numbers)
    highest = max(distinct)
    if highest >= 100 and all(map(_is_compact_time, distinct)):
        return {number: Clock(number // 100 * 60 + number % 100) for number in distinct}
    first = 0 if 0 in distinct else 1
    count = highest - first + 1
    if 49 < count < 96:  # too many for half hours, so these are quarter hours that stop early
        count = 96
    if count not in _POINTS_IN_A_DAY:
        return None
    step = DAY_MINUTES // count
    return {number: Clock((number - first) * step, step) for number in distinct}


def _is_compact_time(number: int) -> bool:
    return number % 5 == 0 and number % 100 < 60 and number <= 2400
