"""The figures behind an amount, in the order in which each feeds the next."""

from dataclasses import dataclass
from enum import Enum
from fractions import Fraction

from vpp_desk.core.columns import unit_label
from vpp_desk.core.explanations import figure
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.money import round_div
from vpp_desk.core.month_end_tables import EXCHANGE_LINES
from vpp_desk.markets.interface.market import Market
from vpp_desk.markets.interface.settlement import Interval


class Cause(Enum):
    AWARD = "award"
    BASELINE = "baseline"
    LOAD = "load"
    VALIDITY = "validity"
    PRICE = "price"
    TERMS = "terms"
    ROUNDING = "rounding"
    UNKNOWN = "unknown"

    @property
    def label(self) -> Words:
        return _LABELS[self]


_LABELS = {
    Cause.AWARD: msg("Awarded capacity"),
    Cause.BASELINE: msg("Baseline load"),
    Cause.LOAD: msg("Metered load"),
    Cause.VALIDITY: msg("Validity of the response"),
    Cause.PRICE: msg("The market's price"),
    Cause.TERMS: msg("Contract terms"),
    Cause.ROUNDING: msg("Rounding of amounts"),
    Cause.UNKNOWN: msg("Cannot be told"),
}

Value = Fraction | bool | None


@dataclass(frozen=True)
class Figure:
    cause: Cause
    column: str  # of the exchange's lines
    attribute: str  # of an `Interval`

    @property
    def name(self) -> str:
        return EXCHANGE_LINES.by_id[self.column].name

    @property
    def is_power(self) -> bool:
        return self.column.endswith("_kw")

    def show(self, value: Value, market: Market) -> Words:
        if value is None:
            return msg("none")
        if isinstance(value, bool):
            return msg("valid") if value else msg("invalid")
        return f"{figure(value, 4)} kW" if self.is_power else f"{figure(value)} {unit_label(market.price_unit)}"


FIGURES = AWARD, BASELINE, LOAD, VALIDITY, PRICE, MEMBER_PRICE = (
    Figure(Cause.AWARD, "award_kw", "award_kw"),
    Figure(Cause.BASELINE, "baseline_kw", "baseline_kw"),
    Figure(Cause.LOAD, "load_kw", "actual_kw"),
    Figure(Cause.VALIDITY, "validity", "valid"),
    Figure(Cause.PRICE, "price", "price"),
    Figure(Cause.TERMS, "member_price", "member_price"),
)


def trades_in_megawatts(market: Market) -> bool:
    return "MW" in market.price_unit


def fen_per_kw(market: Market, price: Fraction, slots: int) -> Fraction:
    """What a kilowatt, held for so many quarter hours, is worth at a price in the market's unit."""
    return 100 * price * Fraction(slots, 4) / (1000 if trades_in_megawatts(market) else 1)


def paid_fen(market: Market, interval: Interval, price: Fraction | None) -> int:
    """What counted in an interval, at a price. It only serves to recognise an amount: the markets make the money."""
    amount = fen_per_kw(market, price or Fraction(0), interval.slots) * (interval.effective_kw or 0)
    return round_div(*amount.as_integer_ratio())
