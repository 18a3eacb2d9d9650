"""One period's pay from the market (Art. 41–45), and its division among the members."""

from fractions import Fraction
from functools import cached_property

import numpy as np

from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.money import exact_sum, fen
from vpp_desk.core.parties import Terms
from vpp_desk.markets.common.formatting import slots_text
from vpp_desk.markets.common.payees import Payees, applied_gain
from vpp_desk.markets.shanxi_reserve.pay.dispatch import DispatchRecord
from vpp_desk.markets.shanxi_reserve.pay.month import Award, Monitoring
from vpp_desk.markets.shanxi_reserve.words import CAPACITY_FEE, SLOT_HOURS, SURPLUS_FEE


class PeriodPay:
    """The pay for the slots that have a dispatch record, which on a settled day is all of them.

    What is "earned" is worked out as if nothing were cancelled. `pool_fen` and `members_fen` give what is paid.
    """

    def __init__(self, monitoring: Monitoring, award: Award, payees: Payees) -> None:
        self.award = award
        self.payees = payees
        self.committed = payees.combination.up
        self.dispatch = monitoring.dispatch[award.day]
        self.records = [self.dispatch.records[slot] for slot in award.period.slots if slot in self.dispatch.records]

        # Art. 45: a slot in which the supplier could not provide reserve earns nothing.
        self.available_slots = [record.slot for record in self.records if record.available]
        self.outage_slots = [record.slot for record in self.records if not record.available]
        self.available_hours = len(self.available_slots) * SLOT_HOURS

        # Art. 43: cleared capacity is paid the marginal price, and forced capacity the period's cap.
        hourly_yuan = award.cleared_mw * award.price + award.forced_mw * award.period.price_cap
        capacity_yuan = hourly_yuan * self.available_hours
        self.reserve_mwh = award.won_mw * self.available_hours
        self.mean_price = hourly_yuan / award.won_mw if award.won_mw else award.price

        # Art. 44: surplus capacity is paid a tenth of the marginal price.
        self.surplus_factor = monitoring.rules.number("surplus_factor", award.day)
        self.surplus_price = award.price * self.surplus_factor
        self.surplus_mwh = exact_sum(self.surplus_mw(record) for record in self.records) * SLOT_HOURS
        surplus_yuan = self.surplus_mwh * self.surplus_price

        self.earned_yuan = {CAPACITY_FEE: capacity_yuan, SURPLUS_FEE: surplus_yuan}

        # Art. 50: the pay is cancelled for this period alone, or with the whole month.
        self._month_is_void = monitoring.is_void
        self.is_paid = not award.cancellations and not monitoring.is_void

    def surplus_mw(self, record: DispatchRecord) -> Fraction:
        """What the upper limit leaves after reserve and the spot markets. A regulating supplier has none (Art. 44)."""
        if self.award.regulating or not record.available:
            return Fraction(0)
        sold_mw = self.award.won_mw + record.spot_mw + record.interprovincial_mw
        return max(self.award.upper_mw - sold_mw, Fraction(0))

    def pool_fen(self, item: str) -> int:
        """What the market pays the operator, summed over the period and then rounded."""
        return fen(self.earned_yuan[item]) if self.is_paid else 0

    def member_price(self, terms: Terms) -> Fraction:
        return terms.member_price(self.mean_price)

    def members_capacity_fen(self, reserve_mwh: Fraction) -> np.ndarray:
        """Each account's part of this much reserve, paid at the member's price."""
        return self.payees.pay_fen(self.committed.divide(reserve_mwh), self.mean_price)

    @cached_property
    def members_earned_fen(self) -> dict[str, np.ndarray]:
        """Each account's amount by item. Both items are divided by committed capacity, which is our own rule.

        An account is paid for its part of the reserve at the member's price, and gets α of its part of the surplus pay.
        """
        surplus_parts_yuan = self.committed.divide(self.earned_yuan[SURPLUS_FEE])
        return {
            CAPACITY_FEE: self.members_capacity_fen(self.reserve_mwh),
            SURPLUS_FEE: self.payees.passed_on_fen(surplus_parts_yuan, applied_gain),
        }

    def members_fen(self, item: str) -> np.ndarray:
        """What the operator pays each account. A cancelled period pays nobody, whatever floor a contract has."""
        return self.members_earned_fen[item] if self.is_paid else np.zeros_like(self.committed.weights)

    @property
    def status(self) -> Words:
        if self.award.cancellations:
            return msg("Cancelled: {reasons}", reasons=self.award.reasons)
        if self._month_is_void:
            return msg("Cancelled with the whole month")
        if gaps := self.dispatch.gaps(self.award.period):
            return msg("No dispatch record for {times}", times=slots_text(gaps))
        if self.outage_slots:
            return msg("Paid, but for the outage of {times}", times=slots_text(self.outage_slots))
        return msg("Paid in full")
