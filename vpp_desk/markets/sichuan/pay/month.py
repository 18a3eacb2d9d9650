"""A month worked out: its days, emergency calls and reserve, and the ledger that they give."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from operator import itemgetter

import numpy as np

from vpp_desk.core.clock import days_of, first_day, last_day
from vpp_desk.core.findings import Finding, Place, Severity
from vpp_desk.core.i18n import msg
from vpp_desk.core.ledger import Line, summed
from vpp_desk.core.source import Source
from vpp_desk.markets.sichuan.baseline.barred_days import barred_days
from vpp_desk.markets.sichuan.baseline.meter import Meter
from vpp_desk.markets.sichuan.pay.awards import Awards
from vpp_desk.markets.sichuan.pay.day import DayAhead
from vpp_desk.markets.sichuan.pay.emergency import Call, calls_between
from vpp_desk.markets.sichuan.pay.reserve import holdings, reserve_warnings
from vpp_desk.markets.sichuan.tables import AWARDS, EMERGENCY
from vpp_desk.markets.sichuan.tables.rows import events_between


class Month:
    def __init__(self, source: Source, month: str) -> None:
        self.source = source
        self.month = month
        self.days = self._settle_days()
        self.calls: dict[str, list[Call]] = defaultdict(list)  # by account, in order of time
        self.called: dict[date, list[Call]] = defaultdict(list)
        for call in calls_between(source, first_day(month), last_day(month), self.response_days):
            self.calls[call.account].append(call)
            self.called[call.day].append(call)
        self.reserve = holdings(source, month)
        self.unsettled = [cause for day in self.days.values() for cause in day.lacking()]
        self.unsettled_days = {date.fromisoformat(cause.day) for cause in self.unsettled}

    def _settle_days(self) -> dict[date, DayAhead]:
        source = self.source
        awarded = []
        for day in days_of(self.month):
            awards = Awards.of(day, source.read(AWARDS, day, day))
            if len(awards):
                awarded.append(awards)
        self.response_days = barred_days(source, {each.day: set(each.accounts) for each in awarded})
        events = events_between(source, first_day(self.month), last_day(self.month))
        accounts = sorted({account for awards in awarded for account in awards.accounts})
        meter = Meter(source, accounts, {hour for awards in awarded for hour in awards.hours}, self.response_days)
        return {
            each.day: DayAhead(meter, each, [event for event in events if event.day == each.day]) for each in awarded
        }

    def calls_on(self, day: date, account: str) -> list[Call]:
        return [call for call in self.calls.get(account, ()) if call.day == day]

    def is_final(self, call: Call) -> bool:
        return call.is_confirmed and call.day not in self.unsettled_days

    def ledgers(self) -> tuple[list[Line], list[Line]]:
        """The settled lines, and the provisional ones."""
        calls = [call for calls in self.called.values() for call in calls]
        settled = [_call_line(call) for call in calls if self.is_final(call)]
        settled += [line for holding in self.reserve.values() for line in holding.lines()]
        provisional = [_call_line(call) for call in calls if not self.is_final(call)]
        return (
            _ledger([each for day, each in self.days.items() if day not in self.unsettled_days], settled),
            _ledger([each for day, each in self.days.items() if day in self.unsettled_days], provisional),
        )

    def sample_days(self, day: date) -> dict[str, list[date]]:
        """Days passed over for a gap or an outlier are among them, since a correction there would count too."""
        if (settled := self.days.get(day)) is None:
            return {}
        depth = np.zeros(len(settled.awards.accounts), dtype=np.int16)
        np.maximum.at(depth, settled.awards.who, settled.measures.depth)
        candidates = settled.measures.method.candidates[: depth.max()]
        barred = [(each, self.response_days.accounts(each)) for each in candidates]
        return {
            account: [each for each, accounts in barred[:reached] if account not in accounts]
            for account, reached in zip(settled.awards.accounts, depth.tolist(), strict=True)
            if reached
        }

    def findings(self) -> list[Finding]:
        found = [finding for day in self.days.values() for finding in day.measures.findings]
        for day, calls in self.called.items():
            if waiting := len({call.account for call in calls if not call.is_confirmed}):
                cause = msg(
                    "{day}: emergency calls without a signed confirmation are only estimated (accounts: {count})",
                    day=day,
                    count=waiting,
                )
                found.append(
                    Finding("unconfirmed-call", Severity.NOTE, cause, place=Place("bids", EMERGENCY.name, day))
                )
        found.extend(reserve_warnings(self.source, self.reserve))
        return list({(finding.code, str(finding.message)): finding for finding in found}.values())


def _call_line(call: Call) -> Line:
    return Line(call.account, call.day.isoformat(), "emergency_fee", call.fee_fen)


def _ledger(days: Sequence[DayAhead], others: Sequence[Line]) -> list[Line]:
    """As `summed` would give it, but the days' many lines are summed already and need sorting only by party."""
    by_party = sorted((line for day in days for line in day.lines()), key=itemgetter(0))
    return sorted(by_party + summed(others)) if others else by_party
