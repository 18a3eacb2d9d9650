"""Times of day as files spell them."""

import re
from functools import lru_cache
from typing import NamedTuple

from vpp_desk.core.cells import tidy

DAY_MINUTES = 1440
DASH = r" ?(?:--?|[~—–至到]) ?"
_CLOCK = re.compile(
    r"(?P<half_before>上午|下午)? ?(?P<hour>\d\d?)(?::|时|点)(?P<minute>\d\d?)分?(?::?(?P<second>\d\d)秒?(?:\.0+)?)?"
    r" ?(?P<half_after>am|pm|上午|下午)?(?: ?\+08:?(?:00)?)?",
    re.ASCII,
)
_END_OF_DAY = re.compile(r"1900[-/]0?1[-/]0?1(?: 0?0:00(?::00)?)?|次日 ?0?0:00|1 day, 0:00:00|pt24h00m00s")
_EXCEL_DAY_ZERO = re.compile(r"^(?:1899[-/]12[-/]3[01]|1900[-/]0?1[-/]0?0) ")
_RANGE_OF_HOURS = re.compile(rf"(\d\d?)[时点]?{DASH}(\d\d?)[时点]", re.ASCII)


class Clock(NamedTuple):
    minute: int  # from the day's midnight, up to 1440
    span: int = 0  # the length of a range such as 00:00-00:15, of which `minute` is the start


def clock_text(minute: int) -> str:
    return f"{minute // 60:02d}:{minute % 60:02d}"


def range_text(start_minute: int, end_minute: int) -> str:
    return f"{clock_text(start_minute)}-{clock_text(end_minute)}"


def plain_text(text: str) -> str:
    """A cell in lower case, without the quotes that guard it from Excel and without repeated blanks."""
    return " ".join(tidy(text).lower().removeprefix("=").strip("\"'").split())


@lru_cache(8192)
def parse_clock(text: str) -> Clock | None:
    """A time of day, or a range between two."""
    text = plain_text(text)
    if _END_OF_DAY.fullmatch(text):
        return Clock(DAY_MINUTES)
    minute = _minute(_EXCEL_DAY_ZERO.sub("", text))
    return _range(text) if minute is None else Clock(minute)


def _range(text: str) -> Clock | None:
    if hours := _RANGE_OF_HOURS.fullmatch(text):
        text = f"{hours[1]}:00-{hours[2]}:00"
    ends = [_minute(part.removeprefix("次日")) for part in re.split(DASH, text.strip("[]()"))]
    if len(ends) != 2:
        return None
    start, end = ends
    if start is None or end is None or start == DAY_MINUTES:
        return None
    span = (end - start) % DAY_MINUTES
    if span % 15 == 14:  # 00:00-00:14, or 00:01-00:15
        return Clock(start - start % 15, span + 1)
    return Clock(start, span) if span else None


def _minute(text: str) -> int | None:
    """Minutes from midnight. The seconds must be 00, or 59, which is rounded up."""
    found = _CLOCK.fullmatch(text)
    if not found:
        return None
    hour = int(found["hour"])
    minute = int(found["minute"])
    second = found["second"] or "00"
    if minute > 59 or second not in ("00", "59"):
        return None
    if half := found["half_before"] or found["half_after"]:
        hour %= 12
        if half in ("pm", "下午"):
            hour += 12
    if second == "59":
        minute += 1
    from_midnight = hour * 60 + minute
    return from_midnight if from_midnight <= DAY_MINUTES else None


def compact_clock(text: str) -> Clock | None:
    """A time without its colons: 0015, or 001500."""
    if not re.fullmatch(r"[0-9]{4}(?:00)?", text):
        return None
    return parse_clock(f"{text[:2]}:{text[2:4]}")


def fraction_of_day(text: str) -> Clock | None:
    """Excel's own number for a time, if that is a whole minute."""
    minutes = float(text) * DAY_MINUTES
    return Clock(round(minutes)) if abs(minutes - round(minutes)) < 0.02 else None
