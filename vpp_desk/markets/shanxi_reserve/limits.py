"""What one supplier may bid for one period (Art. 27–29)."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from fractions import Fraction

from vpp_desk.core.columns import Row
from vpp_desk.core.findings import Finding, error
from vpp_desk.core.i18n import msg
from vpp_desk.core.money import plain
from vpp_desk.core.rules import Rules
from vpp_desk.markets.common.formatting import in_mw
from vpp_desk.markets.common.price_cap import cap_error
from vpp_desk.markets.shanxi_reserve.tables import range_faults
from vpp_desk.markets.shanxi_reserve.terms import Period


@dataclass(frozen=True)
class Limits:
    range_mw: Fraction
    ramp_mw: Fraction | None  # what the ramp reaches in the time allowed
    step_mw: Fraction
    price_step: Fraction
    price_cap: Fraction

    @classmethod
    def of(cls, rules: Rules, day: date, period: Period, row: Row) -> "Limits":
        """`row` has `upper_mw`, `lower_mw`, and perhaps `ramp_mw` a minute."""
        ramp = None if row.get("ramp_mw") is None else Fraction(row["ramp_mw"]) * rules.whole("response_minutes", day)
        steps = rules.number("capacity_step_mw", day), rules.number("price_step", day)
        return cls(max(Fraction(row["upper_mw"] - row["lower_mw"]), Fraction(0)), ramp, *steps, period.price_cap)

    @property
    def most_mw(self) -> Fraction:
        most = self.range_mw if self.ramp_mw is None else min(self.range_mw, self.ramp_mw)
        return most // self.step_mw * self.step_mw

    def as_cleared(self, row: Row) -> tuple[Fraction, Fraction]:
        """The capacity and price that enter the clearing. No bid means the most, at the cap."""
        if row.get("bid_mw") is None:
            return self.most_mw, self.price_cap
        return Fraction(row["bid_mw"]), Fraction(row.get("bid_price") or 0)


def bid_faults(limits: Limits, row: Row, position: int) -> Iterator[Finding]:
    bid = row.get("bid_mw")
    price = row.get("bid_price")
    if inverted := range_faults(row, position):
        yield from inverted
    elif bid and bid > limits.range_mw:
        cause = msg("At most {most}: the upper less the lower limit (Art. 27)", most=in_mw(limits.range_mw))
        yield error("above-range", cause, position, "bid_mw")
    elif bid and limits.ramp_mw is not None and bid > limits.ramp_mw:
        cause = msg("At most {most}: what the ramp reaches in time (Art. 27)", most=in_mw(limits.ramp_mw))
        yield error("above-ramp", cause, position, "bid_mw")
    elif bid and Fraction(bid) % limits.step_mw:
        yield error("off-step", msg("Bid in steps of {step} (Art. 27)", step=in_mw(limits.step_mw)), position, "bid_mw")
    if price is None and bid:
        yield error("no-price", msg("A bid needs a price"), position, "bid_price")
    elif above := cap_error(price, limits.price_cap, position, "bid_price"):
        yield from above
    elif price and Fraction(price) % limits.price_step:
        cause = msg("Price in steps of {step} yuan (Art. 28)", step=plain(limits.price_step))
        yield error("off-step", cause, position, "bid_price")
