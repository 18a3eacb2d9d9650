"""Units as headers and cells spell them."""

import re
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from vpp_desk.core.cells import tidy

POWER = "kW"
ENERGY = "kWh"
READING = "reading"


class Unit(NamedTuple):
    measure: str  # units of one measure convert into each other
    size: Fraction

    @property
    def is_of_load(self) -> bool:
        return self.measure in (POWER, ENERGY)


_SPELLINGS = {
    "千瓦": "kw",
    "兆瓦": "mw",
    "吉瓦": "gw",
    "千伏安": "kva",
    "兆伏安": "mva",
    "千伏": "kv",
    "伏": "v",
    "瓦": "w",
    "小时": "h",
    "时": "h",
    "度": "kwh",
    "yuan": "元",
    "cny": "元",
    "rmb": "元",
    "¥": "元",
    "month": "月",
    "每": "/",
    "分钟": "min",
}
_BASES = {
    "w": (POWER, "0.001"),
    "kw": (POWER, "1"),
    "mw": (POWER, "1e3"),
    "gw": (POWER, "1e6"),
    "wh": (ENERGY, "0.001"),
    "kwh": (ENERGY, "1"),
    "mwh": (ENERGY, "1e3"),
    "gwh": (ENERGY, "1e6"),
    "v": ("kV", "0.001"),
    "kv": ("kV", "1"),
    "kva": ("kVA", "1"),
    "mva": ("kVA", "1e3"),
    "元": ("yuan", "1"),
    "分": ("yuan", "0.01"),
    "厘": ("yuan", "0.001"),
    "%": ("%", "1"),
    "‰": ("%", "0.1"),
    "h": ("h", "1"),
    "min": ("h", "1/60"),
    "kvar": ("kvar", "1"),
    "mvar": ("kvar", "1e3"),
    "kvarh": ("kvarh", "1"),
}
_MULTIPLES = {"万": 10**4, "亿": 10**8, "千": 10**3}
_WORD = r"[万亿]?(?:[kmg]?w[·.*]?h?|[km]va|kv|[km]varh?|[千兆吉]?瓦时?|[千兆]伏安?)"
_TRAILING = re.compile(rf"(?<![a-z])(?:(?:万?元|分)/)?(?:{_WORD}|%|万?元)$")

LOAD_UNITS = {
    "kW": Unit(POWER, Fraction(1)),
    "MW": Unit(POWER, Fraction(1000)),
    "万kW": Unit(POWER, Fraction(10_000)),
    "W": Unit(POWER, Fraction(1, 1000)),
    "kWh": Unit(ENERGY, Fraction(1)),
    "MWh": Unit(ENERGY, Fraction(1000)),
    "万kWh": Unit(ENERGY, Fraction(10_000)),
    "Wh": Unit(ENERGY, Fraction(1, 1000)),
    "reading": Unit(READING, Fraction(1)),
}


def unit_name(unit: Unit) -> str:
    return next((name for name, each in LOAD_UNITS.items() if each == unit), f"{unit.size} {unit.measure}")


@lru_cache(4096)
def parse_unit(text: str) -> Unit | None:
    """The unit that is the whole of `text`."""
    text = re.sub(r"^(?:单位|unit)[:=]?|[\s·・.*()\[\]-]", "", tidy(text).lower().strip("()[]"))
    if re.search("h/|[时度]/", text):  # energy "per 15 minutes" is plain energy
        text = re.sub("/15(?:min|分钟)$", "", text)
    for spelling, plain in _SPELLINGS.items():
        text = text.replace(spelling, plain)
    monthly = text.endswith("月")
    above, _, below = text.removesuffix("月").removesuffix("/").partition("/")
    top = _simple(above)
    bottom = _simple(below.replace("/h", "h"))
    if not top or not below:
        return None if monthly else top
    if not bottom:
        return None
    period = "·month" if monthly else ""
    return Unit(f"{top.measure}/{bottom.measure}{period}", top.size / bottom.size)


def _simple(text: str) -> Unit | None:
    """A unit that is not a quotient, such as 万kW."""
    multiple = _MULTIPLES.get(text[:1], 1)
    base = text[1:] if multiple > 1 else text
    if base not in _BASES:
        return None
    measure, size = _BASES[base]
    return Unit(measure, Fraction(size) * multiple)


@lru_cache(4096)
def split_unit(text: str) -> tuple[str, Unit | None]:
    """A header without its unit, and the unit: 功率(kW), 功率/kW, 功率kW, Usage_kWh."""
    text = tidy(text).lower().replace("【", "(").replace("】", ")").replace("[", "(").replace("]", ")")
    if unit := parse_unit(text):
        return "", unit
    for found in re.finditer(r"\(((?:[^()]|\([^()]*\))*)\)", text):
        for part in (found[1], *re.split("[,;]", found[1])):
            if unit := parse_unit(part):
                return text[: found.start()] + text[found.end() :], unit
    name, slash, rest = text.partition("/")
    if slash and not _TRAILING.search(name) and (unit := parse_unit(rest)):
        return name, unit
    if trailing := _TRAILING.search(text):
        return text[: trailing.start()], parse_unit(trailing[0])
    return text, None


def unit_in(text: str) -> Unit | None:
    return split_unit(text)[1]


def without_unit(text: str) -> str:
    return split_unit(text)[0]


def first_unit_in(texts: Iterable[str]) -> Unit | None:
    return next(filter(None, map(unit_in, texts)), None)
