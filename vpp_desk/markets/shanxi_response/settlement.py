"""A month of Shanxi power response as a `Settlement`."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import date

from vpp_desk.core.charts import DayChart
from vpp_desk.core.clock import first_day, last_day
from vpp_desk.core.explanations import Explanation
from vpp_desk.core.findings import Finding, Place, Severity, warning
from vpp_desk.core.grids import Grid
from vpp_desk.core.i18n import msg
from vpp_desk.core.ledger import OPERATOR_PARTY
from vpp_desk.core.source import Source
from vpp_desk.markets.common.days import DayByDay
from vpp_desk.markets.interface.settlement import CheckBlock, Interval, Performance
from vpp_desk.markets.shanxi_response import charts, explain, review, sheets
from vpp_desk.markets.shanxi_response.baseline import sample_days
from vpp_desk.markets.shanxi_response.lock import broken_locks
from vpp_desk.markets.shanxi_response.month import AwardDay, Month
from vpp_desk.markets.shanxi_response.tables import AWARDS
from vpp_desk.markets.shanxi_response.terms import DIRECTION


class ResponseSettlement(DayByDay[AwardDay]):
    def __init__(self, source: Source, month: str) -> None:
        self.worked = Month(source, month)
        super().__init__(source, month, self.worked.days.values())
        self.findings = list(self._findings())

    def _findings(self) -> Iterator[Finding]:
        worked = self.worked
        yield from broken_locks(self.source, worked.combinations, first_day(self.month), last_day(self.month))
        for day, direction in sorted(worked.calls.keys() - worked.awards.keys()):
            cause = msg(
                "{day}, {direction}: a call is recorded but no award, so nothing is paid or charged",
                day=day,
                direction=DIRECTION.shown(direction),
            )
            yield warning("call-without-award", cause, place=Place("bids", AWARDS.name, day))
        yield from worked.book.coverage(self.month, worked.book.accounts, only_used=True)
        for each in self.days.values():
            if count := sum(int(shares.fitted.sum()) for shares in each.windows):
                note = msg(
                    "{day}: {count} points fitted on a straight line are used as load", day=each.day, count=count
                )
                yield Finding("fitted-load", Severity.NOTE, note, place=Place("load", day=each.day))

    def explain(self, party: str, day: str, item: str) -> Explanation:
        award_day = self.days[date.fromisoformat(day)]
        if party == OPERATOR_PARTY:
            return explain.operator(self.worked, award_day, item)
        return explain.member(self.worked, award_day, party, item)

    def performance(self) -> Sequence[Performance]:
        return [each for day in self.days.values() for each in review.performance(day)]

    def intervals(self, day: date, account: str | None) -> Sequence[Interval]:
        if day not in self.days:
            return []
        each = self.days[day]
        if account is None:
            return [interval for shares in each.windows for interval in review.pool_intervals(shares.window)]
        row = each.row_of(account)
        return [] if row is None else [i for shares in each.windows for i in review.member_intervals(shares, row)]

    def chart(self, day: date, account: str | None, samples: bool = False) -> DayChart:
        return charts.chart(self.worked, day, account, samples)

    def details(self, accounts: Sequence[str]) -> Sequence[Grid]:
        return sheets.details(self.settled_days, accounts)

    def checks(self, accounts: Sequence[str]) -> Sequence[CheckBlock]:
        return sheets.checks(self.settled_days, accounts)

    def sample_days(self, day: date) -> Mapping[str, Collection[date]]:
        accounts = self.days[day].payees.combination.accounts if day in self.days else ()
        return dict.fromkeys(accounts, frozenset(sample_days(self.worked.rules, self.month)))

    def operator_details(self) -> Sequence[Grid]:
        windows = [shares.window for each in self.settled_days for shares in each.windows]
        return [sheets.pool_by_window(windows), sheets.pool_by_slot(windows)] if windows else []
