"""Looking over metered load, and correcting it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

import numpy as np

from vpp_desk.analysis.review.load_findings import (
    LoadFinding,
    Stakes,
    Touch,
    absences,
    day_findings,
    faults_in,
    urgent_first,
)
from vpp_desk.core import curves
from vpp_desk.core.charts import DayChart, Role, Series
from vpp_desk.core.clock import SLOTS, add_months, days_of, now, slot_time
from vpp_desk.core.columns import number
from vpp_desk.core.findings import Refused
from vpp_desk.core.grids import Field, Grid
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.money import plain, scaled
from vpp_desk.core.progress import Progress, silent
from vpp_desk.markets import all_markets
from vpp_desk.services.settlement.settling import settle
from vpp_desk.services.tables.history import ACTIONS
from vpp_desk.store.coverage import Coverage, Revision, State, coverage, days_with_load, revisions
from vpp_desk.store.portfolio import Portfolio

POINT = number(
    "kw", "负荷", "Load", "kW", curves.LOAD_PLACES, rounds=True, low=-curves.LARGEST_KW, high=curves.LARGEST_KW
)
NO_VALUE_MARKS = (-9999, -99999)
SAMPLE_REACH_MONTHS = 2
"""A month's load is followed into the baselines of events up to this many months later."""


def account_names(portfolio: Portfolio) -> dict[str, str]:
    """Each account's member, in order of account; "" for one that is known only by its load."""
    source = portfolio.source()
    names = source.member_names()
    return dict(sorted((dict.fromkeys(source.incomplete_accounts(), "") | names).items()))


def latest_day(portfolio: Portfolio, month: str) -> date:
    """Where the curve browser starts: the month's last day with load, or else its first day."""
    days = days_of(month)
    return max(days_with_load(portfolio.source(), days), default=days[0])


def month_coverage(portfolio: Portfolio, month: str) -> Coverage:
    return coverage(portfolio.source(), days_of(month))


def month_findings(
    portfolio: Portfolio, month: str, progress: Progress = silent, today: date | None = None
) -> list[LoadFinding]:
    """Load serves every market, so the events of all of them decide what comes first."""
    source = portfolio.source()
    today = today or now().date()
    held = coverage(source, days_of(month))
    reach = {add_months(month, count) for count in range(SAMPLE_REACH_MONTHS + 1)}
    affected = [(each.id, m) for each in all_markets() for m in source.months_of(each.event_table) if m in reach]
    stakes = Stakes(held.accounts, held.days)
    steps = len(affected) + len(held.days)
    for done, (market_id, event_month) in enumerate(affected):
        progress(done, steps)
        stakes.add(settle(portfolio, market_id, event_month))
    findings = []
    for column, day in enumerate(held.days):
        progress(len(affected) + column, steps)
        if held.states[:, column].any():
            points = source.load(held.accounts, [day])[:, 0]
            findings += day_findings(stakes, column, points, source.longest_fitted_run)
    # A day is only missed once others' data for it has come, or an event that is over needs it.
    arrived = np.count_nonzero(held.states, axis=0) > 0
    arrived = np.maximum.accumulate(arrived) & np.maximum.accumulate(arrived[::-1])[::-1]
    needed = (stakes.touch != Touch.NOTHING) & ~stakes.measured & np.array([day < today for day in held.days])
    expected = arrived & held.states.any(axis=1, keepdims=True)
    return urgent_first([*findings, *absences(stakes, (held.states == State.NONE) & (expected | needed))])


@dataclass(frozen=True)
class DayLoad:
    account: str
    member: str  # "" for an account that is known only by its load
    day: date
    points: np.ndarray  # as stored
    longest_fitted_run: int
    revisions: Sequence[Revision]

    @property
    def is_spread(self) -> bool:
        return bool(self.revisions) and self.revisions[-1].spread

    def first_fault(self) -> int | None:
        """The slot at which the day's gravest fault begins."""
        faults = faults_in(self.points[None], self.longest_fitted_run)
        return min(((fault, first) for _, fault, first, _, _ in faults), default=(None, None))[1]

    def chart(self, draft: np.ndarray | None = None) -> DayChart:
        """With a `draft`, the stored curve stays in view behind it."""
        points, fitted = curves.fit_gaps((self.points if draft is None else draft)[None], self.longest_fitted_run)
        series = [Series(msg("Actual load"), Role.ACTUAL, curves.for_drawing(points[0]))]
        if draft is not None and (draft != self.points).any():
            series.append(Series(msg("Before the correction"), Role.EARLIER, curves.for_drawing(self.points)))
        title = " ".join(filter(None, (self.member, self.account, self.day.isoformat())))
        return DayChart(title, "kW", series, fitted_slots=np.flatnonzero(fitted[0]).tolist())

    def history(self) -> Grid:
        """Newest first: row `n` is `revisions[-1 - n]`."""
        earlier = [None, *(each.points for each in self.revisions)]
        rows = [
            (
                each.at,
                ACTIONS.get(each.action, msg("Recorded by the program")),
                _changes(old, each.points),
                each.note,
                each.user,
            )
            for each, old in zip(self.revisions, earlier, strict=False)
        ]
        labels = (msg("When"), msg("How"), msg("Points changed"), msg("Reason or file"), msg("System user"))
        return Grid(msg("History"), [Field(each) for each in labels], rows[::-1])


def _changes(old: np.ndarray | None, new: np.ndarray | None) -> Words:
    if new is None:
        return msg("(deleted)")
    if old is None:
        return msg("{count} points first entered", count=int((new != curves.MISSING).sum()))

    def shown(point: int) -> str:
        return "—" if (value := curves.kw(point)) is None else plain(value)

    slots = np.flatnonzero(old != new).tolist()
    listed = "; ".join(f"{slot_time(slot)} {shown(old[slot])} → {shown(new[slot])}" for slot in slots)
    return listed if len(slots) == 1 else msg("{count} points: {changes}", count=len(slots), changes=listed)


def day_load(portfolio: Portfolio, account: str, day: date) -> DayLoad:
    source = portfolio.source()
    points = source.load([account], [day])[0, 0]
    member = source.member_name(account)
    return DayLoad(account, member, day, points, source.longest_fitted_run, revisions(source, account, day))


def point_of(value_kw: Decimal | None) -> int:
    """A typed value as it is stored. A meter system's mark for no value is missing here as in an import."""
    return curves.MISSING if value_kw is None or value_kw in NO_VALUE_MARKS else scaled(value_kw, curves.LOAD_PLACES)


def correct_points(
    portfolio: Portfolio, account: str, day: date, points_kw: Mapping[int, Decimal | None], reason: str
) -> int:
    """Sets these slots, None for missing, and leaves the others as they are now. Returns how many changed."""
    if not reason.strip():
        raise Refused(msg("Give the reason for the correction; it is kept in the day's history"))
    if any(value is not None and abs(value) > curves.LARGEST_KW for value in points_kw.values()):
        raise Refused(msg("A point is beyond {limit} kW", limit=f"{curves.LARGEST_KW:,}"))
    with portfolio.change("edit", reason.strip()) as change:
        held = day_load(portfolio, account, day)
        if not held.member and account not in portfolio.source().incomplete_accounts():
            raise Refused(
                msg("Account {account} is not in the portfolio; add it or import the accounts first", account=account)
            )
        points = held.points.copy()
        for slot, value in points_kw.items():
            points[slot] = point_of(value)
        if not (changed := int((points != held.points).sum())):
            raise Refused(msg("No point has been changed"))
        still_spread = held.is_spread and len(points_kw) < SLOTS
        change.put_load([account], [day.isoformat()], points[None], still_spread)
    return changed
