"""An edition of a closed month, as a settlement.

Its ledger, explanations, details and check sheets are read back as they were issued. Charts and intervals, which
carry no money, are worked out again from the frozen inputs.
"""

from collections.abc import Collection, Mapping, Sequence
from datetime import date
from functools import cached_property

from vpp_desk.analysis.month_end.bookings import settle_with_bookings
from vpp_desk.analysis.month_end.editions import Edition
from vpp_desk.core.charts import DayChart
from vpp_desk.core.explanations import Explanation
from vpp_desk.core.findings import Finding, Severity
from vpp_desk.core.grids import Grid
from vpp_desk.core.i18n import language
from vpp_desk.core.ledger import OPERATOR_PARTY, Line
from vpp_desk.markets import market
from vpp_desk.markets.interface.settlement import CheckBlock, Interval, Performance, Settlement
from vpp_desk.store.month_end import closings
from vpp_desk.store.month_end.closings import Closing
from vpp_desk.store.month_end.frozen_source import FrozenSource
from vpp_desk.store.month_end.workings import Workings
from vpp_desk.store.portfolio import Portfolio


class ClosedMonth(Settlement):
    def __init__(self, portfolio: Portfolio, closing: Closing) -> None:
        self._portfolio = portfolio
        self.closing = closing
        self.month = closing.month
        rules, self._summary = closings.records_of(portfolio, closing)
        self.source = FrozenSource(portfolio, closing.inputs_version, rules)
        self.lines = closings.lines_of(portfolio, closing)
        self.unsettled = ()
        self.provisional = [Line(*line) for line in self._summary["provisional"]]
        self.event_days = [date.fromisoformat(day) for day in self._summary["event_days"]]
        self.findings = [Finding(code, Severity(level), text) for code, level, text in self._summary["findings"]]
        self._last_read: tuple[str, Workings] | None = None

    @cached_property
    def edition(self) -> Edition:
        closing = self.closing
        issued = closings.statements_issued(self._portfolio, self.closing)
        replaced = {each.replaces for each in issued}
        standing = [each for each in issued if each.number not in replaced]
        margins_fen = self._summary["margins_fen"]
        return Edition(closing.revision, closing.closed_at, closing.closed_by, closing.reason, standing, margins_fen)

    @cached_property
    def replay(self) -> Settlement:
        """The frozen inputs under this release's code."""
        return settle_with_bookings(market(self.closing.market), self.source, self.month)

    @cached_property
    def is_reproduced(self) -> bool:
        return list(self.replay.lines) == self.lines

    def _workings(self, parties: Sequence[str], whole: bool = False) -> Workings | None:
        """None where the replay is to answer: in another language if it can, or for accounts of no one statement."""
        statement = self.edition.statement_of(parties)
        if statement is None or (whole and set(parties) != set(statement.parties)):
            return None
        if language() != self.closing.language and self.is_reproduced:
            return None
        last = self._last_read
        if last is None or last[0] != statement.number:
            self._last_read = last = statement.number, Workings(closings.workings_of(self._portfolio, statement.number))
        return last[1]

    def explain(self, party: str, day: str, item: str) -> Explanation:
        held = self._workings([party])
        return (held.explanation(party, day, item) if held else None) or self.replay.explain(party, day, item)

    def details(self, accounts: Sequence[str]) -> Sequence[Grid]:
        held = self._workings(accounts, whole=True)
        return held.details() if held else self.replay.details(accounts)

    def checks(self, accounts: Sequence[str]) -> Sequence[CheckBlock]:
        held = self._workings(accounts, whole=True)
        return held.checks() if held else self.replay.checks(accounts)

    def operator_details(self) -> Sequence[Grid]:
        held = self._workings([OPERATOR_PARTY])
        return held.details() if held else self.replay.operator_details()

    def performance(self) -> Sequence[Performance]:
        return self.replay.performance()

    def intervals(self, day: date, account: str | None) -> Sequence[Interval]:
        return self.replay.intervals(day, account)

    def chart(self, day: date, account: str | None, samples: bool = False) -> DayChart:
        return self.replay.chart(day, account, samples)

    def sample_days(self, day: date) -> Mapping[str, Collection[date]]:
        return self.replay.sample_days(day)
