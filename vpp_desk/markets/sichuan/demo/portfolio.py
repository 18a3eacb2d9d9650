"""Sichuan's part of the demo: a season of events up to `today`, with a little of everything that the rules know."""

from collections.abc import Sequence
from datetime import date, timedelta
from decimal import Decimal

import numpy as np

from vpp_desk.core.clock import first_day, month_of
from vpp_desk.core.columns import Row
from vpp_desk.core.curves import MISSING
from vpp_desk.core.money import rounded
from vpp_desk.core.portfolio_tables import ACCOUNTS, CONTRACTS, EXCLUDED_DAYS, MEMBERS
from vpp_desk.core.source import MemorySource
from vpp_desk.core.workdays import official_days_off
from vpp_desk.markets.common.demo import as_points, demo_days, site_load
from vpp_desk.markets.sichuan.baseline import baselines, hourly
from vpp_desk.markets.sichuan.demo.sites import BARRED_TRADE, REGIONS, Site, contract_rows, make_sites, member_rows
from vpp_desk.markets.sichuan.tables import AWARDS, EMERGENCY, EVENTS, RESERVE
from vpp_desk.markets.sichuan.words import PUBLIC_CATEGORIES

_WINDOWS = ((15, 16, 17), (17, 18, 19), (16, 17, 18, 19), (18, 19))
_RESERVE_HOURS = (16, 17, 18, 19)
_EMERGENCY_HOUR = 20
_WARM_UP_DAYS = 18  # before the first event, so that it has a baseline even after a long holiday


def demo(seed: int, today: date) -> MemorySource:
    return _Season(np.random.default_rng([seed, 51]), today).source()


def _steps(kw: float) -> int:
    return max(10, int(round(kw, -1)))


def _event_days(days: Sequence[date], today: date) -> list[date]:
    """About three workdays a month. The present month has the latest two, or today itself if it has only begun."""
    by_month: dict[str, list[date]] = {month_of(today): []}
    for day in days[_WARM_UP_DAYS:]:
        if day not in official_days_off(day.year):
            by_month.setdefault(month_of(day), []).append(day)
    present = by_month.pop(month_of(today))
    chosen = {workdays[len(workdays) * part // 10] for workdays in by_month.values() for part in (2, 5, 8)}
    return sorted({*chosen, *(present[-2::-3][:3] or present or [today])})


class _Season:
    def __init__(self, rng: np.random.Generator, today: date) -> None:
        self.rng = rng
        self.today = today
        self.days = demo_days(today)
        self.all_sites = make_sites(rng)
        self.sites = [site for site in self.all_sites if site.trade != BARRED_TRADE]
        self.holders = [site for site in self.sites if site.row["wants_reserve"] and site.kind != "depot"][:14]
        self.load_kw = {site.account: site_load(rng, site.kind, site.size_kw, self.days) for site in self.all_sites}
        self.usual_kw = {
            account: np.median(load, axis=0).reshape(24, 4).mean(axis=1) for account, load in self.load_kw.items()
        }
        self.event_days = _event_days(self.days, today)
        self.events: list[Row] = []
        self.awards: list[Row] = []
        self.calls: list[Row] = []
        for number, day in enumerate(self.event_days):
            self._hold_event(number, day)

    def _can_kw(self, site: Site, hour: int) -> float:
        """What it cuts when it acts. A site that exports by day still has load that it can stop."""
        return site.cut_share * max(
            self.usual_kw[site.account][hour], 0.3 * site.size_kw * (site.kind == "pv_exporter")
        )

    def _bid_kw(self, site: Site, hour: int) -> int:
        wanted = min(self._can_kw(site, hour) * site.boldness, site.row["max_kw"])
        if site.row["category"] in PUBLIC_CATEGORIES:
            wanted = min(wanted, 0.33 * self.usual_kw[site.account][hour])
        return _steps(wanted)

    def _cut(self, site: Site, day: date, hour: int, cut_kw: float) -> None:
        if day < self.today:
            points = self.load_kw[site.account][self.days.index(day), 4 * hour : 4 * hour + 4]
            points -= cut_kw if site.kind in ("pv_exporter", "storage") else np.minimum(cut_kw, 0.9 * points)

    def _hold_event(self, number: int, day: date) -> None:
        rng = self.rng
        hours = _WINDOWS[number % len(_WINDOWS)]
        regions = REGIONS[:2] if number % 6 == 4 else ("",)
        hard_day = number % 3 == 1  # orders to fill: many fall short together, so the pool is assessed
        for region in regions:
            for hour in hours:
                price = min(Decimal(3), Decimal(int(rng.integers(170, 320))) / 100)
                demand_kw = int(rng.integers(30, 60)) * (2_000 if region else 10_000)
                event = {"day": day, "hour": hour, "region": region, "clearing_price": price, "demand_kw": demand_kw}
                self.events.append({**event, "gap_cancelled": number == 7 and hour == hours[-1]})
        for site in self.sites:
            absent = rng.random() < 0.08 if site not in self.holders else site is self.holders[-1] and 6 <= number <= 7
            if absent or not (regions == ("",) or site.row["region"] in regions):
                continue
            won = rng.random() < 0.95
            acts = rng.random() < site.reliability
            effort = rng.normal(0.86 if hard_day else 1.04, 0.12) if acts else rng.uniform(-0.05, 0.15)
            for hour in hours:
                bid_kw = self._bid_kw(site, hour)
                self.awards.append(
                    {"day": day, "hour": hour, "account": site.account, "bid_kw": bid_kw, "award_kw": bid_kw * won}
                )
                self._cut(site, day, hour, self._can_kw(site, hour) * effort * won)
            if won and acts and day < self.today and rng.random() < 0.05:  # a machine restarts before the hour is out
                self.load_kw[site.account][self.days.index(day), 4 * hours[-1] + 3] = (
                    1.2 * self.usual_kw[site.account][hours[-1]]
                )
        if day < self.today and (number % 4 == 2 or day in self.event_days[-2:-1]):
            self._call_emergency(day, confirmed=day < self.event_days[-2])

    def _call_emergency(self, day: date, confirmed: bool) -> None:
        price = next(event["clearing_price"] for event in reversed(self.events))
        for site in self.holders[:5]:
            called_kw = _steps(self._can_kw(site, _EMERGENCY_HOUR))
            given_kw = round(called_kw * self.rng.uniform(0.7, 1.05))
            self._cut(site, day, _EMERGENCY_HOUR, given_kw)
            call = {"day": day, "hour": _EMERGENCY_HOUR, "account": site.account, "called_kw": called_kw}
            self.calls.append({**call, "clearing_price": price, "confirmed_kw": given_kw if confirmed else None})

    def _reserve_rows(self) -> list[Row]:
        rows = []
        for month in sorted({month_of(day) for day in (*self.days, self.today)})[1:]:
            for hour in _RESERVE_HOURS:
                won = {"month": month, "hour": hour, "reserve_price": Decimal(int(self.rng.integers(240, 460))) / 100}
                rows += [
                    {**won, "account": s.account, "reserve_kw": _steps(0.9 * self._bid_kw(s, hour))}
                    for s in self.holders
                ]
        return rows

    def _outages(self) -> list[Row]:
        """Two days of load management, each shortly before an event."""
        rows = []
        for site, event_day in zip(self.sites[::9], self.event_days[3:6:2], strict=False):
            day = event_day - timedelta(7)
            if day not in self.event_days:
                self.load_kw[site.account][self.days.index(day), 36:84] *= 0.35
                rows.append({"account": site.account, "day": day, "reason": "执行负荷管理"})
        return rows

    def _metered(self) -> dict[str, np.ndarray]:
        points = {account: as_points(self.rng, load) for account, load in self.load_kw.items()}
        quiet = [index for index, day in enumerate(self.days) if day not in self.event_days and index > 30]
        for site in self.sites[4::8]:
            points[site.account][self.rng.choice(quiet), 30 : self.rng.integers(40, 97)] = MISSING
        # The latest event waits for one account's meter data, which keeps that day from being settled.
        if (latest := self.event_days[-1]) < self.today and latest >= first_day(month_of(self.today)):
            late = next(row["account"] for row in self.awards if row["day"] == latest and row["award_kw"])
            points[late][self.days.index(latest), 52:] = MISSING
        return points

    def _publish_baselines(self, source: MemorySource, day: date) -> None:
        """The grid's figures for a few accounts, a little off ours; and one certified metering fault."""
        won = [row for row in self.awards if row["day"] == day and row["award_kw"]]
        accounts = sorted({row["account"] for row in won})[:6]
        ours = hourly(baselines(source, day, accounts))
        for row in (row for row in won if row["account"] in accounts):
            place = accounts.index(row["account"])
            average = ours.average_kw(place, row["hour"])
            maximum = ours.maximum_kw(place, row["hour"])
            if average is not None and maximum is not None:
                entered = {"baseline_avg_kw": rounded(average, 2) - 2 * place, "baseline_max_kw": rounded(maximum, 2)}
                source.add(AWARDS, {**row, **entered, "meter_excused_kw": 40 if place == 5 else None})

    def source(self) -> MemorySource:
        source = MemorySource().add(MEMBERS, *member_rows(self.all_sites))
        source.add(ACCOUNTS, *(site.row for site in self.all_sites))
        source.add(CONTRACTS, *contract_rows(self.all_sites, self.days[0], self.today))
        source.add(EXCLUDED_DAYS, *self._outages())
        for account, points in self._metered().items():
            for day, curve in zip(self.days, points, strict=True):
                source.add_load(account, day, curve)
        tomorrow = [{"day": self.today + timedelta(1), "hour": hour, "demand_kw": 450_000} for hour in _WINDOWS[1]]
        source.add(EVENTS, *self.events, *tomorrow).add(AWARDS, *self.awards).add(EMERGENCY, *self.calls)
        source.add(RESERVE, *self._reserve_rows())
        self._publish_baselines(source, self.event_days[10])
        return source
