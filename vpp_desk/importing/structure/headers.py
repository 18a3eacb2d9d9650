"""A header of one or more rows, and what the rows above it state."""

import hashlib
import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property, lru_cache
from typing import Any

from vpp_desk.core.cells import is_no_value, number_in, tidy
from vpp_desk.core.columns import ACCOUNT
from vpp_desk.importing.cells.stamps import day_in
from vpp_desk.importing.cells.units import Unit, parse_unit, split_unit

SEARCHED_ROWS = 60
MULTIPLIER_NAMES = "(?:综合|电能?表|计量)?倍率|multiplier|ratio|tfactor"
_ACCOUNT_NAMES = "|".join((ACCOUNT.chinese, *ACCOUNT.synonyms, "account"))
_STATEMENT = re.compile(r"[^\W\d]\)? ?:")
_OF_THE_REPORT = re.compile("制表|导出|打印|生成|填报|下载|发布|更新|查询时间|签|export|print|generat|creat")


@lru_cache(16384)
def key(text: str) -> str:
    """A name as it is compared: without case, width, blanks or punctuation."""
    return re.sub(r"[\W_]", "", tidy(text).lower())


def column_letter(position: int) -> str:
    rest, letter = divmod(position, 26)
    return (column_letter(rest - 1) if rest else "") + chr(ord("A") + letter)


def filled(row: Sequence[str]) -> list[str]:
    """A row's distinct texts. A merged cell counts once."""
    return list(dict.fromkeys(text for cell in row if (text := tidy(cell))))


@dataclass(frozen=True)
class Facts:
    """What titles say of all the rows below them: 户号：…  日期：…  单位：kW  倍率：120."""

    account: str = ""
    day: date | None = None
    unit: Unit | None = None
    multiplier: Decimal | None = None
    meter: str = ""

    @classmethod
    def of(cls, rows: Sequence[Sequence[str]]) -> "Facts":
        lines = [" ".join(filled(row)).lower() for row in rows]
        text = "\n".join(" ".join(filled(row)) for row in rows)
        accounts = set(re.findall(rf"(?:{_ACCOUNT_NAMES})[ :=\"']+([A-Za-z]*[0-9][-+.A-Za-z0-9]*)", text, re.I))
        multipliers = {number_in(found) for found in re.findall(r"倍率[ :=]*([0-9][0-9.,]*[0-9]|[0-9])", text)}
        phrases = [phrase for line in lines for phrase in re.split(r"(?<!:) (?!:)", line)]
        days = {day_in(line) for line in lines if not _OF_THE_REPORT.search(line)} - {None}
        days = days or {
            day_in(p) for p in phrases if re.match("(?:数据|响应|运行|执行)?日期:", p) and "制表" not in text
        }
        stated = [
            parse_unit(unit) for line in lines for unit in re.findall(r"(?:单位|units?)[ :=为]+([^\s,;)。]+)", line)
        ]
        sized = "容量|电压|:|[0-9] ?[kmg万千兆][^i]"  # a rating, not the values' unit
        bare = [split_unit(phrase)[1] for phrase in phrases if not re.search(sized, phrase)]
        units = set(filter(None, stated)) or set(filter(None, bare))
        meters = set(re.findall(r"(?:表号|电能?表编号|表计编号|资产编?号)[ :=\"']+([-A-Za-z0-9]+)", text))
        return cls(_only(accounts) or "", _only(days), _only(units), _only(multipliers), _only(meters) or "")


def _only(found: set[Any]) -> Any:
    return found.pop() if len(found) == 1 else None


@dataclass(frozen=True, eq=False)
class Header:
    rows: Sequence[Sequence[str]]  # from the top
    above: Sequence[Sequence[str]]

    @classmethod
    def ending_at(cls, head: Sequence[Sequence[str]], last: int, most: int = 3) -> "Header":
        """Row `last`, with the rows of group names directly above it."""
        first = last
        while first and last - first + 1 < most and _is_upper_row(head[first - 1]):
            first -= 1
        return cls(head[first : last + 1], head[:first])

    @classmethod
    def likely(cls, head: Sequence[Sequence[str]]) -> "Header":
        """The first row that is about as full as any, for a sheet whose names mean nothing to us."""
        counts = [len(filled(row)) for row in head[:SEARCHED_ROWS]]
        last = next(row for row, count in enumerate(counts) if count >= 0.6 * max(counts))
        return cls(head[last : last + 1], head[:last])

    def with_units(self, head: Sequence[Sequence[str]]) -> "Header":
        """With the row below, if that holds nothing but units."""
        below = head[self.end] if self.end < len(head) else []
        own = {tidy(cell) for row in self.rows for cell in row}
        new = [text for text in filled(below) if text not in own and key(text) not in ("单位", "unit", "")] + [
            text for text in filled(below) if text == "%"
        ]
        units = [text for text in new if parse_unit(text)]
        is_unit_row = units and len(units) * 2 >= len(new) and not any(map(str.isdigit, "".join(new)))
        return Header([*self.rows, below], self.above) if is_unit_row else self

    @property
    def end(self) -> int:
        """The number of rows before the data."""
        return len(self.above) + len(self.rows)

    @cached_property
    def width(self) -> int:
        return max((at + 1 for row in self.rows for at, cell in enumerate(row) if tidy(cell)), default=0)

    @cached_property
    def parts(self) -> list[tuple[str, ...]]:
        """Each column's names from the top. A group's name reaches right until the next, as a merged cell does."""
        rows = [row for row in self.rows if not is_multiplier_row(row)] or self.rows
        grid = [[tidy(row[at]) if at < len(row) else "" for at in range(self.width)] for row in rows]
        for upper, lower in zip(grid, grid[1:], strict=False):  # noqa: RUF007
            for at in range(1, self.width):
                if not upper[at] and lower[at] and lower[at - 1]:
                    upper[at] = upper[at - 1]
        return [tuple(dict.fromkeys(filter(None, names))) for names in zip(*grid, strict=True)]

    @cached_property
    def labels(self) -> list[str]:
        """What messages and the wizard call each column; no two are the same."""
        names = [" ".join(" ".join(parts).split()) for parts in self.parts]
        seen: set[str] = set()
        for at, name in enumerate(names):
            names[at] = name if name and name not in seen else f"{name} [{column_letter(at)}]".strip()
            seen.add(name)
        return names

    def find(self, name: str) -> int | None:
        """The column that the user means: by its whole header, by one part of it, or by its letter."""
        if name in self.labels:
            return self.labels.index(name)
        for spelt in (
            lambda at: [self.labels[at]],
            lambda at: [*self.parts[at], split_unit(self.labels[at])[0]],
            lambda at: [column_letter(at)],
        ):
            found = [at for at in range(self.width) if key(name) and key(name) in map(key, spelt(at))]
            if found:
                return found[0] if len(found) == 1 else None
        return None

    @cached_property
    def facts(self) -> Facts:
        return Facts.of(self.above)

    @cached_property
    def titles(self) -> str:
        return " ".join(text for row in self.above for text in filled(row)).lower()

    @property
    def signature(self) -> str:
        """The same for files with the same headers."""
        return hashlib.sha256("\n".join(self.labels).encode()).hexdigest()[:20]


def is_multiplier_row(row: Sequence[str]) -> bool:
    """倍率, and then the multiplier of each column."""
    name, *rest = filled(row) or [""]
    numbers = [text for text in rest if not is_no_value(text)]
    named = re.fullmatch(MULTIPLIER_NAMES, key(name))
    return bool(named and numbers) and all(number_in(text) is not None for text in numbers)


def _is_upper_row(row: Sequence[str]) -> bool:
    texts = filled(row)
    if any(_STATEMENT.search(text) and not split_unit(text)[1] for text in texts):
        return False
    if sum(text.isdigit() for text in texts) == 1 and len(texts) <= 6 and Facts.of([row]).account:
        return False
    if any(key(text) in ("单位", "unit") for text in texts[1:]) or any(t.startswith("单位:") for t in texts):
        return False
    return len(texts) > 1 or (len(texts) == 1 and not tidy(row[0]))
