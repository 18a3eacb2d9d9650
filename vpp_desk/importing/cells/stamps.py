"""Dates and times of day as files spell them."""

import re
from collections.abc import Iterable
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

from vpp_desk.core.cells import tidy
from vpp_desk.core.i18n import msg
from vpp_desk.importing.problems import ask

DAY_MINUTES = 1440
ORDERS = ("ymd", "mdy", "dmy")
_EXCEL_EPOCH = date(1899, 12, 30)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_WEEKDAY = re.compile(r"\(?(?:(?:星期|周)[一二三四五六日天]|\b(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\b,?)\)?")
_DAY = re.compile(
    r"(\d{1,4}) ?[-/.年] ?(\d{1,2}) ?[-/.月] ?(\d{4}|\d{1,2})(?!\d) ?[日号]?"
    r"|((?:19|20)\d\d)(\d\d)(\d\d)(?=$|\D|\d{4}$|\d{6}$)",
    re.ASCII,
)
_NAMED_DAY = re.compile(
    r"(?:(?P<d>\d\d?)[- ](?P<m>[a-z]{3})[a-z]*|(?P<m2>[a-z]{3})[a-z]*\.? (?P<d2>\d\d?)),?[- ](?P<y>\d{4}|\d\d)(?!\d)",
    re.ASCII,
)
_CLOCK = re.compile(
    r"(上午|下午)? ?(\d\d?)(?::|时|点)(\d\d?)分?(?::?(\d\d)秒?(?:\.0+)?)? ?(am|pm|上午|下午)?(?: ?\+08:?(?:00)?)?",
    re.ASCII,
)
_DASH = r" ?(?:--?|[~—–至到]) ?"
_IN_LABEL = re.compile(rf"\d\d?:\d\d(?::\d\d)?(?: ?[ap]m)?(?:{_DASH}(?:次日)?\d\d?:\d\d(?::\d\d)?)?", re.ASCII)


class Clock(NamedTuple):
    minute: int  # from the day's midnight, up to 1440
    span: int = 0  # the length of a range such as 00:00-00:15, of which `minute` is the start


class Stamp(NamedTuple):
    day: date | None
    clock: Clock | None


def _plain(text: str) -> str:
    return " ".join(tidy(text).lower().removeprefix("=").strip("\"'").split())


@lru_cache(8192)
def parse_clock(text: str) -> Clock | None:
    text = _plain(text)
    if re.fullmatch(r"1900[-/]0?1[-/]0?1(?: 0?0:00(?::00)?)?|次日 ?0?0:00|1 day, 0:00:00|pt24h00m00s", text):
        return Clock(DAY_MINUTES)
    if (minute := _minute(re.sub(r"^(?:1899[-/]12[-/]3[01]|1900[-/]0?1[-/]0?0) ", "", text))) is not None:
        return Clock(minute)
    if hours := re.fullmatch(rf"(\d\d?)[时点]?{_DASH}(\d\d?)[时点]", text, re.ASCII):
        text = f"{hours[1]}:00-{hours[2]}:00"
    ends = [_minute(part.removeprefix("次日")) for part in re.split(_DASH, text.strip("[]()"))]
    if len(ends) != 2 or ends[0] is None or ends[1] is None or ends[0] == DAY_MINUTES:
        return None
    span = (ends[1] - ends[0]) % DAY_MINUTES
    if span % 15 == 14:  # 00:00-00:14, or 00:01-00:15
        return Clock(ends[0] - ends[0] % 15, span + 1)
    return Clock(ends[0], span) if span else None


def _minute(text: str) -> int | None:
    found = _CLOCK.fullmatch(text)
    if not found or int(found[3]) > 59 or (found[4] or "00") not in ("00", "59"):
        return None
    hour = int(found[2])
    half = found[1] or found[5]
    if half:
        hour = hour % 12 + 12 * (half in ("pm", "下午"))
    minute = hour * 60 + int(found[3]) + (found[4] == "59")
    return minute if minute <= DAY_MINUTES else None


def compact_clock(text: str) -> Clock | None:
    """0015, or 001500."""
    return parse_clock(f"{text[:2]}:{text[2:4]}") if re.fullmatch(r"[0-9]{4}(?:00)?", text) else None


def _fraction_of_day(text: str) -> Clock | None:
    minutes = float(text) * DAY_MINUTES
    return Clock(round(minutes)) if abs(minutes - round(minutes)) < 0.02 else None


@lru_cache(65536)
def parse_stamp(text: str, order: str = "ymd", serials: bool = False) -> Stamp | None:
    """A day, a time of day, or both. `order` reads dates that do not start with a four-digit year.

    `serials` admits Excel's own numbers for them, which is safe only where a column is known to hold dates or times.
    """
    text = _WEEKDAY.sub("", _plain(text)).strip()
    if clock := parse_clock(text):
        return Stamp(None, clock)
    if serials and (serial := re.fullmatch(r"([3-6][0-9]{4}|0(?=\.))(\.[0-9]+)?", text)):
        clock = _fraction_of_day(serial[2]) if serial[2] else None
        day = _EXCEL_EPOCH + timedelta(int(serial[1])) if int(serial[1]) else None
        return None if serial[2] and not clock else Stamp(day, clock)
    day, rest = _leading_day(text, order)
    if not day or not (rest := rest.lstrip("t _,")):
        return Stamp(day, None) if day else None
    if other_end := re.search(rf"{_DASH}\d{{4}}[-/]\d\d?[-/]\d\d? ", rest):
        rest = rest.replace(other_end[0], "-")
    clock = parse_clock(rest) or compact_clock(rest)
    return clock and Stamp(day, clock)


def _leading_day(text: str, order: str) -> tuple[date | None, str]:
    if found := _DAY.match(text):
        parts = [part for part in found.groups() if part]
        by_letter = dict(zip("ymd" if len(parts[0]) == 4 or "年" in found[0] else order, parts, strict=True))
        year = by_letter["y"]
        month = int(by_letter["m"])
        day = int(by_letter["d"])
    elif (found := _NAMED_DAY.match(text)) and (name := found["m"] or found["m2"]) in _MONTHS:
        year = found["y"]
        month = _MONTHS.index(name) + 1
        day = int(found["d"] or found["d2"])
    else:
        return None, text
    full_year = int(year) + 2000 * (len(year) == 2)
    try:
        return (date(full_year, month, day) if 1990 <= full_year <= 2199 else None), text[found.end() :]
    except ValueError:
        return None, text


def any_stamp(text: str, serials: bool = False) -> Stamp | None:
    """For telling what a cell is, before the order of its date is known."""
    if not any(map(str.isdigit, text)):
        return None
    return next(filter(None, (parse_stamp(text, order, serials) for order in ORDERS)), None)


def needs_order(text: str) -> bool:
    return len({parse_stamp(text, order) for order in ORDERS}) > 1


def date_order(texts: Iterable[str], chosen: str) -> str:
    """The one order in which these dates can be read; "" if it makes no difference. Asks if there are several."""
    open_to_doubt = [text for text in {text.strip().split(" ")[0] for text in texts} if needs_order(text)]
    if not open_to_doubt:
        return ""
    read = {order: [parse_stamp(text, order) for text in open_to_doubt] for order in ORDERS}
    fewest = min(stamps.count(None) for stamps in read.values())
    best = [order for order in ORDERS if read[order].count(None) == fewest]
    if chosen:
        return chosen if chosen in best or fewest or len(best) > 1 else best[0]
    for text, *stamps in sorted(zip(open_to_doubt, *(read[order] for order in best), strict=True)):
        if len(days := sorted({str(stamp.day) for stamp in stamps if stamp})) > 1:
            ask(
                "date_order",
                msg("“{text}” could be {days}; say in which order dates are written", text=text, days=" / ".join(days)),
            )
    return best[0]


def day_in(text: str) -> date | None:
    """The one day that a title or a name holds."""
    pattern = r"(?<![0-9])(20[0-9]{2})(?:[-/._年]([0-9]{1,2})[-/._月]([0-9]{1,2})|([0-9]{2})([0-9]{2}))(?![0-9])"
    stamps = {parse_stamp("-".join(filter(None, parts))) for parts in re.findall(pattern, tidy(text))}
    days = [stamp.day for stamp in stamps if stamp]
    return days[0] if len(days) == 1 and not re.search("[0-9日] ?[至到~]|日-", tidy(text)) else None


class Label(NamedTuple):
    """A header that names a point of the day, by the clock or by number."""

    stamp: Stamp | None
    number: int | None
    rest: str  # the header without it


@lru_cache(8192)
def parse_label(text: str) -> Label | None:
    text = _plain(text)
    if stamp := any_stamp(text, serials=text.startswith("0.")):
        return Label(stamp, None, "") if stamp.clock else None
    if found := _IN_LABEL.search(text) or re.search(rf"[0-9]{{1,2}}[时点]?{_DASH}[0-9]{{1,2}}[时点]", text):
        clock = parse_clock(found[0])
        return clock and Label(Stamp(None, clock), None, text.replace(found[0], " ").strip())
    if (hours := re.fullmatch(r"([0-9]{1,2})-([0-9]{1,2})", text)) and int(hours[2]) == int(hours[1]) + 1 <= 24:
        return Label(Stamp(None, Clock(int(hours[1]) * 60, 60)), None, "")
    found = re.fullmatch(r"([^0-9]*)([0-9]{1,4})([^0-9]*)", text.replace("15min", "").replace("15分钟", ""))
    return found and Label(None, int(found[2]), f"{found[1]} {found[3]}".strip())


def numbered_clocks(numbers: Iterable[int]) -> dict[int, Clock] | None:
    """The points that P1…P96, 0…23 or T0000…T2345 stand for; None if the numbers do not tell."""
    distinct = set(numbers)
    low = min(distinct)
    high = max(distinct)
    if high >= 100 and all(number % 5 == 0 and number % 100 < 60 and number <= 2400 for number in distinct):
        return {number: Clock(number // 100 * 60 + number % 100) for number in distinct}
    first = min(low, 1)
    count = high - first + 1
    count = 96 if 49 < count < 96 else count
    if count not in (24, 48, 96, 288, 1440):
        return None
    step = DAY_MINUTES // count
    return {number: Clock((number - first) * step, step) for number in distinct}
