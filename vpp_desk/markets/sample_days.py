"""Days that an account's baseline may not sample, for the markets that leave out an account's own responses."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence, Set
from datetime import date

import numpy as np

from vpp_desk.core.findings import Finding, Place, warning
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.portfolio_tables import EXCLUDED_DAYS
from vpp_desk.core.source import Source
from vpp_desk.core.workdays import Calendar


class BarredDays:
    def __init__(self, source: Source, first: date, last: date, responded: Mapping[date, Set[str]]) -> None:
        """`responded` has each day's accounts that were asked to move their load."""
        self._responded = responded
        self._excluded: dict[date, dict[str, str]] = defaultdict(dict)
        for row in source.rows(EXCLUDED_DAYS, first, last):
            self._excluded[row["day"]][row["account"]] = row["reason"]

    def open_to(self, accounts: Sequence[str], day: date) -> np.ndarray:
        """For each account, whether `day` may be one of its samples."""
        barred = {*self._responded.get(day, ()), *self._excluded.get(day, ())}
        return np.array([account not in barred for account in accounts], dtype=bool)

    def reason(self, account: str, day: date) -> Words | None:
        if account in self._responded.get(day, ()):
            return msg("Left out: a day of response")
        if (reason := self._excluded.get(day, {}).get(account)) is not None:
            return msg("Left out: an excluded day ({reason})", reason=reason)
        return None


def calendar_warnings(calendar: Calendar, days: Iterable[date]) -> list[Finding]:
    """One for each year in which a day's type had to be taken from an unchecked calendar."""
    return [
        warning(
            "calendar-not-covered",
            msg(
                "The holiday calendar for {year} has not been checked; confirm its days off in the settings", year=year
            ),
            place=Place("settings", "calendar_days"),
        )
        for year in sorted({day.year for day in days if not calendar.covers(day)})
    ]
