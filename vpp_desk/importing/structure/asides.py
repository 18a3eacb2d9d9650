"""Rows among the data that are not data: totals, signatures, notes, and the header again."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from vpp_desk.core.cells import number_in, tidy
from vpp_desk.core.i18n import msg
from vpp_desk.importing.cells.stamps import any_stamp
from vpp_desk.importing.cells.units import ENERGY, POWER
from vpp_desk.importing.containers.sheets import Coded
from vpp_desk.importing.problems import Problems, some
from vpp_desk.importing.structure.headers import Facts, Header, filled, key

_TOTAL = re.compile(
    r"(?:[日月总]|本[页日月]|全[天部])?(?:合计|总计|小计|共计|累计|总和|求和|平均|均值|最大|最小|最高|最低|峰谷差|负荷率)"
    r"(?:值|负荷|功率|电量)?(?:出现|发生)?(?:时间|时刻)?(?:[0-9]+[户条个行项]|[km]wh?)?|.*汇总|.+[小合]计|[日总]电量(?:[km]wh)?"
    r"|(?:grand|sub)?totals?|sum|average|avg|mean|max(?:imum)?|min(?:imum)?"
)
_SIGNATURE = re.compile(
    r"(?:制表|填表|填报|审核|复核|审批|批准|经办|负责"
    r"|签字|签名|签章|盖章|导出|打印|编制)(?:人|单位|日期|时间)?(?:$|[ :(])"
    r"|(?:备注|注|说明|数据来源|单位|日期"
    r"|notes?|source|signed|generated|exported)(?:$|[ :(0-9])|[#*※]|第 ?[0-9]+ ?页|共 ?[0-9]+"
)


def is_total(text: str) -> bool:
    return bool(_TOTAL.fullmatch(key(text)))


def filled_down(column: Coded, above: str) -> Coded:
    """Each blank takes the text above it; `above` is the last one of the block before."""
    blank = np.array([not text.strip() for text in column.texts], bool)[column.codes]
    source = np.maximum.accumulate(np.where(blank, -1, np.arange(len(blank))))
    return Coded(np.where(source < 0, len(column.texts), column.codes[source]), [*column.texts, above])


class Asides:
    """Judges the rows that cannot be read as data. One that it does not excuse is an error."""

    def __init__(
        self,
        header: Header,
        problems: Problems,
        relied_on: Facts,
        watch: Sequence[str] = (),
        is_foreign: Callable[[str], bool] | None = None,
    ) -> None:
        """`watch` names the facts that no column gives, so that a title further down could change them.

        `is_foreign` tells a title that starts another quantity.
        """
        self._is_foreign = is_foreign
        self._problems = problems
        self._relied_on = relied_on
        self._watch = watch
        self._known = {self._shape(row) for row in (*header.above, *header.rows)}
        self._names = {key(cell) for row in header.rows for cell in row} - {""}
        self._passed: dict[int, None] = {}
        self._new_titles: dict[int, bool] = {}  # by row: whether it matters even below the data

    @staticmethod
    def _shape(cells: Sequence[str]) -> str:
        return "\t".join(map(tidy, cells)).rstrip("\t")

    def excuses(self, row: int, cells: Sequence[str], keys: Sequence[int]) -> bool:
        """`keys` are the positions of the cells that say what a row of data is about."""
        texts = filled(cells)
        if not any(map(key, texts)) or self._shape(cells) in self._known:
            return True
        own = [tidy(cells[at]) for at in keys if at < len(cells)]
        identified = [
            text for text in own if re.fullmatch(r"[=\"'A-Za-z]*[0-9][-+.\"\w]*", text, re.ASCII) or any_stamp(text)
        ]
        figures = any(number_in(text) is not None for text in texts)
        if any(map(is_total, own)) or (any(map(is_total, texts[:3])) and len(identified) < max(len(own), 1)):
            self._passed[row] = None
            return True
        if not figures and sum(key(text) in self._names and not text.endswith(":") for text in texts) >= 2:
            self._problems.error(
                "other-header", msg("A different header starts here; put each table in a sheet of its own"), row
            )
            return True
        stated = Facts.of([cells])
        remark = _SIGNATURE.match(texts[0].lower()) or (stated.account and ":" in texts[0])
        if len(texts) == 1 and stated.day and ":" not in texts[0]:  # the date under a signature
            return self._remark(row, stated)
        if remark and texts[0] not in identified and (len(identified) < len(own) or not own):
            return self._remark(row, stated)
        if len(texts) == 1 and self._is_foreign and self._is_foreign(texts[0].lower()):
            self._new_titles[row] = False
        is_statistic = key(texts[0]) in ("时间", "时刻", "出现时间", "发生时间")  # when the maximum above it occurred
        return not figures and not identified and (len(texts) == 1 or is_statistic) and self._remark(row, stated)

    def _remark(self, row: int, stated: Facts) -> bool:
        self._passed[row] = None
        differing = {n for n in self._watch if getattr(stated, n) not in (None, "", getattr(self._relied_on, n))}
        if stated.unit and stated.unit.measure not in (POWER, ENERGY):
            differing.discard("unit")
        if differing:
            self._new_titles[row] = bool(self._relied_on.unit and differing & {"unit", "multiplier"})
        return True

    def report(self, last_data_row: int) -> None:
        cause = msg(
            "This row states another account, day, unit or multiplier than the one being used; "
            "say which applies, or put each part in a sheet of its own"
        )
        for row, anywhere in self._new_titles.items():
            if anywhere or row < last_data_row:
                self._problems.error("other-title", cause, row)
        if self._passed:
            self._problems.note("asides", msg("Rows passed over as totals or remarks: {rows}", rows=some(self._passed)))
