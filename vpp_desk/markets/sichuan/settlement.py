"""A Sichuan month as the screens and workbooks take it."""

from collections.abc import Collection, Mapping, Sequence
from datetime import date
from functools import cached_property
from typing import TYPE_CHECKING

from vpp_desk.core.charts import DayChart
from vpp_desk.core.explanations import Explanation
from vpp_desk.core.grids import Grid
from vpp_desk.core.source import Source
from vpp_desk.markets.interface.settlement import CheckBlock, Interval, Performance, Settlement
from vpp_desk.markets.sichuan.pay.month import Month

if TYPE_CHECKING:
    from vpp_desk.markets.sichuan.explain.tracer import Tracer


class SichuanSettlement(Settlement):
    """What is only for people is imported when it is asked for, so that printing the ledger does not wait for it."""

    def __init__(self, source: Source, month: str) -> None:
        self.source = source
        self.month = month
        self.worked = worked = Month(source, month)
        self.lines, self.provisional = worked.ledgers()
        self.unsettled = worked.unsettled
        self.findings = worked.findings()
        self.event_days = sorted({*worked.days, *worked.called})

    @cached_property
    def _tracer(self) -> "Tracer":
        from vpp_desk.markets.sichuan.explain.tracer import Tracer

        return Tracer(self.worked)

    def explain(self, party: str, day: str, item: str) -> Explanation:
        from vpp_desk.markets.sichuan import explain as explaining

        return explaining.explain(self._tracer, party, day, item)

    def performance(self) -> Sequence[Performance]:
        from vpp_desk.markets.sichuan.review import intervals as review

        return review.performance(self.worked)

    def intervals(self, day: date, account: str | None) -> Sequence[Interval]:
        from vpp_desk.markets.sichuan.review import intervals as review

        if account is None:
            return review.pool_intervals(self.worked, day)
        return review.account_intervals(self.worked, day, account)

    def chart(self, day: date, account: str | None, samples: bool = False) -> DayChart:
        from vpp_desk.markets.sichuan.review import charts

        if account is None:
            return charts.pool_chart(self.worked, day)
        return charts.account_chart(self.worked, day, account, samples)

    def details(self, accounts: Sequence[str]) -> Sequence[Grid]:
        from vpp_desk.markets.sichuan.statement import details

        return details.member_details(self.worked, accounts)

    def checks(self, accounts: Sequence[str]) -> Sequence[CheckBlock]:
        from vpp_desk.markets.sichuan.statement import checks as check_sheet

        return check_sheet.check_blocks(self.worked, accounts)

    def operator_details(self) -> Sequence[Grid]:
        from vpp_desk.markets.sichuan.statement import details

        return details.operator_details(self.worked)

    def sample_days(self, day: date) -> Mapping[str, Collection[date]]:
        return self.worked.sample_days(day)


def settle(source: Source, month: str) -> SichuanSettlement:
    return SichuanSettlement(source, month)
