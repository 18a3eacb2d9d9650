"""A month of the pilot."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import date
from functools import cached_property

from vpp_desk.core.charts import DayChart
from vpp_desk.core.clock import first_day, last_day
from vpp_desk.core.explanations import Explanation
from vpp_desk.core.findings import Finding, Place, Severity, warning
from vpp_desk.core.grids import Grid
from vpp_desk.core.i18n import msg
from vpp_desk.core.ledger import OPERATOR_PARTY
from vpp_desk.core.source import Source
from vpp_desk.markets.common.days import DayByDay
from vpp_desk.markets.common.formatting import slots_text
from vpp_desk.markets.common.stored import rows_by_day
from vpp_desk.markets.interface.settlement import CheckBlock, Interval, Performance
from vpp_desk.markets.shanxi_ev import explain, review, sheets
from vpp_desk.markets.shanxi_ev.baseline import History
from vpp_desk.markets.shanxi_ev.entry import low_share
from vpp_desk.markets.shanxi_ev.evaluation import EventDay
from vpp_desk.markets.shanxi_ev.rewards import advanced_fen, rewards
from vpp_desk.markets.shanxi_ev.tables import PERIODS, SPOT, SUPPLY, Periods


class EvSettlement(DayByDay[EventDay]):
    def __init__(self, source: Source, month: str) -> None:
        self.source = source
        self.month = month
        first = first_day(month)
        last = last_day(month)
        self.history = History(source, first, last)
        spot = Periods(source, SPOT)
        supply = rows_by_day(source.read(SUPPLY, first, last, tuple(SUPPLY.by_id)))
        days: dict[date, EventDay] = {}
        findings = []
        for day in self.history.plans:
            if day in spot:
                cause = msg("{day} is a day in the spot market, so its plans are not settled here", day=day)
                findings.append(warning("spot-day", cause, place=Place("bids", PERIODS.name, day)))
            else:
                days[day] = EventDay(self.history, day, supply.get(day, ()))
                findings += self._findings(days[day])
        super().__init__(source, month, days.values())
        self.findings = list(dict.fromkeys((*findings, *self._low_shares())))

    def _low_shares(self) -> Iterator[Finding]:
        """Each contract once, as of its last day of response."""
        latest = {
            (account, contract.start): (contract, day)
            for day, event in self.days.items()
            for account, contract in event.contracts.items()
            if contract
        }
        for contract, day in latest.values():
            if low := low_share(self.history.rules, self.source.accounts[contract.account], contract.terms, day):
                cause = msg("Account {account}: {cause}", account=contract.account, cause=low)
                yield warning("low-share", cause, place=Place("members", "contracts", account=contract.account))

    def _findings(self, event: EventDay) -> Iterator[Finding]:
        day = event.day
        yield from self.history.warnings(day, event.samples)
        if uneven := [slot.index for slot in event.slots if slot.trades and slot.traded_kw != slot.planned_kw]:
            cause = msg(
                "{day} {times}: the generators' trades do not add up to the stations' plans; the plans are settled",
                day=day,
                times=slots_text(uneven),
            )
            yield warning("uneven-trade", cause, place=Place("bids", SUPPLY.name, day))
        if fitted := event.fitted_points:
            note = msg("{day}: {count} points fitted on a straight line are used", day=day, count=fitted)
            yield Finding("fitted-load", Severity.NOTE, note, place=Place("load", day=day))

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
        return review.chart(self.history, day, account, samples, self.days.get(day))

    def sample_days(self, day: date) -> Mapping[str, Collection[date]]:
        days: dict[str, set[date]] = defaultdict(set)
        if event := self.days.get(day):
            for taken, rows in event.samples.taken.items():
                for row in rows.tolist():
                    days[event.accounts[row]].add(taken)
        return days

    @cached_property
    def _advanced_fen(self) -> dict[str, int]:
        return advanced_fen(self.source, first_day(self.month), last_day(self.month))

    def rewards(self, accounts: Sequence[str] | None = None) -> list[Grid]:
        """The month's advances against its dividends; nothing if these accounts had no advance."""
        earned = sheets.earned_fen(self.settled_days, accounts)
        wanted = sorted({*self._advanced_fen, *earned}) if accounts is None else accounts
        if not any(account in self._advanced_fen for account in wanted):
            return []
        return [rewards(msg("Rewards advanced this month"), wanted, self._advanced_fen, earned)]

    def details(self, accounts: Sequence[str]) -> Sequence[Grid]:
        makers = sheets.station_bills, sheets.generator_payments, sheets.slot_detail
        grids = [make(self.settled_days, accounts) for make in makers]
        return [*(grid for grid in grids if grid.rows), *self.rewards(accounts)]

    def checks(self, accounts: Sequence[str]) -> Sequence[CheckBlock]:
        block = sheets.check_block(self.settled_days, accounts)
        return [block] if block.inputs.rows else []

    def operator_details(self) -> Sequence[Grid]:
        makers = sheets.parties, sheets.generator_payments, sheets.station_bills, sheets.pool_by_slot
        return [*(make(self.settled_days) for make in makers), *self.rewards()]
