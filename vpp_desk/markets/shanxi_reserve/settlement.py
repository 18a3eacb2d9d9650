"""A month of Shanxi up reserve as a `Settlement`."""

from collections.abc import Iterator, Sequence
from datetime import date

from vpp_desk.core.charts import DayChart
from vpp_desk.core.explanations import Explanation
from vpp_desk.core.findings import Finding, Place, warning
from vpp_desk.core.grids import Grid
from vpp_desk.core.i18n import msg
from vpp_desk.core.ledger import OPERATOR_PARTY
from vpp_desk.core.source import Source
from vpp_desk.markets.common.combinations import Combinations, Payees
from vpp_desk.markets.common.days import DayByDay
from vpp_desk.markets.interface.settlement import CheckBlock, Interval, Performance
from vpp_desk.markets.shanxi_reserve import explain, review, sheets
from vpp_desk.markets.shanxi_reserve.monitoring import Monitoring
from vpp_desk.markets.shanxi_reserve.pay import PeriodPay, ReserveDay
from vpp_desk.markets.shanxi_reserve.tables import DISPATCH
from vpp_desk.markets.shanxi_reserve.terms import MARKET_ID


class ReserveSettlement(DayByDay[ReserveDay]):
    def __init__(self, source: Source, month: str) -> None:
        self.monitoring = Monitoring(source, month)
        combinations = Combinations(source, MARKET_ID)
        payees = [Payees(source, MARKET_ID, combinations.on(day), day) for day in self.monitoring.days]
        super().__init__(source, month, map(self._work_out, payees))
        self.findings = list(self._findings())

    def _work_out(self, payees: Payees) -> ReserveDay:
        day = payees.day
        month = self.monitoring
        paid = [PeriodPay(month, award, payees) for award in month.awards if award.day == day]
        return ReserveDay(day, payees, paid, [row["period"] for row in month.strays if row["day"] == day])

    def _findings(self) -> Iterator[Finding]:
        if alarm := self.monitoring.alarm():
            code = "month-void" if self.monitoring.void else "month-at-risk"
            yield warning(code, alarm, place=Place("bids", DISPATCH.name))
        for award in self.monitoring.cancelled:
            cause = msg("The pay for {period} is cancelled: {reasons}", period=award.name, reasons=award.reasons)
            yield warning("period-cancelled", cause, place=Place("review", day=award.day))

    def explain(self, party: str, day: str, item: str) -> Explanation:
        worked = self.days[date.fromisoformat(day)]
        return (
            explain.operator(self.source, worked, item)
            if party == OPERATOR_PARTY
            else explain.member(worked, party, item)
        )

    def performance(self) -> Sequence[Performance]:
        return [each for day in self.days.values() for each in review.performance(day)]

    def intervals(self, day: date, account: str | None) -> Sequence[Interval]:
        return list(review.intervals(self.days[day], account)) if day in self.days else []

    def chart(self, day: date, account: str | None, samples: bool = False) -> DayChart:
        return review.chart(self.monitoring, day, account)

    def details(self, accounts: Sequence[str]) -> Sequence[Grid]:
        return sheets.details(self.settled_days, accounts)

    def checks(self, accounts: Sequence[str]) -> Sequence[CheckBlock]:
        return sheets.checks(self.settled_days, accounts)

    def operator_details(self) -> Sequence[Grid]:
        paid = [each for day in self.settled_days for each in day.periods]
        return [sheets.pool_by_period(paid), sheets.pool_by_slot(paid)] if paid else []
