"""Days that are no sample of an account's ordinary load: it responded, or was under load management (§7.1)."""

from datetime import date
from itertools import compress
from typing import NamedTuple

from vpp_desk.core.clock import days_between
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.portfolio_tables import EXCLUDED_DAYS
from vpp_desk.core.source import Source
from vpp_desk.markets.sichuan.tables.declared import AWARDS, EMERGENCY


class _Day(NamedTuple):
    everyone: set[str]
    awarded: set[str]
    called: set[str]
    excluded: dict[str, str]  # with the reason


class ResponseDays:
    """Reads a day when it is first asked about, since few baselines reach far back."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self._days: dict[date, _Day] = {}

    def learn(self, day: date, awarded: set[str]) -> None:
        """Spares a second reading of a day's awards."""
        called = set(self.source.read(EMERGENCY, day, day, only=("account",))["account"])
        records = self.source.read(EXCLUDED_DAYS, day, day)
        excluded = dict(zip(records["account"], records["reason"], strict=True))
        everyone = awarded.union(called, excluded) if called or excluded else awarded
        self._days[day] = _Day(everyone, awarded, called, excluded)

    def _day(self, day: date) -> _Day:
        if day not in self._days:
            awards = self.source.read(AWARDS, day, day, only=("account", "award_kw"))
            self.learn(day, set(compress(awards["account"], awards["award_kw"])))
        return self._days[day]

    def accounts(self, day: date) -> set[str]:
        return self._day(day).everyone

    def reason(self, account: str, day: date) -> Words | None:
        _, awarded, called, excluded = self._day(day)
        if account in awarded:
            return msg("held a day-ahead award")
        if account in called:
            return msg("was called in an emergency")
        return msg("excluded: {reason}", reason=excluded[account]) if account in excluded else None


def response_days(source: Source, first: date, last: date) -> dict[date, set[str]]:
    """For each day, the accounts for which it is left out."""
    known = ResponseDays(source)
    return {day: known.accounts(day) for day in days_between(first, last)}
