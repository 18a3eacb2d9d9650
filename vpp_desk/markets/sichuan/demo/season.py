"""A simulated season: the sites' load, the events, and how each site bid and responded."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

import numpy as np

from vpp_desk.core.clock import SLOTS_PER_HOUR, first_day, month_of
from vpp_desk.core.columns import Row
from vpp_desk.core.curves import MISSING
from vpp_desk.core.workdays import official_days_off
from vpp_desk.markets.common.demo import as_points, demo_days, site_load
from vpp_desk.markets.sichuan.demo.sites import BARRED_TRADE, REGIONS, Site, make_sites
from vpp_desk.markets.sichuan.words import PUBLIC_CATEGORIES

WINDOWS = ((15, 16, 17), (17, 18, 19), (16, 17, 18, 19), (18, 19))
"""The hours of the event days, in turn."""

_WHOLE_PROVINCE = ("",)
_RESERVE_HOURS = (16, 17, 18, 19)
_EMERGENCY_HOUR = 20
_WARM_UP_DAYS = 18  # before the first event, so that it has a baseline even after a long holiday


@dataclass(frozen=True, kw_only=True)
class Bid:
    day: date
    hour: int
    account: str
    bid_kw: int
    award_kw: int


def _in_steps(kw: float) -> int:
    """The nearest capacity that may be bid."""
    return max(10, int(round(kw, -1)))


def _event_days(days: Sequence[date], today: date) -> list[date]:
    """Three workdays of each past month, and up to three recent ones of the present month."""
    workdays_by_month: dict[str, list[date]] = {month_of(today): []}
    for day in days[_WARM_UP_DAYS:]:
        if day not in official_days_off(day.year):
            workdays_by_month.setdefault(month_of(day), []).append(day)
    present_workdays = workdays_by_month.pop(month_of(today))
    chosen = set()
    for workdays in workdays_by_month.values():
        for tenths in (2, 5, 8):
            chosen.add(workdays[len(workdays) * tenths // 10])
    every_third_from_last_but_one = present_workdays[-2::-3]
    # A month that has only begun takes its one workday, or else today.
    chosen.update(every_third_from_last_but_one[:3] or present_workdays or [today])
    return sorted(chosen)


class Season:
    """Every method draws from one generator, so the demo changes if they are called in another order."""

    def __init__(self, rng: np.random.Generator, today: date) -> None:
        self._rng = rng
        self._today = today
        self.days = demo_days(today)
        self.sites = make_sites(rng)
        self._bidders = [site for site in self.sites if site.trade.name != BARRED_TRADE]
        self._holders = [site for site in self._bidders if site.wants_reserve and site.trade.kind != "depot"][:14]
        self._load_kw: dict[str, np.ndarray] = {}  # by day and slot
        self._usual_kw: dict[str, np.ndarray] = {}  # by hour
        for site in self.sites:
            load_kw = site_load(rng, site.trade.kind, site.size_kw, self.days)
            self._load_kw[site.account] = load_kw
            self._usual_kw[site.account] = np.median(load_kw, axis=0).reshape(24, SLOTS_PER_HOUR).mean(axis=1)
        self.event_days = _event_days(self.days, today)
        self.events: list[Row] = []
        self.bids: list[Bid] = []
        self.calls: list[Row] = []
        self._latest_price = Decimal(0)  # of the last event, on which an emergency call is priced
        for number, day in enumerate(self.event_days):
            self._hold_event_day(number, day)

    def _day_load_kw(self, site: Site, day: date) -> np.ndarray:
        """The site's load on a past day. Writing to it changes the season."""
        return self._load_kw[site.account][self.days.index(day)]

    def _possible_cut_kw(self, site: Site, hour: int) -> float:
        """What it cuts when it acts. A site that exports by day still has load that it can stop."""
        least_load_kw = 0.3 * site.size_kw if site.trade.kind == "pv_exporter" else 0
        return site.cut_share * max(self._usual_kw[site.account][hour], least_load_kw)

    def _bid_kw(self, site: Site, hour: int) -> int:
        wanted_kw = min(self._possible_cut_kw(site, hour) * site.boldness, site.max_kw)
        if site.trade.category in PUBLIC_CATEGORIES:
            wanted_kw = min(wanted_kw, 0.33 * self._usual_kw[site.account][hour])
        return _in_steps(wanted_kw)

    def _cut(self, site: Site, day: date, hour: int, cut_kw: float) -> None:
        if day >= self._today:
            return
        load_kw = self._day_load_kw(site, day)[SLOTS_PER_HOUR * hour : SLOTS_PER_HOUR * (hour + 1)]
        can_export = site.trade.kind in ("pv_exporter", "storage")
        load_kw -= cut_kw if can_export else np.minimum(cut_kw, 0.9 * load_kw)

    def _hold_event_day(self, number: int, day: date) -> None:
        """The day's number decides which of the rules' cases it shows."""
        hours = WINDOWS[number % len(WINDOWS)]
        regions = REGIONS[:2] if number % 6 == 4 else _WHOLE_PROVINCE
        cancelled_hour = hours[-1] if number == 7 else None
        is_hard_day = number % 3 == 1  # many have orders to fill and fall short together, so the pool is assessed
        for region in regions:
            for hour in hours:
                self._add_event(day, hour, region, cancelled=hour == cancelled_hour)
        for site in self._bidders:
            is_absent = self._is_absent(site, number)
            is_wanted = regions == _WHOLE_PROVINCE or site.region in regions
            if is_wanted and not is_absent:
                self._take_part(site, day, hours, is_hard_day=is_hard_day)
        last_but_one = self.event_days[-2]
        has_emergency = number % 4 == 2 or day == last_but_one
        if has_emergency and day < self._today:
            self._call_emergency(day, confirmed=day < last_but_one)

    def _add_event(self, day: date, hour: int, region: str, *, cancelled: bool) -> None:
        drawn_price = Decimal(int(self._rng.integers(170, 320))) / 100
        demand_kw = int(self._rng.integers(30, 60)) * (2_000 if region else 10_000)
        self._latest_price = min(Decimal(3), drawn_price)
        self.events.append(
            {
                "day": day,
                "hour": hour,
                "region": region,
                "clearing_price": self._latest_price,
                "demand_kw": demand_kw,
                "gap_cancelled": cancelled,
            }
        )

    def _is_absent(self, site: Site, number: int) -> bool:
        """Reserve holders always bid, except one that misses two days and is assessed for it."""
        if site in self._holders:
            return site is self._holders[-1] and number in (6, 7)
        return self._rng.random() < 0.08

    def _take_part(self, site: Site, day: date, hours: Sequence[int], *, is_hard_day: bool) -> None:
        rng = self._rng
        wins = rng.random() < 0.95
        acts = rng.random() < site.reliability
        usual_effort = 0.86 if is_hard_day else 1.04
        effort = rng.normal(usual_effort, 0.12) if acts else rng.uniform(-0.05, 0.15)
        for hour in hours:
            bid_kw = self._bid_kw(site, hour)
            award_kw = bid_kw if wins else 0
            self.bids.append(Bid(day=day, hour=hour, account=site.account, bid_kw=bid_kw, award_kw=award_kw))
            cut_kw = self._possible_cut_kw(site, hour) * effort if wins else 0
            self._cut(site, day, hour, cut_kw)
        if wins and acts and day < self._today and rng.random() < 0.05:
            self._restart_early(site, day, hours[-1])

    def _restart_early(self, site: Site, day: date, hour: int) -> None:
        """A machine restarts in the hour's last quarter, which makes the hour invalid."""
        last_slot = SLOTS_PER_HOUR * (hour + 1) - 1
        self._day_load_kw(site, day)[last_slot] = 1.2 * self._usual_kw[site.account][hour]

    def _call_emergency(self, day: date, *, confirmed: bool) -> None:
        for site in self._holders[:5]:
            called_kw = _in_steps(self._possible_cut_kw(site, _EMERGENCY_HOUR))
            given_kw = round(called_kw * self._rng.uniform(0.7, 1.05))
            self._cut(site, day, _EMERGENCY_HOUR, given_kw)
            self.calls.append(
                {
                    "day": day,
                    "hour": _EMERGENCY_HOUR,
                    "account": site.account,
                    "called_kw": called_kw,
                    "clearing_price": self._latest_price,
                    "confirmed_kw": given_kw if confirmed else None,
                }
            )

    def manage_load(self) -> list[Row]:
        """Puts two sites under load management for a day, a week before an event. Returns the excluded days."""
        excluded_days = []
        for site, event_day in zip(self._bidders[::9], self.event_days[3:6:2], strict=False):
            day = event_day - timedelta(7)
            if day not in self.event_days:
                self._day_load_kw(site, day)[9 * SLOTS_PER_HOUR : 21 * SLOTS_PER_HOUR] *= 0.35
                excluded_days.append({"account": site.account, "day": day, "reason": "执行负荷管理"})
        return excluded_days

    def metered_points(self) -> dict[str, np.ndarray]:
        """Each account's points by day and slot, with some long gaps on days without an event."""
        rng = self._rng
        points = {account: as_points(rng, load_kw) for account, load_kw in self._load_kw.items()}
        quiet_days = [index for index, day in enumerate(self.days) if day not in self.event_days and index > 30]
        for site in self._bidders[4::8]:
            day_index = rng.choice(quiet_days)
            gap_end = rng.integers(40, 97)
            points[site.account][day_index, 30:gap_end] = MISSING
        # The latest event waits for one account's meter data, which keeps that day from being settled.
        latest = self.event_days[-1]
        if first_day(month_of(self._today)) <= latest < self._today:
            late_account = self.awards_on(latest)[0].account
            points[late_account][self.days.index(latest), 13 * SLOTS_PER_HOUR :] = MISSING
        return points

    def awards_on(self, day: date) -> list[Bid]:
        return [bid for bid in self.bids if bid.day == day and bid.award_kw]

    def reserve_rows(self) -> list[Row]:
        """The holders' reserve in every month but the first."""
        months = sorted({month_of(day) for day in (*self.days, self._today)})
        rows = []
        for month in months[1:]:
            for hour in _RESERVE_HOURS:
                price = Decimal(int(self._rng.integers(240, 460))) / 100
                cleared = {"month": month, "hour": hour, "reserve_price": price}
                for site in self._holders:
                    reserve_kw = _in_steps(0.9 * self._bid_kw(site, hour))
                    rows.append({**cleared, "account": site.account, "reserve_kw": reserve_kw})
        return rows
