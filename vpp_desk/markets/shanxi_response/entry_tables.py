"""The tables of entry: tests of capacity, registration, and the data that Art. 11 asks for."""

from collections.abc import Iterator

from vpp_desk.core.columns import ACCOUNT, Choice, Column, Kind, kilowatts, megawatts, number
from vpp_desk.core.findings import Finding, error
from vpp_desk.core.i18n import msg
from vpp_desk.core.source import Source
from vpp_desk.core.tables import Records, Table
from vpp_desk.markets.shanxi_response.terms import DIRECTION

TESTS = Table(
    "shanxi_tests",
    "调节能力测试",
    "Capacity tests",
    ("tested_on", "direction"),
    (
        Column("tested_on", "测试日期", "Tested on", Kind.DAY, True, synonyms=("认定日期",)),
        DIRECTION,
        megawatts("tested_mw", "最大响应能力", "Tested capacity", required=True, synonyms=("测试能力", "调节能力")),
        number("tested_hours", "可连续调用时长", "Continuous duration", "小时", 2, required=True, low=0, high=24),
        Column("report", "测试报告编号", "Test report"),
    ),
    note=msg("Each test holds until the next in its direction. It sets the limit on bids (Art. 10, 23)."),
)

APPLICATION = "application"
CHANGE = "change"
REMEDY = "remedy"
EXIT = "exit"
MATTER = Column(
    "matter",
    "注册事项",
    "Matter",
    Kind.CHOICE,
    True,
    choices=(
        Choice(APPLICATION, "注册申请", "Registration"),
        Choice(CHANGE, "信息变更", "Change of details"),
        Choice(REMEDY, "限期整改", "Order to remedy"),
        Choice(EXIT, "注销", "Exit"),
    ),
)


def _in_order(source: Source, records: Records) -> Iterator[Finding]:
    for position, row in enumerate(records.rows(), 1):
        for name in ("filed_on", "notice_on", "completed_on"):
            if row[name] and row[name] < row["arose_on"]:
                yield error("before-it-arose", msg("This is before the day on which the matter arose"), position, name)


REGISTRATION = Table(
    "shanxi_registration",
    "注册与变更",
    "Registration",
    ("arose_on", "matter"),
    (
        Column(
            "arose_on",
            "发生日期",
            "Arose on",
            Kind.DAY,
            True,
            note=msg("The day of the application, the change or the order"),
        ),
        MATTER,
        Column("particulars", "事项说明", "Particulars"),
        Column("filed_on", "提交变更申请日期", "Change filed on", Kind.DAY),
        Column("notice_on", "公示开始日期", "Public notice from", Kind.DAY),
        Column("completed_on", "办结日期", "Completed on", Kind.DAY),
    ),
    _in_order,
    note=msg("Open matters put their deadlines on the desk page (Art. 14–16)."),
)

RESOURCES = Table(
    "shanxi_resources",
    "资源模型数据",
    "Resource data",
    ("account",),
    (
        ACCOUNT,
        Column("gateway_meter", "关口计量表表号", "Gateway meter", required=True),
        number("longitude", "经度", "Longitude", low=-180, high=180, rounds=True),
        number("latitude", "纬度", "Latitude", low=-90, high=90, rounds=True),
        kilowatts("capacity_kw", "用电容量", "Connected capacity"),
        kilowatts("most_up_kw", "最大正调节功率", "Most up", note=msg("The account's maximum response if blank")),
        kilowatts("most_down_kw", "最大负调节功率", "Most down", note=msg("Blank if the same")),
        number("up_rate", "正调节速率", "Rate up", "kW/分钟", 3, low=0),
        number("down_rate", "负调节速率", "Rate down", "kW/分钟", 3, low=0),
        Column("times_a_day", "每日可响应次数", "Responses a day", Kind.INTEGER, low=0, high=96),
        Column("meter_minutes", "计量冻结间隔", "Metering interval", Kind.INTEGER, unit="分钟", low=1, high=44640),
        Column(
            "bound_until",
            "与其他聚合商签约至",
            "With another aggregator until",
            Kind.DAY,
            note=msg("An account has one aggregator in a contract period (Art. 13)"),
        ),
    ),
    note=msg("What the grid's systems hold about each account (Art. 11)."),
)

_ANSWERS = (Choice("yes", "是", "Yes", ("true", "1", "y")), Choice("no", "否", "No", ("false", "0", "n")))


def _question(id: str, chinese: str, english: str, required: bool = False) -> Column:
    """Not a flag: a blank is a question that has not been answered."""
    return Column(id, chinese, english, Kind.CHOICE, required, choices=_ANSWERS)


CONDITIONS = Table(
    "shanxi_conditions",
    "准入条件",
    "Conditions of entry",
    (),
    (
        _question("legal_entity", "具有法人资格或经法人授权", "A legal person, or authorised by one", True),
        _question("good_credit", "无未修复的严重不良信用记录", "No serious bad credit outstanding"),
        _question("grid_agreement", "已签负荷确认或并网调度协议", "Load or dispatch agreement signed"),
        _question("encrypted", "数据交互已加密", "Data exchange is encrypted"),
        _question("zone_three", "接入调度安全三区", "Connected to security zone III"),
        Column("delay_ms", "网络延时", "Network delay", Kind.INTEGER, unit="ms", low=0, high=10**6),
        Column("model_data_days", "模型类数据交互间隔天数", "Days between model data", Kind.INTEGER, low=0, high=999),
        number("running_data_minutes", "运行类数据交互间隔", "Interval of running data", "分钟", 2, low=0),
    ),
    note=msg("The operator and its platform, against Art. 11."),
)
