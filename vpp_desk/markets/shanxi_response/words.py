"""The names that the market's parts share: directions and their windows, stages and their periods, ledger items."""

from collections.abc import Mapping
from datetime import date, timedelta
from fractions import Fraction
from typing import NamedTuple

from vpp_desk.core.clock import SLOTS_PER_HOUR, first_day, hours_of, last_day, month_of
from vpp_desk.core.columns import Choice, Column, Kind
from vpp_desk.core.grids import Field
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.rules import Rules
from vpp_desk.markets.common.combinations import Combination, Commitments

MARKET_ID = "shanxi-response"
CLEARING_ID = f"{MARKET_ID}.clearing"

PRICE_UNIT = "元/MWh"
SLOT_HOURS = Fraction(1, SLOTS_PER_HOUR)

UP = "up"
DOWN = "down"
DIRECTIONS = (UP, DOWN)
DIRECTION = Column(
    "direction",
    "调节方向",
    "Direction",
    Kind.CHOICE,
    required=True,
    synonyms=("方向", "品种"),
    choices=(Choice(UP, "正调节", "Up", ("削峰", "正")), Choice(DOWN, "负调节", "Down", ("填谷", "负"))),
    note=msg("Up means that the load falls; down, that it rises"),
)

MONTHLY = "month"
TEN_DAY = "ten_day"
D2 = "d2"
LISTING = "listing"
STAGES = (MONTHLY, TEN_DAY, D2, LISTING)
STAGE = Column(
    "stage",
    "交易阶段",
    "Trading stage",
    Kind.CHOICE,
    required=True,
    synonyms=("阶段", "交易类型"),
    choices=(
        Choice(MONTHLY, "月度交易", "Monthly auction", ("月度", "月", "月度集中竞价")),
        Choice(TEN_DAY, "旬交易", "Ten-day auction", ("旬", "旬集中竞价")),
        Choice(D2, "D-2日交易", "D−2 auction", ("D-2", "D-2日", "D-2日集中竞价")),
        Choice(LISTING, "挂牌摘牌", "Listing", ("挂牌", "摘牌", "挂牌交易")),
    ),
)


COMPENSATION = "compensation"  # 补偿费用
ASSESSMENT = "assessment"  # 考核费用
CLAWBACK = "clawback"  # 回收费用
ITEMS: Mapping[str, Words] = {
    COMPENSATION: msg("Response compensation"),
    ASSESSMENT: msg("Assessment of failed slots"),
    CLAWBACK: msg("Clawback"),
}

ITEM_ARTICLES = {COMPENSATION: 29, ASSESSMENT: 30, CLAWBACK: 31}

SLOT_FIELD = Field(msg("Quarter hour"))
JUDGEMENT_FIELD = Field(msg("Judgement"))


def window_hours(rules: Rules, day: date, direction: str) -> str:
    """The hours of a day in which one direction is traded. The up window moves with the season (Art. 20)."""
    if direction == DOWN:
        return rules.text("down_hours", day)
    if day.month in (12, 1, 2):
        return rules.text("up_hours_winter", day)
    if day.month in (6, 7, 8):
        return rules.text("up_hours_summer", day)
    return rules.text("up_hours_other", day)


def slots_of(hours: str) -> tuple[int, ...]:
    """The quarter hours of a text such as `11:00-15:00 17:00-21:00`."""
    return tuple(SLOTS_PER_HOUR * hour + quarter for hour in hours_of(hours) for quarter in range(SLOTS_PER_HOUR))


def window_slots(rules: Rules, day: date, direction: str) -> tuple[int, ...]:
    return slots_of(window_hours(rules, day, direction))


def direction_at(rules: Rules, day: date, slot: int) -> str | None:
    """The direction whose window holds this slot, or None if neither does."""
    for direction in DIRECTIONS:
        if slot in window_slots(rules, day, direction):
            return direction
    return None


def direction_cap(rules: Rules, day: date, direction: str) -> Fraction:
    """The highest price that may be bid in an auction (Art. 20)."""
    return rules.number(f"{direction}_price_cap", day)


def listing_price(rules: Rules, day: date, direction: str) -> Fraction:
    """The price at which a listing is taken (Art. 21)."""
    return rules.number(f"{direction}_listing_price", day)


def commitments(combination: Combination, direction: str) -> Commitments:
    return combination.up if direction == UP else combination.down


class Period(NamedTuple):
    """The days that one trade covers, with both ends included."""

    first: date
    last: date


def period_of(stage: str, day: date) -> Period:
    """The period of this stage's trade for `day`: its month, its ten days (旬), or the day alone."""
    month = month_of(day)
    if stage == MONTHLY:
        return Period(first_day(month), last_day(month))
    if stage != TEN_DAY:
        return Period(day, day)
    if day.day > 20:
        return Period(day.replace(day=21), last_day(month))
    first = day.replace(day=1 if day.day <= 10 else 11)
    return Period(first, first + timedelta(9))


def round_id(stage: str) -> str:
    return f"{MARKET_ID}.{stage}"


def trade_name(stage: str, day: date) -> Words:
    first, last = period_of(stage, day)
    if stage == MONTHLY:
        days = month_of(first)
    elif first == last:
        days = f"{first}"
    else:
        days = f"{first} ~ {last:%m-%d}"
    return f"{STAGE.shown(stage)} {days}"
