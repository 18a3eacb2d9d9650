"""A day's pay, which is the sum of its periods' (Art. 42), and whatever keeps the day from being settled."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from vpp_desk.core.findings import Place
from vpp_desk.core.i18n import msg
from vpp_desk.core.ledger import Line, Unsettled
from vpp_desk.core.source import Source
from vpp_desk.markets.common.combinations import Combinations, Commitments
from vpp_desk.markets.common.formatting import slots_text
from vpp_desk.markets.common.payees import Payees
from vpp_desk.markets.shanxi_reserve.pay.month import Monitoring
from vpp_desk.markets.shanxi_reserve.pay.period import PeriodPay
from vpp_desk.markets.shanxi_reserve.tables import AWARDS, DISPATCH
from vpp_desk.markets.shanxi_reserve.words import ITEMS, MARKET_ID


@dataclass(frozen=True, kw_only=True)
class ReserveDay:
    day: date
    payees: Payees
    periods: Sequence[PeriodPay]
    stray_hours: Sequence[int]  # hours that an award names, though no period starts at them

    @property
    def committed(self) -> Commitments:
        return self.payees.combination.up

    def row_of(self, account: str) -> int | None:
        """The account's row in the day's combination, or None if it is not in it."""
        return self.payees.combination.row_of.get(account)

    def unrecorded_slots(self) -> list[int]:
        return [slot for pay in self.periods for slot in pay.dispatch.gaps(pay.award.period)]

    def causes(self) -> Iterator[Unsettled]:
        day = self.day.isoformat()
        yield from self.payees.causes(self.committed)
        if gaps := self.unrecorded_slots():
            cause = msg("No dispatch record for {times}", times=slots_text(gaps))
            yield Unsettled(day, "", cause, Place("bids", DISPATCH.name, self.day))
        for hour in self.stray_hours:
            cause = msg("An award names hour {hour}, at which the rule parameters start no period", hour=hour)
            yield Unsettled(day, "", cause, Place("bids", AWARDS.name, self.day))

    def pool_fen(self, item: str) -> int:
        return sum(pay.pool_fen(item) for pay in self.periods)

    def members_fen(self, item: str) -> np.ndarray:
        total_fen = np.zeros_like(self.committed.weights)
        for pay in self.periods:
            total_fen += pay.members_fen(item)
        return total_fen

    def lines(self) -> list[Line]:
        if not self.committed.total:
            return []
        return self.payees.lines(
            pool_fen={item: self.pool_fen(item) for item in ITEMS},
            members_fen={item: self.members_fen(item) for item in ITEMS},
        )


def reserve_days(source: Source, monitoring: Monitoring) -> Iterator[ReserveDay]:
    """The month's days with an award, in order."""
    combinations = Combinations(source, MARKET_ID)
    for day in monitoring.award_days:
        payees = Payees(source, MARKET_ID, combinations.on(day), day)
        yield ReserveDay(
            day=day,
            payees=payees,
            periods=[PeriodPay(monitoring, award, payees) for award in monitoring.awards_on(day)],
            stray_hours=[stray.period for stray in monitoring.strays if stray.day == day],
        )
