"""Days as files spell them, with or without a time of day."""

import re
from collections.abc import Iterable
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

from vpp_desk.core.cells import tidy
from vpp_desk.core.i18n import msg
from vpp_desk.importing.cells.clocks import DASH, Clock, compact_clock, fraction_of_day, parse_clock, plain_text
from vpp_desk.importing.problems import ask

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


_SERIAL = re.compile(r"(?P<days>[3-6][0-9]{4}|0(?=\.))(?P<fraction>\.[0-9]+)?")
_DAY_IN_TITLE = re.compile(
    r"(?<![0-9])(20[0-9]{2})(?:[-/._年]([0-9]{1,2})[-/._月]([0-9]{1,2})|([0-9]{2})([0-9]{2}))(?![0-9])"
)
_RANGE_OF_DAYS = re.compile("[0-9日] ?[至到~]|日-")


class Stamp(NamedTuple):
    day: date | None
    clock: Clock | None


@lru_cache(65536)
def parse_stamp(text: str, order: str = "ymd", serials: bool = False) -> Stamp | None:
    """A day, a time of day, or both. `order` reads dates that do not start with a four-digit year.

    `serials` admits Excel's own numbers for them, which is safe only where a column is known to hold dates or times.
    """
    text = _WEEKDAY.sub("", plain_text(text)).strip()
    if clock := parse_clock(text):
        return Stamp(None, clock)
    if serials and (serial := _SERIAL.fullmatch(text)):
        return _from_serial(int(serial["days"]), serial["fraction"])
    day, rest = _leading_day(text, order)
    if not day:
        return None
    rest = rest.lstrip("t _,")
    if not rest:
        return Stamp(day, None)
    clock = _clock_after_day(rest)
    return Stamp(day, clock) if clock else None


def _from_serial(days: int, fraction: str | None) -> Stamp | None:
    day = _EXCEL_EPOCH + timedelta(days) if days else None
    if not fraction:
        return Stamp(day, None)
    clock = fraction_of_day(fraction)
    return Stamp(day, clock) if clock else None


def _clock_after_day(text: str) -> Clock | None:
    """A range may give its day again at its other end, and that day is dropped."""
    if second_day := re.search(rf"{DASH}\d{{4}}[-/]\d\d?[-/]\d\d? ", text):
        text = text.replace(second_day[0], "-")
    return parse_clock(text) or compact_clock(text)


def _leading_day(text: str, order: str) -> tuple[date | None, str]:
    """The day with which the text starts, and the rest of the text."""
    if found := _DAY.match(text):
        parts = [part for part in found.groups() if part]
        year_first = len(parts[0]) == 4 or "年" in found[0]
        by_letter = dict(zip("ymd" if year_first else order, parts, strict=True))
        year = by_letter["y"]
        month = int(by_letter["m"])
        day = int(by_letter["d"])
    elif (found := _NAMED_DAY.match(text)) and (name := found["m"] or found["m2"]) in _MONTHS:
        year = found["y"]
        month = _MONTHS.index(name) + 1
        day = int(found["d"] or found["d2"])
    else:
        return None, text
    full_year = 2000 + int(year) if len(year) == 2 else int(year)
    if not 1990 <= full_year <= 2199:
        return None, text
    try:
        return date(full_year, month, day), text[found.end() :]
    except ValueError:
        return None, text


def any_stamp(text: str, serials: bool = False) -> Stamp | None:
    """The stamp under the first order that fits. It tells what a cell is before the order of dates is known."""
    if not any(map(str.isdigit, text)):
        return None
    return next(filter(None, (parse_stamp(text, order, serials) for order in ORDERS)), None)


def day_part(text: str) -> str:
    """A stamp without the time of day that follows it."""
    return text.strip().split(" ")[0]


def needs_order(text: str) -> bool:
    """Whether the meaning of a date depends on the order of its parts."""
    return len({parse_stamp(text, order) for order in ORDERS}) > 1


def date_order(texts: Iterable[str], chosen: str) -> str:
    """The one order in which these dates can be read, or "" if it makes no difference. Asks if there are several."""
    ambiguous = sorted(filter(needs_order, set(map(day_part, texts))))
    if not ambiguous:
        return ""
    failures = {order: sum(not parse_stamp(text, order) for text in ambiguous) for order in ORDERS}
    fewest = min(failures.values())
    best = [order for order in ORDERS if failures[order] == fewest]
    only_one_fits = len(best) == 1 and not fewest
    if chosen and not only_one_fits:
        return chosen
    for text in ambiguous:
        _ask_if_orders_disagree(text, best)
    return best[0]


def _ask_if_orders_disagree(text: str, orders: list[str]) -> None:
    stamps = [parse_stamp(text, order) for order in orders]
    days = sorted({str(stamp.day) for stamp in stamps if stamp})
    if len(days) > 1:
        question = msg(
            "“{text}” could be {days}; say in which order dates are written", text=text, days=" / ".join(days)
        )
        ask("date_order", question)


def day_in(text: str) -> date | None:
    """The one day that a title or a name holds. A range of days gives none."""
    text = tidy(text)
    stamps = {parse_stamp("-".join(filter(None, parts))) for parts in _DAY_IN_TITLE.findall(text)}
    days = [stamp.day for stamp in stamps if stamp]
    if len(days) != 1 or _RANGE_OF_DAYS.search(text):
        return None
    return days[0]


def has_day(text: str, serials: bool = False) -> bool:
    stamp = any_stamp(text, serials)
    return bool(stamp and stamp.day)


def has_clock(text: str, serials: bool = False) -> bool:
    stamp = any_stamp(text, serials)
    return bool(stamp and stamp.clock)
