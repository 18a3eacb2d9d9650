"""Traces for a month's explanations, made for many accounts at once."""

from datetime import date

from vpp_desk.markets.sichuan.baseline.meter import Meter
from vpp_desk.markets.sichuan.explain.samples import Traces
from vpp_desk.markets.sichuan.pay.month import Month

_BLOCK = 64  # accounts; tracing them together takes little longer than tracing one


class Tracer:
    """Closing a month explains every line, member by member, so the block of accounts last asked for is kept."""

    def __init__(self, worked: Month) -> None:
        self.worked = worked
        members: dict[str, list[str]] = {}
        for account in sorted({account for day in worked.days.values() for account in day.awards.accounts}):
            members.setdefault(worked.source.accounts[account].member_key, []).append(account)
        self._order = [account for accounts in members.values() for account in accounts]
        self._start = {account: place - place % _BLOCK for place, account in enumerate(self._order)}
        self._hours = {hour for day in worked.days.values() for hour in day.awards.hours}
        self._last: tuple[int, Meter, dict[date, Traces]] | None = None

    def traces(self, account: str, day: date) -> Traces:
        """For an account that holds an award on the day."""
        worked = self.worked
        start = self._start[account]
        block = self._last
        if block is None or block[0] != start:
            accounts = self._order[start : start + _BLOCK]
            block = self._last = start, Meter(worked.source, accounts, self._hours, worked.response_days), {}
        _, meter, by_day = block
        if day not in by_day:
            awards = worked.days[day].awards
            method = worked.days[day].measures.method
            awarded = [each for each in meter.accounts.tolist() if each in awards.position]
            by_day[day] = Traces(meter, method, day, awarded, awards.hours)
        return by_day[day]
