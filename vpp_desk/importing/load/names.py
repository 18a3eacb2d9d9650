"""What the headers and row labels of a load file mean."""

import re
from enum import IntEnum
from typing import NamedTuple

from vpp_desk.core.cells import tidy
from vpp_desk.core.columns import ACCOUNT
from vpp_desk.importing.cells.units import ENERGY, POWER, READING, Unit, split_unit
from vpp_desk.importing.structure.asides import is_total
from vpp_desk.importing.structure.headers import MULTIPLIER_NAMES, Header, key

_ROLES = {
    "account": (
        "account|户号",
        "|".join(ACCOUNT.synonyms),
        r".{0,6}户号.{0,4}|account(?:id|no|number)|consno|(?:电力)?(?:用户|客户)(?:id|编码|编号)|customer(?:id|no|number)",
        "site(?:id)?|station(?:id)?",
    ),
    "day": (
        "day|date|ymd|日期|数据日期|datadate",
        "(?!.*(?:导出|入库|更新|制表|创建|开始|结束|签|生效)).*(?:日期|date)|.{0,2}日|年月日|数据时间|时间",
    ),
    "time": (
        "time|时间|时刻|时点|数据时间|数据时标|时标|datetime|timestamp|日期时间|datatime",
        "(?:时段)?(?:开始|起始)(?:时间|时刻)?|(?:interval|period)?start(?:time)?|from",
        "(?:时段)?(?:结束|截止|终止)(?:时间|时刻)?|(?:interval|period)?end(?:ing|time)?|to",
        "时段|时间段|时间点|点号|点序号?|时段序?号|时段编号|点位|小时|hour|period|slot|interval|point",
        "(?!.*(?:导出|入库|更新|制表|创建|发生|出现)).*(?:时间|时刻|time)",
    ),
    "meter": (
        "meter(?:id|no|number)?|.{0,4}(?:表号|资产编?号|表编号|表计编?号|条形?码|局编号)|电能?表|表计|表地址",
        "(?:计量|测量)点(?:编?号|id|标识)?",
        "(?:计量点|测量点|电能?表|表计)名称|metername",
    ),
    "multiplier": (MULTIPLIER_NAMES,),
    "kind": (
        ".{0,4}(?:数据|曲线|量测|测量|功率|电量|示值)(?:类型|类别|项目?|名称|种类)|指标(?:名称)?|datatype|quantity|measure(?:ment)?",
    ),
    "unit": ("(?:计量|数据)?单位|units?|uom",),
}
ROLES = tuple(_ROLES)
SITE = 3  # the tier of "account" that is a name rather than a number
STARTING, ENDING = 1, 2  # tiers of "time"

_OTHER = re.compile(
    "无功|电压|电流|因数|频率|视在|反向|上网|温度|需量|[abc]相|相[abc]|容量|基线|申报|中标|调用|价|费|率(?<!功率)|序号|编号|点数|采到|状态"
    "|reactive|volt|current|factor|freq|apparent|reverse|export|temp|capacity|baseline|bid|award|price|cost|status|index"
    "|^(?:[qui][abc]?|p[abc]|pf|cos.*|no|id)$|有功[尖峰平谷]|[尖峰平谷]段?(?:电量|示[值数])"
)
PRIMARY = re.compile("(?<![不未])(?:已乘以?|已?含)(?:综合)?倍率|一次[值侧]")
_READING = re.compile("示值|示数|示度|表码|表底|底度|底码|止码|读数|累计|reading|register|cumulative")
_ENERGY = re.compile("电量|电能|电度|energy|usage|consumption")
_POWER = re.compile("功率|负荷|有功|出力|power|load|demand|^p$|^(?:数?值|数据|values?)$")
_KIND_WORDS = re.compile(
    "(?:[正反]向|总|瞬时|[abc]相)*(?:[有无]功|电压|电流|功率|电量|负荷).{0,6}|(?:预测|实际|基线).{0,2}"
)

METER = re.compile("(?:电能?表|表计|计量点|meter)[-:# ]*[0-9][-a-z0-9]*|[0-9]+[#号]电?表")
# The cells of a column that divides a quantity further. A check meter (副表) measures what its main meter does.
COUNTED = re.compile("主表|正向|总|三相|合相")
NOT_COUNTED = re.compile("[副备]表|校核表|反向|[abc]相")


class Rank(IntEnum):
    """Of several quantities in one file, the highest is the load."""

    OTHER = 0
    UNKNOWN = 1
    READING = 2
    ENERGY = 3
    POWER = 4


class Quantity(NamedTuple):
    rank: Rank
    unit: Unit | None = None  # as stated; a register's is that of its energy

    @property
    def measure(self) -> str:
        return {Rank.READING: READING, Rank.ENERGY: ENERGY}.get(self.rank) or (self.unit.measure if self.unit else "")


def quantity(text: str) -> Quantity:
    name, unit = split_unit(text)
    unit = unit or next(filter(None, (split_unit(word)[1] for word in text.split())), None)
    name = PRIMARY.sub("", key(name))
    if _OTHER.search(name) or (unit and unit.measure not in (POWER, ENERGY)):
        return Quantity(Rank.OTHER)
    if _READING.search(name) and not (unit and unit.measure == POWER):
        return Quantity(Rank.READING, unit)
    if unit:
        return Quantity(Rank.POWER if unit.measure == POWER else Rank.ENERGY, unit)
    if _ENERGY.search(name):
        return Quantity(Rank.ENERGY)
    return Quantity(Rank.POWER if _POWER.search(name) else Rank.UNKNOWN)


def column_quantity(label: str) -> Quantity:
    total = any(map(is_total, label.split()[:1])) and not label.startswith("累计电量")  # which is a register
    return Quantity(Rank.OTHER) if total else quantity(label)


def other_quantity_in(titles: str) -> str:
    """The word that shows titles to be of something else than measured load."""
    found = re.search("无功|功率因数|基线|反向|电压(?!等级|:|互感)|电流(?!互感)|kvar|baseline|reactive|voltage", titles)
    return found[0] if found and not re.search("(?<!反向)有功|实际", titles) else ""


def is_kind(text: str) -> bool:
    """Whether a cell names a quantity, as in a column of 有功 and 无功."""
    return bool(_KIND_WORDS.fullmatch(key(split_unit(text)[0])))


def tier(role: str, text: str) -> int | None:
    """How surely a header names a role; 0 is surest."""
    name = key(re.sub(r"\(.*\)", "", tidy(text)))
    return next((index for index, pattern in enumerate(_ROLES[role]) if re.fullmatch(pattern, name)), None)


def named(role: str, header: Header, among: list[int]) -> list[tuple[int, int]]:
    """The tier and position of each column that is named for a role, the surest first."""
    tiers = {at: [t for part in header.parts[at][-2:] if (t := tier(role, part)) is not None] for at in among}
    return sorted((min(found), at) for at, found in tiers.items() if found)
