"""The supplier's capability, its bids, awards and dispatch records."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date
from typing import Any

from vpp_desk.core.columns import DAY, TIME, Column, Kind, Row, megawatts, number, price
from vpp_desk.core.findings import Finding, error, warning
from vpp_desk.core.i18n import msg
from vpp_desk.core.rules import Rules
from vpp_desk.core.source import Source
from vpp_desk.core.tables import Records, Table
from vpp_desk.markets.common.price_cap import cap_error
from vpp_desk.markets.shanxi_reserve.terms import AS_DELIVERED, MARKET_ID, PRICE_UNIT, periods

PERIOD = Column(
    "period",
    "时段起始小时",
    "Period's first hour",
    Kind.INTEGER,
    True,
    low=0,
    high=23,
    synonyms=("时段", "备用时段"),
    note=msg("0, 6, 12, 16 or 21"),
)
UPPER = megawatts("upper_mw", "申报运行上限", "Upper limit", required=True, synonyms=("运行上限",), note=AS_DELIVERED)
LOWER = megawatts("lower_mw", "申报运行下限", "Lower limit", required=True, low=-(10**6), synonyms=("运行下限",))
RAMP = number("ramp_mw", "爬坡速率", "Ramp rate", "MW/分钟", 6, required=True, low=0, high=10**6)
BID = megawatts("bid_mw", "申报备用容量", "Reserve offered", synonyms=("申报容量",))
BID_PRICE = price("bid_price", "申报价格", "Bid price", PRICE_UNIT, synonyms=("报价", "容量报价"))


def unknown_period(known: Iterable[int], position: int | None = None) -> Finding:
    cause = msg("A period is named by its first hour: {hours}", hours=", ".join(map(str, known)))
    return error("unknown-period", cause, position, "period")


def period_faults(rules: Rules, day: date, row: Row, position: int, price_column: str) -> list[Finding]:
    known = periods(rules, day)
    if row["period"] not in known:
        return [unknown_period(known, position)]
    return cap_error(row[price_column], known[row["period"]].price_cap, position, price_column)


def range_faults(row: Row, position: int | None) -> list[Finding]:
    if row["lower_mw"] <= row["upper_mw"]:
        return []
    return [error("lower-above-upper", msg("The lower limit is above the upper limit"), position, "lower_mw")]


def _capability(source: Source, records: Records) -> Iterator[Finding]:
    for position, row in enumerate(records.rows(), 1):
        yield from range_faults(row, position)


def _bids(source: Source, records: Records) -> Iterator[Finding]:
    for position, row in enumerate(records.rows(), 1):
        yield from period_faults(source.rules(MARKET_ID), row["day"], row, position, "bid_price")


def _awards(source: Source, records: Records) -> Iterator[Finding]:
    """The exchange's results are facts: what merely breaks a rule of bidding draws a warning."""
    rules = source.rules(MARKET_ID)
    for position, row in enumerate(records.rows(), 1):
        yield from period_faults(rules, row["day"], row, position, "price")
        won = row["cleared_mw"] + (row["forced_mw"] or 0)
        if won > row["upper_mw"]:
            yield warning(
                "above-upper-limit", msg("The award is above the upper limit (Art. 27)"), position, "cleared_mw"
            )
        if won and row["regulating"]:
            cause = msg("A supplier that won regulation does not take part in reserve (Art. 31)")
            yield warning("regulating-with-award", cause, position, "regulating")


def _power(id: str, chinese: str, english: str, **more: Any) -> Column:
    return megawatts(id, chinese, english, low=-(10**6), **more)


CAPABILITY = Table(
    "shanxi_reserve_capability",
    "备用供应能力",
    "Reserve capability",
    ("valid_from",),
    (
        Column("valid_from", "生效日期", "Valid from", Kind.DAY, True),
        UPPER,
        LOWER,
        RAMP,
        number("response_minutes", "响应时间", "Time to respond", "分钟", 2, low=0),
        number("hold_hours", "可持续时长", "Can hold for", "小时", 2, low=0, high=24),
        Column("passed_test_on", "通过性能测试日期", "Passed the performance test on", Kind.DAY),
        Column("zone", "备用分区", "Reserve zone"),
    ),
    _capability,
    note=msg(
        "Each row holds until the next. Report a fall in capability to dispatch before the market opens (Art. 30)."
    ),
)

BIDS = Table(
    "shanxi_reserve_bids",
    "正备用申报记录",
    "Reserve bids made",
    ("day", "period"),
    (DAY, PERIOD, replace(BID, required=True), replace(BID_PRICE, required=True)),
    _bids,
    note=msg("Written when a bid is submitted. Without a bid, the desk page warns of the default one."),
)

AWARDS = Table(
    "shanxi_reserve_awards",
    "正备用中标结果",
    "Up reserve awards",
    ("day", "period"),
    (
        DAY,
        PERIOD,
        megawatts(
            "cleared_mw", "出清中标容量", "Cleared", required=True, synonyms=("中标备用容量", "中标容量", "出清容量")
        ),
        price("price", "边际出清价格", "Marginal price", PRICE_UNIT, required=True, synonyms=("出清价格", "价格")),
        UPPER,
        megawatts("forced_mw", "强制分配容量", "Forced", synonyms=("强制分配备用容量",)),
        Column("regulating", "中标调频", "Won regulation", Kind.FLAG, synonyms=("是否中标调频", "调频")),
    ),
    _awards,
    note=msg("Enter a period that won nothing too: it still earns pay for surplus capacity."),
)

DISPATCH = Table(
    "shanxi_reserve_dispatch",
    "正备用执行记录",
    "Reserve dispatch records",
    ("day", "time"),
    (
        DAY,
        TIME,
        _power("instructed_mw", "计划指令功率", "Instructed", required=True, synonyms=("指令功率",), note=AS_DELIVERED),
        _power("actual_mw", "实际功率", "Actual power", required=True, note=AS_DELIVERED),
        _power("spot_mw", "省内实时现货中标容量", "Real-time spot award", synonyms=("现货中标容量",)),
        _power("interprovincial_mw", "省间现货中标容量", "Inter-provincial award", note=msg("Day-ahead plus intraday")),
        Column("unavailable", "无法提供备用", "Unavailable", Kind.FLAG, synonyms=("停机", "不可用")),
        Column("tested", "抽检测试", "Spot-tested", Kind.FLAG, synonyms=("是否抽检",)),
    ),
    note=msg("A row for every quarter hour of each period won. Power is what is delivered: for a load, its reduction."),
)
