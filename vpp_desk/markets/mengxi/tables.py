"""The market's tables. What the grid decided is a fact: a broken rule is a warning, and only nonsense is an error."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime, time, timedelta

from vpp_desk.core.clock import hours_of, hours_text
from vpp_desk.core.columns import ACCOUNT, DAY, HOUR, Choice, Column, Kind, Row, kilowatts, megawatts, price
from vpp_desk.core.findings import Finding, error, warning
from vpp_desk.core.i18n import msg
from vpp_desk.core.money import plain
from vpp_desk.core.source import Source
from vpp_desk.core.tables import Records, Table
from vpp_desk.markets.common.award_checks import award_warnings
from vpp_desk.markets.common.formatting import clock_text
from vpp_desk.markets.mengxi.terms import DAY_AHEAD, MARKET_ID, PRICE_UNIT, STAGES

STAGE = Column("stage", "响应阶段", "Stage", Kind.CHOICE, True, choices=STAGES, synonyms=("阶段", "响应方式"))
PERIOD = Column(
    "demand_hours", "需求时段", "Demand period", Kind.HOURS, True, note=msg("Whole hours, like 18:00-21:00")
)
DEMAND = megawatts("demand_mw", "需求容量", "Demand")
REGION = Column("region", "需求地区", "Region of demand", note=msg("Blank for the whole grid; commas between several"))
INVITED_AT = Column(
    "invited_at",
    "邀约发布时间",
    "Invited at",
    Kind.MOMENT,
    note=msg("Sets an intraday deadline; if blank, the time that the rules give"),
)
ANSWERED = "answered"
UNANSWERED = "unanswered"
NOT_COUNTED = "not_counted"
_LOWEST_GAIN = -(10**6)


def _check_awards(source: Source, records: Records) -> Iterator[Finding]:
    yield from award_warnings(source, MARKET_ID, records, "award_kw", records["hour"])
    yield from _negative_gain(records, "spot_price")


def _check_prices(source: Source, records: Records) -> Iterator[Finding]:
    return _negative_gain(records, "hour_price")


def _negative_gain(records: Records, column: str) -> Iterator[Finding]:
    """A spot price can be below zero, but a stray minus sign is likelier. Only the first is named."""
    if rows := [row for row, gain in enumerate(records[column], 1) if gain and gain < 0]:
        cause = msg("The gain is negative in {count} rows, and is settled as the operator's loss", count=len(rows))
        yield warning("negative-gain", cause, rows[0], column)


def invited_late(invitation: Row, position: int | None = None) -> Finding | None:
    ends = datetime.combine(invitation["day"], time()) + timedelta(hours=hours_of(invitation["demand_hours"])[-1] + 1)
    if invitation.get("invited_at") and invitation["invited_at"] >= ends:
        return error("invited-late", msg("The invitation is dated after its demand period"), position, "invited_at")
    return None


def _check_invitations(source: Source, records: Records) -> Iterator[Finding]:
    return filter(None, (invited_late(row, position) for position, row in enumerate(records.rows(), 1)))


def _check_reductions(source: Source, records: Records) -> Iterator[Finding]:
    rows = records.rows()
    awards: dict[tuple[date, int], list[Row]] = defaultdict(list)
    for day in {row["day"] for row in rows}:
        for award in source.rows(AWARDS, day, day):
            if award["award_kw"] and award["stage"] == DAY_AHEAD:
                awards[day, award["hour"]].append(award)
    for position, row in enumerate(rows, 1):
        day = row["day"]
        hour = row["hour"]
        touched = _touched(row, awards[day, hour])
        if not touched:
            yield warning("nothing-to-reduce", msg("There is no day-ahead award for this to reduce"), position, "hour")
            continue
        held_kw = sum(award["award_kw"] for award in touched)
        if row["remaining_kw"] > held_kw:
            cause = msg("A reduction cannot leave more than the award of {award} kW", award=plain(held_kw))
            yield error("not-a-reduction", cause, position, "remaining_kw")
        while _touched(row, awards[day, hour - 1]):
            hour -= 1
        latest = last_reduction(source, day, hour)
        if row["notified_at"] and row["notified_at"] > latest:
            cause = msg("Notice was due by {latest}; it is applied all the same", latest=clock_text(latest))
            yield warning("late-reduction", cause, position, "notified_at")


def _touched(reduction: Row, awards: list[Row]) -> list[Row]:
    return [award for award in awards if reduction["account"] in (award["account"], "", None)]


def last_reduction(source: Source, day: date, first_hour: int) -> datetime:
    """Art. 17: until so many hours before the response starts."""
    notice_hours = source.rules(MARKET_ID).whole("reduction_notice_hours", day)
    return datetime.combine(day, time(first_hour)) - timedelta(hours=notice_hours)


def periods_of(hours: str) -> list[str]:
    """The continuous demand periods, each of which takes one bid (Art. 14)."""
    return hours_text(hours_of(hours)).split()


def span_of(period: str) -> range:
    hours = hours_of(period)
    return range(hours[0], hours[-1] + 1)


def regions_of(text: str | None) -> list[str]:
    return re.findall(r"[^\s,，、;；]+", text or "")


INVITATIONS = Table(
    "mengxi_invitations",
    "响应邀约",
    "Invitations",
    ("day", "stage", "demand_hours"),
    (
        DAY,
        STAGE,
        PERIOD,
        DEMAND,
        REGION,
        INVITED_AT,
        Column(
            "answer",
            "应约情况",
            "Answer",
            Kind.CHOICE,
            choices=(
                Choice(ANSWERED, "已应约", "Answered"),
                Choice(UNANSWERED, "不应约", "Not answered", ("未应约",)),
                Choice(NOT_COUNTED, "不计次数", "Not counted", ("邀约撤回",)),
            ),
            note=msg(
                "Filled in when a bid is submitted. Blank past the deadline, with no result, counts as unanswered"
            ),
        ),
        Column("result_in", "已录入结果", "Result entered", Kind.FLAG, note=msg("Needed only if no bid was taken")),
    ),
    _check_invitations,
    msg("Record every invitation, answered or not: unanswered ones count towards a bar (Art. 26)."),
)

AWARDS = Table(
    "mengxi_awards",
    "蒙西响应结果",
    "Mengxi awards",
    ("day", "hour", "account"),
    (
        DAY,
        HOUR,
        ACCOUNT,
        STAGE,
        kilowatts("award_kw", "中标容量", "Award", required=True, synonyms=("响应容量",)),
        price(
            "spot_price",
            "现货收益单价",
            "Spot gain",
            PRICE_UNIT,
            synonyms=("现货价格",),
            low=_LOWEST_GAIN,
            note=msg("What the operator gains per MWh; if blank, the hour's price in Hourly prices"),
        ),
    ),
    _check_awards,
    msg("Each account's award by hour, as first published. Later cuts go in Cancellations and reductions."),
)

REDUCTIONS = Table(
    "mengxi_reductions",
    "取消与调减",
    "Cancellations and reductions",
    ("day", "hour", "account"),
    (
        DAY,
        HOUR,
        replace(
            ACCOUNT,
            required=False,
            note=msg("Blank for all of the hour's day-ahead awards, which are cut in proportion"),
        ),
        kilowatts("remaining_kw", "调减后容量", "Capacity that remains", required=True, note=msg("0 cancels")),
        Column("notified_at", "通知时间", "Notified at", Kind.MOMENT),
    ),
    _check_reductions,
    msg("The grid's cancellations and reductions of day-ahead results (Art. 17). Settlement uses what remains."),
)

PRICES = Table(
    "mengxi_prices",
    "分时收益单价",
    "Hourly prices",
    ("day", "hour"),
    (DAY, HOUR, price("hour_price", "小时收益单价", "Gain in the hour", PRICE_UNIT, required=True, low=_LOWEST_GAIN)),
    _check_prices,
    msg("What the operator gains in the spot market per MWh of response, for awards with no price of their own."),
)

REGISTRATION = "registration"
FILINGS = Table(
    "mengxi_filings",
    "注册与变更",
    "Registrations and changes",
    ("account", "filed_on"),
    (
        ACCOUNT,
        Column("filed_on", "申请提交日期", "Filed on", Kind.DAY, True),
        Column(
            "filing",
            "申请类型",
            "Kind of filing",
            Kind.CHOICE,
            True,
            choices=(Choice(REGISTRATION, "注册", "Registration"), Choice("major_change", "重大变更", "Major change")),
        ),
    ),
    note=msg("Filings with the grid (Art. 10). An account cannot bid until its registration has taken effect."),
)

TABLES = (INVITATIONS, AWARDS, REDUCTIONS, PRICES, FILINGS)
