"""Which of a sheet's headers are which of a declared table's columns."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from vpp_desk.core.columns import Column, Kind
from vpp_desk.core.tables import Table
from vpp_desk.importing.cells.stamps import parse_clock
from vpp_desk.importing.cells.units import Unit, parse_unit, split_unit
from vpp_desk.importing.choices import Choices
from vpp_desk.importing.structure.axes import Axis, axes_of
from vpp_desk.importing.structure.headers import Header, key

_GREEK = re.compile("[αθγλ]")

_SAME_WORDS = (
    ("^(?:合同|交易|所属|参与)(?=市场|[开起生结截终到]|套餐)", ""),
    ("(?:截止|终止|到期|失效)(?:日期?|时间)$", "结束日期"),
    ("(?:起始|生效)(?:日期?|时间)$", "开始日期"),
    ("(?<=最[大小])可?(?:响应|调节?)(?:容量|负荷|功率|能力)$", "响应能力"),
    ("收益(?=分成)", ""),
    ("^客户", "用户"),
)


class Hit(NamedTuple):
    tier: int  # 0 is surest
    unit: Unit | None


@lru_cache(2048)
def _spellings(id: str, chinese: str, english: str, unit: str, synonyms: tuple[str, ...]) -> dict[str, int]:
    letter = "".join(_GREEK.findall(chinese))
    loose = [*synonyms, *(name + letter for name in synonyms), _GREEK.sub("", chinese)]
    loose += [split_unit(id)[0]] if unit else []
    own = (chinese, english, chinese + unit, english + unit)
    return {key(name): tier for tier, names in ((2, loose), (1, own), (0, (id,))) for name in names if key(name)}


def spellings(column: Column) -> dict[str, int]:
    """Each name that means the column, with its tier."""
    return _spellings(column.id, column.chinese, column.english, column.unit, column.synonyms)


@lru_cache(4096)
def _forms(text: str) -> tuple[str, str, str, Unit | None]:
    """A header's key: whole, without its unit, and without any brackets; and the unit."""
    name, unit = split_unit(re.sub("[(（]?[必选]填[)）]?", "", text))
    return key(text), key(name), key(re.sub(r"\(.*\)", "", name)), unit


def hit(column: Column, text: str) -> Hit | None:
    names = spellings(column)
    (whole, name, bare, unit) = _forms(text)
    if names.get(whole) == 0:
        return Hit(0, parse_unit(column.unit))
    if name in names:
        return Hit(names[name], unit)
    if whole in names:
        return Hit(names[whole], None)
    if bare in names and column.kind is not Kind.NUMBER:  # a number's brackets may scale it
        return Hit(3, None)
    return Hit(4, unit) if _reworded(name) in names else None


@lru_cache(4096)
def _reworded(name: str) -> str:
    for pattern, usual in _SAME_WORDS:
        name = re.sub(pattern, usual, name)
    return name


def header_hit(column: Column, parts: Sequence[str]) -> Hit | None:
    if len(parts) == 1:
        return hit(column, parts[0])
    words = [part for part in parts if not parse_unit(part) or hit(column, part)]  # 小时 is a name and a unit
    below = next((parse_unit(part) for part in parts if part not in words), None)
    for text in (" ".join(words), *words[1:][-1:]):
        if found := hit(column, text):
            return Hit(found.tier, below or found.unit)
    return None


@dataclass
class Match:
    table: Table
    header: Header
    positions: dict[str, int] = field(default_factory=dict)
    units: dict[str, Unit | None] = field(default_factory=dict)
    twice: dict[str, list[int]] = field(default_factory=dict)  # columns that several headers name equally well
    given: dict[str, str] = field(default_factory=dict)  # one text for every row
    along: str = ""  # the hour or time column, where it runs across the header
    axes: dict[str, Axis] = field(default_factory=dict)  # by the column of their values; "" if each row names it
    kind_at: int | None = None  # where each row names it
    kinds: list[str] = field(default_factory=list)

    @property
    def found(self) -> set[str]:
        return {*self.positions, *self.axes, *self.kinds, self.along} - {""}

    @property
    def lacking(self) -> list[Column]:
        return [c for c in self.table.columns if c.required and c.id not in self.found and c.id not in self.given]

    @property
    def telling(self) -> list[str]:
        """The columns found that are not part of the key, and so set this table apart."""
        return [name for name in self.found if name not in self.table.key]


def _is_point(parts: Sequence[str]) -> bool:
    """Whether a column is one of several under a time of day, or is itself headed by one."""
    return parts[-1][:1].isdigit() or any(map(parse_clock, parts[:-1]))


def match(table: Table, header: Header, head: Sequence[Sequence[str]], choices: Choices) -> Match:
    result = Match(table, header)
    for name, label in choices.mapping.items():
        if name in table.by_id and label and (at := header.find(label)) is not None:
            result.positions[name] = at
            result.units[name] = next(filter(None, (split_unit(part)[1] for part in header.parts[at])), None)
    timed = any(column.chinese[:1].isdigit() for column in table.columns)
    wordy = [at for at, parts in enumerate(header.parts) if parts and (timed or not _is_point(parts))]
    hits = [
        (found.tier, at, column.id, found.unit)
        for column in table.columns
        if column.id not in choices.mapping
        for at in wordy
        if (found := header_hit(column, header.parts[at]))
    ]
    tiers: dict[str, int] = {}
    for tier, at, name, unit in sorted(hits, key=lambda each: each[:2]):
        if at in result.positions.values():
            continue
        if name not in result.positions:
            result.positions[name] = at
            result.units[name] = unit
            tiers[name] = tier
        elif tiers[name] == tier:
            result.twice.setdefault(name, [result.positions[name]]).append(at)
    for name, value in (
        ("account", choices.account),
        ("day", choices.day or (header.facts.day if choices.table else None)),
    ):
        if value and name in table.by_id and name not in result.positions:
            result.given[name] = str(value)
    _match_across(result, head, choices)
    return result


def _match_across(result: Match, head: Sequence[Sequence[str]], choices: Choices) -> None:
    """Hours or quarter hours across the columns. What they hold is named above, named in each row, or implied."""
    table = result.table
    header = result.header
    along = next((c for c in table.columns if c.kind in (Kind.HOUR, Kind.TIME) and c.id not in result.positions), None)
    if not along or not (axes := axes_of(header, along.kind is Kind.HOUR)):
        return
    open_columns = [c for c in table.columns if c.id not in result.positions and c.kind in (Kind.NUMBER, Kind.FLAG)]

    def named(text: str) -> list[tuple[str, Hit]]:
        return [(column.id, found) for column in open_columns if (found := hit(column, text))][:1]

    for axis in axes:
        for name, found in named(axis.name):
            result.axes[name] = axis
            result.units[name] = found.unit
    if not result.axes and len(axes) == 1:
        (axis,) = axes
        for at in sorted(set(range(header.width)) - {*axis.positions, *result.positions.values()}):
            texts = {row[at] for row in head[header.end :] if at < len(row) and not row[at][:1].isdigit()}
            if kinds := sorted({name for text in texts for name, _ in named(text)}):
                result.axes = {"": axis}
                result.kind_at = at
                result.kinds = kinds
                break
        else:
            titled = [c.id for c in open_columns if c.chinese in header.titles]
            needed = [c.id for c in open_columns if c.required] or [c.id for c in open_columns[:1] if choices.table]
            distinctive = (
                choices.table
                or result.telling
                or ("month" in result.positions and header.find("日期") is None and header.find("day") is None)
            )
            chosen = [name for text in choices.series for name, _ in named(text)]
            if len(implied := chosen or (titled if len(titled) == 1 else needed if distinctive else [])) == 1:
                result.axes[implied[0]] = axis
                result.units[implied[0]] = split_unit(axis.name)[1]
    if result.axes:
        result.along = along.id
