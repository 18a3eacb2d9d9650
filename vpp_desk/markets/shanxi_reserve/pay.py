"""A period's pay (Art. 41–45), its division among the members, and a day of such periods."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from functools import cached_property

import numpy as np

from vpp_desk.core.findings import Place
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.ledger import Line, Unsettled
from vpp_desk.core.money import exact_sum, fen
from vpp_desk.core.parties import Terms
from vpp_desk.markets.common.combinations import Payees, gain
from vpp_desk.markets.common.formatting import slots_text
from vpp_desk.markets.shanxi_reserve.monitoring import Award, Monitoring, Record
from vpp_desk.markets.shanxi_reserve.tables import AWARDS, DISPATCH
from vpp_desk.markets.shanxi_reserve.terms import CAPACITY_FEE, ITEMS, SLOT_HOURS


class PeriodPay:
    """Over the slots that have a record, which on a settled day is all of them."""

    def __init__(self, monitoring: Monitoring, award: Award, payees: Payees) -> None:
        self.award = award
        self.payees = payees
        self.void = monitoring.void
        self.dispatch = monitoring.dispatch[award.day]
        self.committed = payees.combination.up
        self.records = [self.dispatch.records[slot] for slot in award.period.slots if slot in self.dispatch.records]
        self.available = [record for record in self.records if record.available]
        self.is_paid = not (award.cancellations or self.void)
        self.hours = len(self.available) * SLOT_HOURS
        self.reserve_mwh = award.won_mw * self.hours
        self.hourly_pay = award.cleared_mw * award.price + award.forced_mw * award.period.price_cap
        self.mean_price = self.hourly_pay / award.won_mw if award.won_mw else award.price
        self.surplus_factor = monitoring.rules.number("surplus_factor", award.day)
        self.surplus_mwh = exact_sum(map(self.surplus_mw, self.records)) * SLOT_HOURS

    def surplus_mw(self, record: Record) -> Fraction:
        if self.award.regulating or not record.available:
            return Fraction(0)
        return max(self.award.upper_mw - self.award.won_mw - record.spot_mw - record.interprovincial_mw, Fraction(0))

    def earned(self, item: str) -> Fraction:
        """Before rounding, and before any cancellation."""
        if item == CAPACITY_FEE:
            return self.hourly_pay * self.hours
        return self.surplus_mwh * self.award.price * self.surplus_factor

    def pool_fen(self, item: str) -> int:
        return fen(self.earned(item)) if self.is_paid else 0

    def divided(self, item: str) -> Fraction:
        """What members take their parts of: MW·h of reserve, or yuan of surplus pay."""
        return self.reserve_mwh if item == CAPACITY_FEE else self.earned(item)

    def rate(self, item: str, terms: Terms) -> Fraction:
        return terms.member_price(self.mean_price) if item == CAPACITY_FEE else gain(terms)

    @cached_property
    def earned_fen(self) -> dict[str, np.ndarray]:
        """By item, each member's amount before any cancellation."""
        return {item: self._shared_out(item) for item in ITEMS}

    def _shared_out(self, item: str) -> np.ndarray:
        unit = self.divided(item) / (self.committed.total or 1)
        numerators = self.committed.weights * unit.numerator
        return self.payees.amounts_fen(numerators, unit.denominator, lambda terms: self.rate(item, terms))

    def members_fen(self, item: str) -> np.ndarray:
        return self.earned_fen[item] if self.is_paid else np.zeros_like(self.committed.weights)

    @property
    def status(self) -> Words:
        if self.award.cancellations:
            return msg("Cancelled: {reasons}", reasons=self.award.reasons)
        if self.void:
            return msg("Cancelled with the whole month")
        if gaps := self.dispatch.gaps(self.award.period):
            return msg("No dispatch record for {times}", times=slots_text(gaps))
        if out := [record.slot for record in self.records if not record.available]:
            return msg("Paid, but for the outage of {times}", times=slots_text(out))
        return msg("Paid in full")


@dataclass(frozen=True)
class ReserveDay:
    day: date
    payees: Payees
    periods: Sequence[PeriodPay]
    stray_hours: Sequence[int]

    def causes(self) -> Iterator[Unsettled]:
        day = self.day.isoformat()
        yield from self.payees.causes(self.payees.combination.up)
        if gaps := [slot for each in self.periods for slot in each.dispatch.gaps(each.award.period)]:
            cause = msg("No dispatch record for {times}", times=slots_text(gaps))
            yield Unsettled(day, "", cause, Place("bids", DISPATCH.name, self.day))
        for hour in self.stray_hours:
            cause = msg("An award names hour {hour}, at which the rule parameters start no period", hour=hour)
            yield Unsettled(day, "", cause, Place("bids", AWARDS.name, self.day))

    def pool_fen(self, item: str) -> int:
        return sum(each.pool_fen(item) for each in self.periods)

    def members_fen(self, item: str) -> np.ndarray:
        return sum((each.members_fen(item) for each in self.periods), np.zeros_like(self.payees.combination.up.weights))

    def lines(self) -> list[Line]:
        if not self.payees.combination.up.total:
            return []
        return list(self.payees.lines({i: self.pool_fen(i) for i in ITEMS}, {i: self.members_fen(i) for i in ITEMS}))
