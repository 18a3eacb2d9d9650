"""The market's tables, and the columns that its bid sheet and calculators share with them."""

from dataclasses import replace

from vpp_desk.core.columns import DAY, TIME, Column, Kind, megawatts, number, price
from vpp_desk.core.i18n import msg
from vpp_desk.core.tables import Table
from vpp_desk.markets.interface.parts import deferred_check
from vpp_desk.markets.shanxi_reserve.words import AS_DELIVERED, MARKET_ID, PRICE_UNIT

_LOWEST_MW = -(10**6)  # power delivered can be negative, as when storage charges

PERIOD = Column(
    "period",
    "时段起始小时",
    "Period's first hour",
    Kind.INTEGER,
    required=True,
    low=0,
    high=23,
    synonyms=("时段", "备用时段"),
    note=msg("0, 6, 12, 16 or 21"),
)
UPPER = megawatts("upper_mw", "申报运行上限", "Upper limit", required=True, synonyms=("运行上限",), note=AS_DELIVERED)
LOWER = megawatts("lower_mw", "申报运行下限", "Lower limit", required=True, low=_LOWEST_MW, synonyms=("运行下限",))
RAMP = number("ramp_mw", "爬坡速率", "Ramp rate", "MW/分钟", 6, required=True, low=0, high=10**6)
BID = megawatts("bid_mw", "申报备用容量", "Reserve offered", synonyms=("申报容量",))
BID_PRICE = price("bid_price", "申报价格", "Bid price", PRICE_UNIT, synonyms=("报价", "容量报价"))

CAPABILITY = Table(
    name="shanxi_reserve_capability",
    chinese="备用供应能力",
    english="Reserve capability",
    key=("valid_from",),
    columns=(
        Column("valid_from", "生效日期", "Valid from", Kind.DAY, required=True),
        UPPER,
        LOWER,
        RAMP,
        number("response_minutes", "响应时间", "Time to respond", "分钟", 2, low=0),
        number("hold_hours", "可持续时长", "Can hold for", "小时", 2, low=0, high=24),
        Column("passed_test_on", "通过性能测试日期", "Passed the performance test on", Kind.DAY),
        Column("zone", "备用分区", "Reserve zone"),
    ),
    check=deferred_check(MARKET_ID, "check_capability"),
    note=msg(
        "Each row holds until the next. Report a fall in capability to dispatch before the market opens (Art. 30)."
    ),
)

BIDS = Table(
    name="shanxi_reserve_bids",
    chinese="正备用申报记录",
    english="Reserve bids made",
    key=("day", "period"),
    columns=(DAY, PERIOD, replace(BID, required=True), replace(BID_PRICE, required=True)),
    check=deferred_check(MARKET_ID, "check_bids"),
    note=msg("Written when a bid is submitted. Without a bid, the desk page warns of the default one."),
)

AWARDS = Table(
    name="shanxi_reserve_awards",
    chinese="正备用中标结果",
    english="Up reserve awards",
    key=("day", "period"),
    columns=(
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
    check=deferred_check(MARKET_ID, "check_awards"),
    note=msg("Enter a period that won nothing too: it still earns pay for surplus capacity."),
)

DISPATCH = Table(
    name="shanxi_reserve_dispatch",
    chinese="正备用执行记录",
    english="Reserve dispatch records",
    key=("day", "time"),
    columns=(
        DAY,
        TIME,
        megawatts(
            "instructed_mw",
            "计划指令功率",
            "Instructed",
            low=_LOWEST_MW,
            required=True,
            synonyms=("指令功率",),
            note=AS_DELIVERED,
        ),
        megawatts("actual_mw", "实际功率", "Actual power", low=_LOWEST_MW, required=True, note=AS_DELIVERED),
        megawatts(
            "spot_mw", "省内实时现货中标容量", "Real-time spot award", low=_LOWEST_MW, synonyms=("现货中标容量",)
        ),
        megawatts(
            "interprovincial_mw",
            "省间现货中标容量",
            "Inter-provincial award",
            low=_LOWEST_MW,
            note=msg("Day-ahead plus intraday"),
        ),
        Column("unavailable", "无法提供备用", "Unavailable", Kind.FLAG, synonyms=("停机", "不可用")),
        Column("tested", "抽检测试", "Spot-tested", Kind.FLAG, synonyms=("是否抽检",)),
    ),
    note=msg("A row for every quarter hour of each period won. Power is what is delivered: for a load, its reduction."),
)
