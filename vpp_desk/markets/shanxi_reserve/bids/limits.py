"""What one supplier may bid for one period (Art. 27–29)."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction

from vpp_desk.core.findings import Finding, error
from vpp_desk.core.i18n import msg
from vpp_desk.core.money import plain
from vpp_desk.core.rules import Rules
from vpp_desk.markets.common.clearing import Offer, offer
from vpp_desk.markets.common.formatting import in_mw
from vpp_desk.markets.common.price_cap import cap_error
from vpp_desk.markets.shanxi_reserve.tables import BID, BID_PRICE, OperatingLimits, range_faults
from vpp_desk.markets.shanxi_reserve.words import Period


@dataclass(frozen=True, kw_only=True)
class Bid(OperatingLimits):
    """One supplier's bid for one period, as it was typed."""

    bid_mw: Decimal | None = None
    bid_price: Decimal | None = None


def down_to_step(value: Fraction, step: Fraction) -> Fraction:
    return value // step * step


def up_to_step(value: Fraction, step: Fraction) -> Fraction:
    return -down_to_step(-value, step)


@dataclass(frozen=True, kw_only=True)
class BidLimits:
    range_mw: Fraction  # the upper less the lower limit
    ramp_reach_mw: Fraction | None  # what the ramp reaches in the time allowed
    step_mw: Fraction
    price_step: Fraction
    price_cap: Fraction

    @classmethod
    def of(cls, rules: Rules, day: date, period: Period, plant: OperatingLimits) -> "BidLimits":
        ramp_reach_mw = None
        if plant.ramp_mw is not None:
            ramp_reach_mw = Fraction(plant.ramp_mw) * rules.whole("response_minutes", day)
        return cls(
            range_mw=max(Fraction(plant.upper_mw - plant.lower_mw), Fraction(0)),
            ramp_reach_mw=ramp_reach_mw,
            step_mw=rules.number("capacity_step_mw", day),
            price_step=rules.number("price_step", day),
            price_cap=period.price_cap,
        )

    @property
    def most_mw(self) -> Fraction:
        """The largest bid that Art. 27 allows."""
        most_mw = self.range_mw if self.ramp_reach_mw is None else min(self.range_mw, self.ramp_reach_mw)
        return down_to_step(most_mw, self.step_mw)

    def offered(self, bid: Bid, *, ours: bool = False) -> Offer:
        """What enters the clearing. A blank bid stands for the largest capacity at the price cap (Art. 29)."""
        if bid.bid_mw is None:
            return offer(self.most_mw, self.price_cap, ours)
        return offer(bid.bid_mw, bid.bid_price or 0, ours)


def bid_faults(limits: BidLimits, bid: Bid, position: int) -> list[Finding]:
    """At most one error about the capacity, and one about the price."""
    return [*_capacity_faults(limits, bid, position), *_price_faults(limits, bid, position)]


def _capacity_faults(limits: BidLimits, bid: Bid, position: int) -> Iterator[Finding]:
    if inverted := range_faults(bid, position):
        yield from inverted
        return
    if not bid.bid_mw:
        return
    bid_mw = Fraction(bid.bid_mw)
    if bid_mw > limits.range_mw:
        cause = msg("At most {most}: the upper less the lower limit (Art. 27)", most=in_mw(limits.range_mw))
        yield error("above-range", cause, position, BID.id)
    elif limits.ramp_reach_mw is not None and bid_mw > limits.ramp_reach_mw:
        cause = msg("At most {most}: what the ramp reaches in time (Art. 27)", most=in_mw(limits.ramp_reach_mw))
        yield error("above-ramp", cause, position, BID.id)
    elif bid_mw % limits.step_mw:
        cause = msg("Bid in steps of {step} (Art. 27)", step=in_mw(limits.step_mw))
        yield error("off-step", cause, position, BID.id)


def _price_faults(limits: BidLimits, bid: Bid, position: int) -> Iterator[Finding]:
    if bid.bid_price is None:
        if bid.bid_mw:
            yield error("no-price", msg("A bid needs a price"), position, BID_PRICE.id)
    elif above_cap := cap_error(bid.bid_price, limits.price_cap, position, BID_PRICE.id):
        yield from above_cap
    elif Fraction(bid.bid_price) % limits.price_step:
        cause = msg("Price in steps of {step} yuan (Art. 28)", step=plain(limits.price_step))
        yield error("off-step", cause, position, BID_PRICE.id)
