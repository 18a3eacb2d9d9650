"""Reviewing how members performed: a season's results, baseline quality, and a member's report."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from vpp_desk.analysis.review.baseline_quality import Quality, baseline_kw, replay
from vpp_desk.analysis.review.scorecards import MonthResult, Scorecard, scorecards, worst_first
from vpp_desk.analysis.whatif.margins import margin_by_account
from vpp_desk.core.charts import DayChart, Role, Series
from vpp_desk.core.clock import add_months, days_of
from vpp_desk.core.curves import for_drawing
from vpp_desk.core.findings import Refused
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.progress import Progress, silent
from vpp_desk.core.source import Source
from vpp_desk.markets import all_markets, market
from vpp_desk.markets.interface.market import Market
from vpp_desk.markets.interface.settlement import Interval, Performance, Settlement
from vpp_desk.services.settlement.settling import settle
from vpp_desk.store.coverage import days_with_load
from vpp_desk.store.portfolio import Portfolio

REPLAY_DAYS = 30
REPORT_CHARTS = 24


def event_months(portfolio: Portfolio, market_id: str, first: str, last: str) -> list[str]:
    return [month for month in portfolio.source().months_of(market(market_id).event_table) if first <= month <= last]


class Season:
    """Settles months as they are asked for, and keeps their results until the portfolio changes."""

    def __init__(self, portfolio: Portfolio) -> None:
        self.portfolio = portfolio
        self._kept: tuple[int, dict[tuple[str, str, bool], MonthResult]] = (-1, {})

    def months(
        self, first: str, last: str, market_id: str | None = None, margins: bool = False, progress: Progress = silent
    ) -> list[MonthResult]:
        """Those with something to settle, in one market or in all. `margins` by account take a second settlement."""
        if self._kept[0] != (version := self.portfolio.version()):
            self._kept = (version, {})
        kept = self._kept[1]
        ids = [market_id] if market_id else [each.id for each in all_markets()]
        wanted = [(id, month, margins) for id in ids for month in event_months(self.portfolio, id, first, last)]
        for done, (id, month, _) in enumerate(wanted):
            progress(done, len(wanted))
            if (id, month, margins) not in kept:
                settlement = settle(self.portfolio, id, month)
                by_account = margin_by_account(market(id), settlement) if margins else {}
                kept[id, month, margins] = MonthResult.of(id, settlement, by_account)
        return [kept[key] for key in wanted]


@dataclass(frozen=True)
class BaselineReplay:
    days: Sequence[date]
    hours: Sequence[int]  # that were compared
    qualities: Sequence[Quality]


def baseline_quality(portfolio: Portfolio, market_id: str, month: str, progress: Progress = silent) -> BaselineReplay:
    """Over the latest days with load up to the month's end, in the hours of this and last month's events."""
    source = portfolio.source()
    before = add_months(month, -1)
    days = days_with_load(source, [*days_of(before), *days_of(month)])[-REPLAY_DAYS:]
    accounts = set(source.contracts(market_id).by_account)
    responded: dict[date, set[str]] = defaultdict(set)
    slots: set[int] = set()
    for event_month in event_months(portfolio, market_id, before, month):
        settlement = settle(portfolio, market_id, event_month)
        for performance in settlement.performance():
            accounts.add(performance.account)
            if performance.awarded_wh:
                responded[performance.day].add(performance.account)
        for day in settlement.event_days:
            progress(0, len(days))
            for interval in settlement.intervals(day, None):
                slots.update(range(interval.first_slot, interval.first_slot + interval.slots))
    hours = sorted({slot // 4 for slot in slots}) or list(range(24))
    qualities = replay(market(market_id), source, sorted(accounts), days, hours, responded, progress)
    return BaselineReplay(days, hours, qualities)


def replayed_day(source: Source, market_id: str, account: str, day: date) -> DayChart:
    """An account's baseline against its load on a day without an event."""
    points, fitted = source.fitted_load(market_id, [account], [day])
    series = [Series(msg("Actual load"), Role.ACTUAL, for_drawing(points[0, 0]))]
    series += [
        Series(msg("Replayed baseline"), Role.BASELINE, values)
        for values in baseline_kw(market(market_id).baselines(source, day, [account]))
    ]
    name = f"{source.accounts[account].member} {account}" if account in source.accounts else account
    title = msg("{account} on {day}, its day of largest error", account=name, day=day)
    return DayChart(title, "kW", series, fitted_slots=np.flatnonzero(fitted[0, 0]).tolist())


@dataclass(frozen=True)
class EventSheet:
    performance: Performance
    chart: DayChart
    intervals: Sequence[Interval]


@dataclass(frozen=True)
class MemberReport:
    """All that a member's report may show: no other member, and nothing of the operator's margin."""

    member: str
    operator: str
    market: Words
    first: str
    last: str
    notes: Sequence[Words]
    card: Scorecard
    accounts: Sequence[Scorecard]
    events: Sequence[EventSheet]


def member_reports(
    portfolio: Portfolio, market_id: str, member_keys: Sequence[str], first: str, last: str, progress: Progress = silent
) -> list[MemberReport]:
    """For those of the members who took part in an event."""
    source = portfolio.source()
    drafts = {key: _Draft() for key in member_keys}
    for number, account in source.accounts.items():
        if draft := drafts.get(account.member_key):
            draft.name = account.member
            draft.accounts.add(number)
    months = event_months(portfolio, market_id, first, last)
    for done, month in enumerate(months):
        settlement = settle(portfolio, market_id, month)
        result = MonthResult.of(market_id, settlement, {})
        for position, draft in enumerate(drafts.values()):
            progress(done * len(drafts) + position, len(months) * len(drafts))
            draft.add(settlement, result.only(draft.accounts))
    operator = source.operator["operator_name"] if source.operator else ""
    reports = [draft.report(operator, market(market_id), first, last) for draft in drafts.values() if draft.sheets]
    if not reports:
        raise Refused(msg("This member took part in no event from {first} to {last}", first=first, last=last))
    return reports


def _costliest(performances: Iterable[Performance]) -> list[Performance]:
    """What cannot be measured has least to show, so here it comes last."""
    return sorted(worst_first(performances), key=lambda each: each.delivered_wh is None)[:REPORT_CHARTS]


class _Draft:
    """One member's report, gathered month by month."""

    def __init__(self) -> None:
        self.name = ""
        self.accounts: set[str] = set()
        self.results: list[MonthResult] = []
        self.sheets: list[EventSheet] = []
        self.not_settled: set[str] = set()

    def add(self, settlement: Settlement, own: MonthResult) -> None:
        self.results.append(own)
        self.not_settled |= {cause.day for cause in settlement.unsettled} & {str(p.day) for p in own.performances}
        self.sheets += [
            EventSheet(p, settlement.chart(p.day, p.account), settlement.intervals(p.day, p.account))
            for p in _costliest(own.performances)
        ]

    def report(self, operator: str, market: Market, first: str, last: str) -> MemberReport:
        count = sum(len(result.performances) for result in self.results)
        shown = set(_costliest(sheet.performance for sheet in self.sheets))
        events = [sheet for sheet in self.sheets if sheet.performance in shown]
        events.sort(key=lambda sheet: (sheet.performance.day, sheet.performance.account))
        [card] = scorecards(self.results, lambda _: self.name)
        notes = [standing] if (standing := market.not_in_force(min(card.by_day), max(card.by_day))) else []
        if self.not_settled:
            notes.append(
                msg(
                    "Not settled, so their revenue is left out and their losses are provisional: {days}",
                    days=", ".join(sorted(self.not_settled)),
                )
            )
        if count > len(events):
            notes.append(
                msg("Of {count} responses, the {shown} that lost most are charted", count=count, shown=len(events))
            )
        return MemberReport(
            self.name, operator, market.title, first, last, notes, card, scorecards(self.results), events
        )
