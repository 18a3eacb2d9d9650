"""A month in West Inner Mongolia."""

from collections.abc import Collection, Mapping, Sequence
from datetime import date

from vpp_desk.core.charts import DayChart
from vpp_desk.core.clock import first_day, last_day
from vpp_desk.core.explanations import Explanation
from vpp_desk.core.findings import Finding, Place, Severity
from vpp_desk.core.grids import Grid
from vpp_desk.core.i18n import msg
from vpp_desk.core.ledger import OPERATOR_PARTY
from vpp_desk.core.source import Source
from vpp_desk.markets.common.days import DayByDay
from vpp_desk.markets.interface.settlement import CheckBlock, Interval, Performance
from vpp_desk.markets.mengxi import explain, review, sheets
from vpp_desk.markets.mengxi.baseline import History
from vpp_desk.markets.mengxi.evaluation import AccountHour, EventDay


class MengxiSettlement(DayByDay[EventDay]):
    def __init__(self, source: Source, month: str) -> None:
        self.source = source
        self.month = month
        self.history = History(source, first_day(month), last_day(month))
        days = sorted(day for day in self.history.awards if day >= first_day(month))
        super().__init__(source, month, [EventDay(self.history, day) for day in days])
        self.findings = list(dict.fromkeys(each for event in self.days.values() for each in self._findings(event)))

    def _findings(self, event: EventDay) -> list[Finding]:
        findings = self.history.warnings(event.day)
        if fitted := int(event.fitted.sum()):
            note = msg(
                "{day}: load fitted on a straight line is used in {count} account-hours", day=event.day, count=fitted
            )
            findings.append(Finding("fitted-load", Severity.NOTE, note, place=Place("load", day=event.day)))
        return findings

    def explain(self, party: str, day: str, item: str) -> Explanation:
        if party == OPERATOR_PARTY:
            return explain.operator(self.day_of(day))
        return explain.member(self.day_of(day), party)

    def performance(self) -> Sequence[Performance]:
        return [each for event in self.days.values() for each in review.performance(event)]

    def intervals(self, day: date, account: str | None) -> Sequence[Interval]:
        if day not in self.days:
            return []
        if account is None:
            return review.pool_intervals(self.days[day])
        return review.account_intervals(self.days[day], account)

    def chart(self, day: date, account: str | None, samples: bool = False) -> DayChart:
        return review.chart(self.history, day, account, samples, self.intervals(day, account), self.days.get(day))

    def sample_days(self, day: date) -> Mapping[str, Collection[date]]:
        return self.days[day].sample_days() if day in self.days else {}

    def _settled_hours(self, accounts: Sequence[str]) -> list[AccountHour]:
        return [hour for event in self.settled_days for account in accounts for hour in event.account_hours(account)]

    def details(self, accounts: Sequence[str]) -> Sequence[Grid]:
        hours = self._settled_hours(accounts)
        return [sheets.hourly_detail(hours), sheets.exempt_energy(self.settled_days, accounts)] if hours else []

    def checks(self, accounts: Sequence[str]) -> Sequence[CheckBlock]:
        hours = self._settled_hours(accounts)
        return [sheets.check_block(hours)] if hours else []

    def operator_details(self) -> Sequence[Grid]:
        return [sheets.pool_by_hour(self.settled_days), sheets.exempt_energy(self.settled_days)]
