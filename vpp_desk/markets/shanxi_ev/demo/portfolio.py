"""The demo's stations, generators and days of curtailment."""

from collections.abc import Sequence
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from vpp_desk.core.clock import SLOTS_PER_HOUR, month_of
from vpp_desk.core.portfolio_tables import ACCOUNTS, CONTRACTS, EXCLUDED_DAYS
from vpp_desk.core.source import MemorySource
from vpp_desk.markets.common.demo import as_points, demo_days, site_load
from vpp_desk.markets.shanxi_ev.calculators.matching import match
from vpp_desk.markets.shanxi_ev.tables import ADVANCES, LISTINGS, NOTICES, PLANS, SUPPLY
from vpp_desk.markets.shanxi_ev.tables.records import listed_on
from vpp_desk.markets.shanxi_ev.words import DIVIDEND, MARKET_ID


class _Site(NamedTuple):
    member: str
    category: str
    region: str
    kva: int
    max_kw: int
    delivers: float  # of its plan, on a usual day
    price: int
    gain_pct: int

    @property
    def is_depot(self) -> bool:
        return self.category == "fleet_charging"


# A table with a row for each site, in the order of `_Site`'s fields.
_SITE_ROWS = (
    ("示例并州公交有限公司", "fleet_charging", "太原", 16000, 2400, 1.02, 510, 75),
    ("示例并州公交有限公司", "fleet_charging", "太原", 12500, 1800, 0.98, 510, 75),
    ("示例重卡物流有限公司", "fleet_charging", "临汾", 25000, 3200, 0.95, 530, 72),
    ("示例洁城环卫有限公司", "fleet_charging", "大同", 6300, 800, 1.05, 500, 70),
    ("示例迅达充电有限公司", "public_charging", "太原", 16000, 1600, 0.85, 560, 65),
    ("示例迅达充电有限公司", "public_charging", "晋中", 12500, 1200, 0.8, 560, 65),
    ("示例畅行出租汽车有限公司", "public_charging", "长治", 10000, 1000, 0.5, 545, 60),
    ("示例车网互动科技有限公司", "v2g_pilot", "太原", 6300, 600, 1.0, 540, 68),
)
_SITES = [_Site(*row) for row in _SITE_ROWS]
_NUMBERS = [f"143{index:010d}" for index in range(5200301, 5200301 + len(_SITES))]

# Each generator's name, its power on offer in kW, and its usual price.
_GENERATORS = (("示例朔北风电场", 4000, 120), ("示例雁门光伏电站", 3500, 150), ("示例云中风电场", 9000, 185))

# The slots of each event, by its day of the month.
_EVENTS = {5: range(48, 56), 12: range(46, 56), 19: range(48, 58), 26: range(50, 58)}
_FADES_ON = 19
_SAMPLING_DAYS = 42  # before the first event, so that it has a baseline
_REWARD_YUAN_PER_KWH = Decimal("0.12")


def demo(seed: int, today: date) -> MemorySource:
    rng = np.random.default_rng([seed, 143])
    source = MemorySource()
    days = demo_days(today)
    events = [day for day in days[_SAMPLING_DAYS:] if day.day in _EVENTS]
    tomorrow = today + timedelta(1)
    _add_members(source, days[0], today)
    for month in sorted({month_of(day) for day in (*events, today, tomorrow)}):
        _add_listing(source, rng, month)
    load_kw = np.array([_usual_load_kw(rng, site, days) for site in _SITES])
    for day in events:
        _add_event(source, rng, day, load_kw[:, days.index(day)])
    for number, site_kw in zip(_NUMBERS, load_kw, strict=True):
        for day, points in zip(days, as_points(rng, site_kw), strict=True):
            source.add_load(number, day, points)
    source.add(EXCLUDED_DAYS, {"account": _NUMBERS[4], "day": events[-2] - timedelta(4), "reason": "停电检修"})
    for slot in range(48, 56):
        half_hours_since_noon = (slot - 48) // 2
        source.add(NOTICES, {"day": tomorrow, "time": slot, "curtailed_kw": 9000 + 500 * half_hours_since_noon})
    return source


def _usual_load_kw(rng: np.random.Generator, site: _Site, days: Sequence[date]) -> np.ndarray:
    return site_load(rng, "depot" if site.is_depot else "charger", site.kva * 0.3, days)


def _add_members(source: MemorySource, start: date, today: date) -> None:
    for number, site in zip(_NUMBERS, _SITES, strict=True):
        account = {
            "account": number,
            "member": site.member,
            "category": site.category,
            "region": site.region,
            "max_kw": site.max_kw,
            "available_hours": "09:00-17:00",
            "voltage_kv": 10,
            "contract_kva": site.kva,
            "charging_facility": True,
        }
        contract = {
            "account": number,
            "market": MARKET_ID,
            "start": start,
            "end": date(today.year + 1, 12, 31),
            "signed_on": start - timedelta(20),
            "package": DIVIDEND,
            "price": site.price,
            "member_gain_pct": site.gain_pct,
            "network_price": "168.9",
        }
        source.add(ACCOUNTS, account)
        source.add(CONTRACTS, contract)


def _add_listing(source: MemorySource, rng: np.random.Generator, month: str) -> None:
    for generator, listed_kw, usual_price in _GENERATORS:
        price = usual_price + int(rng.integers(-4, 5)) * 3
        source.add(LISTINGS, {"month": month, "generator": generator, "listing_price": price, "listed_kw": listed_kw})


def _add_event(source: MemorySource, rng: np.random.Generator, day: date, load_kw: np.ndarray) -> None:
    """Writes the day's trade, and raises the sites' `load_kw` by what each delivers."""
    slots = _EVENTS[day.day]
    plans_kw = [int(site.max_kw * rng.uniform(0.7, 1)) // 10 * 10 for site in _SITES]
    offered_kw = sum(plans_kw)
    demand_kw = offered_kw + int(rng.integers(1, 9)) * 1000
    _add_trade(source, day, slots, offered_kw=offered_kw, demand_kw=demand_kw)
    effort = np.ones(len(slots))
    if day.day == _FADES_ON:
        effort[-2:] = 0.4  # the vehicles are full, and the last half hour is void
    for index, (site, plan_kw) in enumerate(zip(_SITES, plans_kw, strict=True)):
        station_day = {"day": day, "account": _NUMBERS[index]}
        source.add(PLANS, *({**station_day, "time": slot, "increase_kw": plan_kw} for slot in slots))
        load_kw[index, slots] += plan_kw * site.delivers * effort * rng.uniform(0.95, 1.12)
        if not site.is_depot:
            planned_kwh = plan_kw * len(slots) // SLOTS_PER_HOUR
            advanced_yuan = planned_kwh * _REWARD_YUAN_PER_KWH
            source.add(ADVANCES, {**station_day, "campaign": "午间充电返券", "advanced_yuan": advanced_yuan})


def _add_trade(source: MemorySource, day: date, slots: Sequence[int], *, offered_kw: int, demand_kw: int) -> None:
    listing = listed_on(source, day)
    matched = match(demand_kw, offered_kw, listing)
    trades = [
        {"generator": listed.generator, "traded_kw": traded_kw, "price": listed.listing_price}
        for listed, traded_kw in zip(listing, matched.generators_kw, strict=True)
        if traded_kw
    ]
    for slot in slots:
        when = {"day": day, "time": slot}
        source.add(NOTICES, {**when, "curtailed_kw": demand_kw, "filed_kw": offered_kw})
        source.add(SUPPLY, *({**when, **trade} for trade in trades))
