"""Whether a header names a column of a declared table, and how surely."""

import re
from collections.abc import Sequence
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from vpp_desk.core.columns import Column, Kind
from vpp_desk.importing.cells.text import key
from vpp_desk.importing.cells.units import Unit, parse_unit, split_unit, without_unit

_GREEK = re.compile("[αθγλ]")
# Usual rewordings, each with the words that the tables use.
_SAME_WORDS = (
    ("^(?:合同|交易|所属|参与)(?=市场|[开起生结截终到]|套餐)", ""),
    ("(?:截止|终止|到期|失效)(?:日期?|时间)$", "结束日期"),
    ("(?:起始|生效)(?:日期?|时间)$", "开始日期"),
    ("(?<=最[大小])可?(?:响应|调节?)(?:容量|负荷|功率|能力)$", "响应能力"),
    ("收益(?=分成)", ""),
    ("^客户", "用户"),
)


class Tier(IntEnum):
    """How a header matched, from the surest way to the loosest."""

    ID = 0
    NAME = 1
    SYNONYM = 2
    WITHOUT_BRACKETS = 3
    REWORDED = 4


class Hit(NamedTuple):
    tier: Tier
    unit: Unit | None  # the one that the header states


def spellings(column: Column) -> dict[str, Tier]:
    """The key of each name that means the column, with its tier."""
    return _spellings(column.id, column.chinese, column.english, column.unit, column.synonyms)


@lru_cache(2048)
def _spellings(id: str, chinese: str, english: str, unit: str, synonyms: tuple[str, ...]) -> dict[str, Tier]:
    letter = "".join(_GREEK.findall(chinese))
    loose = [*synonyms, *(name + letter for name in synonyms), _GREEK.sub("", chinese)]
    if unit:
        loose.append(without_unit(id))
    tiers = {key(name): Tier.SYNONYM for name in loose}
    tiers |= {key(name): Tier.NAME for name in (chinese, english, chinese + unit, english + unit)}
    tiers[key(id)] = Tier.ID
    tiers.pop("", None)
    return tiers


class _Forms(NamedTuple):
    """The keys of a header, and its unit."""

    whole: str
    without_unit: str
    without_brackets: str
    unit: Unit | None


@lru_cache(4096)
def _forms(text: str) -> _Forms:
    name, unit = split_unit(re.sub("[(（]?[必选]填[)）]?", "", text))
    return _Forms(key(text), key(name), key(re.sub(r"\(.*\)", "", name)), unit)


@lru_cache(4096)
def _reworded(name: str) -> str:
    for pattern, usual in _SAME_WORDS:
        name = re.sub(pattern, usual, name)
    return name


def name_hit(column: Column, text: str) -> Hit | None:
    """How one text names the column, if it does."""
    names = spellings(column)
    forms = _forms(text)
    if names.get(forms.whole) is Tier.ID:
        return Hit(Tier.ID, parse_unit(column.unit))
    if forms.without_unit in names:
        return Hit(names[forms.without_unit], forms.unit)
    if forms.whole in names:
        return Hit(names[forms.whole], None)
    if forms.without_brackets in names and column.kind is not Kind.NUMBER:  # a number's brackets may scale it
        return Hit(Tier.WITHOUT_BRACKETS, None)
    if _reworded(forms.without_unit) in names:
        return Hit(Tier.REWORDED, forms.unit)
    return None


def header_hit(column: Column, parts: Sequence[str]) -> Hit | None:
    """How a header of one or more rows names the column: by all of its words, or else by the lowest alone."""
    if len(parts) == 1:
        return name_hit(column, parts[0])
    words = [part for part in parts if not parse_unit(part) or name_hit(column, part)]  # 小时 is a name and a unit
    unit_in_own_row = next((parse_unit(part) for part in parts if part not in words), None)
    found = name_hit(column, " ".join(words))
    if not found and len(words) > 1:
        found = name_hit(column, words[-1])
    return Hit(found.tier, unit_in_own_row or found.unit) if found else None
