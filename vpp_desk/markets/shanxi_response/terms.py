"""The market's names, and the rules of one day's window in one direction."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from fractions import Fraction
from functools import cached_property

from vpp_desk.core.clock import first_day, hours_of, last_day, month_of
from vpp_desk.core.columns import Choice, Column, Kind
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.rules import Rules
from vpp_desk.markets.common.combinations import Combination, Commitments

MARKET_ID = "shanxi-response"
PRICE_UNIT = "元/MWh"
SLOT_HOURS = Fraction(1, 4)

UP = "up"
DOWN = "down"
DIRECTIONS = (UP, DOWN)
DIRECTION = Column(
    "direction",
    "调节方向",
    "Direction",
    Kind.CHOICE,
    True,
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
    True,
    synonyms=("阶段", "交易类型"),
    choices=(
        Choice(MONTHLY, "月度交易", "Monthly auction", ("月度", "月", "月度集中竞价")),
        Choice(TEN_DAY, "旬交易", "Ten-day auction", ("旬", "旬集中竞价")),
        Choice(D2, "D-2日交易", "D−2 auction", ("D-2", "D-2日", "D-2日集中竞价")),
        Choice(LISTING, "挂牌摘牌", "Listing", ("挂牌", "摘牌", "挂牌交易")),
    ),
)

COMPENSATION = "compensation"
ASSESSMENT = "assessment"
CLAWBACK = "clawback"
ITEMS: Mapping[str, Words] = {
    COMPENSATION: msg("Response compensation"),
    ASSESSMENT: msg("Assessment of failed slots"),
    CLAWBACK: msg("Clawback"),
}


def slots_of(hours: str) -> tuple[int, ...]:
    return tuple(slot for hour in hours_of(hours) for slot in range(4 * hour, 4 * hour + 4))


def commitments(combination: Combination, direction: str) -> Commitments:
    return combination.up if direction == UP else combination.down


def period_of(stage: str, day: date) -> tuple[date, date]:
    """The first and last day that one trade of this stage covers."""
    month = month_of(day)
    if stage == MONTHLY:
        return first_day(month), last_day(month)
    if stage != TEN_DAY:
        return day, day
    first = day.replace(day=min((day.day - 1) // 10, 2) * 10 + 1)
    return first, last_day(month) if first.day == 21 else first + timedelta(9)


def next_period(stage: str, today: date) -> tuple[date, date]:
    """The first period that can still be bid for."""
    start = period_of(stage, today)[1] + timedelta(1) if stage in (MONTHLY, TEN_DAY) else today + timedelta(2)
    return period_of(stage, start)


def trade_name(stage: str, first: date) -> Words:
    first, last = period_of(stage, first)
    days = month_of(first) if stage == MONTHLY else f"{first}" if first == last else f"{first} ~ {last:%m-%d}"
    return f"{STAGE.shown(stage)} {days}"


def last_trading_day(stage: str, first: date) -> date:
    """Art. 20 names no hour, and for a month or ten days only the end of the period before."""
    return first - timedelta(1 if stage in (MONTHLY, TEN_DAY) else 2)


def window_hours(rules: Rules, day: date, direction: str) -> str:
    season = "winter" if day.month in (12, 1, 2) else "summer" if day.month in (6, 7, 8) else "other"
    return rules.text(f"up_hours_{season}" if direction == UP else "down_hours", day)


@dataclass(frozen=True)
class WindowRules:
    day: date
    direction: str
    hours: str
    price_cap: Fraction
    listing_price: Fraction
    pass_ratio: Fraction
    effective_share: Fraction
    assesses_effective: bool
    small_baseline_mw: Fraction
    bands_mw: tuple[Fraction, ...]
    bands_share: tuple[Fraction, ...]
    factors: tuple[Fraction, ...]  # by band, from band 0

    @classmethod
    def of(cls, rules: Rules, day: date, direction: str) -> "WindowRules":
        def bands(kind: str) -> tuple[Fraction, ...]:
            return tuple(rules.number(f"band_{band}_{kind}", day) for band in (1, 2, 3))

        return cls(
            day,
            direction,
            window_hours(rules, day, direction),
            rules.number(f"{direction}_price_cap", day),
            rules.number(f"{direction}_listing_price", day),
            rules.number(f"{direction}_pass_pct", day) / 100,
            rules.number("effective_pct", day) / 100,
            rules.text("assess_effective_windows", day) == "yes",
            rules.number("small_baseline_mw", day),
            bands("mw"),
            tuple(pct / 100 for pct in bands("pct")),
            (Fraction(0), *bands("factor")),
        )

    @cached_property
    def slots(self) -> tuple[int, ...]:
        return slots_of(self.hours)

    @property
    def duration_hours(self) -> Fraction:
        return len(self.slots) * SLOT_HOURS

    @property
    def sign(self) -> int:
        """Of load less baseline, when the operator responds."""
        return -1 if self.direction == UP else 1

    @property
    def name(self) -> str:
        return f"{DIRECTION.shown(self.direction)} {self.hours}"

    def band_edges_mw(self, baseline_mw: Fraction) -> tuple[Fraction, ...]:
        """The deviations beyond which each band of clawback applies (Art. 31)."""
        if baseline_mw <= self.small_baseline_mw:
            return self.bands_mw
        return tuple(share * baseline_mw for share in self.bands_share)

    def band(self, baseline_mw: Fraction, load_mw: Fraction) -> int:
        return sum(abs(load_mw - baseline_mw) > edge for edge in self.band_edges_mw(baseline_mw))
