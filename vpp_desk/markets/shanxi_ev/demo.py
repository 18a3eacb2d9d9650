"""The demo's stations, generators and days of curtailment."""

from collections.abc import Sequence
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from vpp_desk.core.clock import month_of
from vpp_desk.core.portfolio_tables import ACCOUNTS, CONTRACTS, EXCLUDED_DAYS
from vpp_desk.core.source import MemorySource
from vpp_desk.markets.common.demo import as_points, demo_days, site_load
from vpp_desk.markets.shanxi_ev.matching import match
from vpp_desk.markets.shanxi_ev.tables import ADVANCES, LISTINGS, NOTICES, PLANS, SUPPLY
from vpp_desk.markets.shanxi_ev.terms import DIVIDEND, MARKET_ID


class _Site(NamedTuple):
    member: str
    category: str
    region: str
    kva: int
    max_kw: int
    delivers: float  # of its plan, on a usual day
    price: int
    gain_pct: int


_SITES = (
    _Site("示例并州公交有限公司", "fleet_charging", "太原", 16000, 2400, 1.02, 510, 75),
    _Site("示例并州公交有限公司", "fleet_charging", "太原", 12500, 1800, 0.98, 510, 75),
    _Site("示例重卡物流有限公司", "fleet_charging", "临汾", 25000, 3200, 0.95, 530, 72),
    _Site("示例洁城环卫有限公司", "fleet_charging", "大同", 6300, 800, 1.05, 500, 70),
    _Site("示例迅达充电有限公司", "public_charging", "太原", 16000, 1600, 0.85, 560, 65),
    _Site("示例迅达充电有限公司", "public_charging", "晋中", 12500, 1200, 0.8, 560, 65),
    _Site("示例畅行出租汽车有限公司", "public_charging", "长治", 10000, 1000, 0.5, 545, 60),
    _Site("示例车网互动科技有限公司", "v2g_pilot", "太原", 6300, 600, 1.0, 540, 68),
)
_NUMBERS = [f"143{index:010d}" for index in range(5200301, 5200301 + len(_SITES))]
_GENERATORS = (("示例朔北风电场", 4000, 120), ("示例雁门光伏电站", 3500, 150), ("示例云中风电场", 9000, 185))
_EVENTS = {5: range(48, 56), 12: range(46, 56), 19: range(48, 58), 26: range(50, 58)}
_FADES_ON = 19
_SAMPLING_DAYS = 42


def demo(seed: int, today: date) -> MemorySource:
    rng = np.random.default_rng([seed, 143])
    source = MemorySource()
    days = demo_days(today)
    events = [day for day in days[_SAMPLING_DAYS:] if day.day in _EVENTS]
    tomorrow = today + timedelta(1)
    _add_members(source, days[0], today)
    for month in sorted({month_of(day) for day in (*events, today, tomorrow)}):
        for generator, listed_kw, price in _GENERATORS:
            listing = {"listing_price": price + int(rng.integers(-4, 5)) * 3, "listed_kw": listed_kw}
            source.add(LISTINGS, {"month": month, "generator": generator, **listing})
    kinds = ["depot" if site.category == "fleet_charging" else "charger" for site in _SITES]
    load_kw = np.array([site_load(rng, kind, site.kva * 0.3, days) for kind, site in zip(kinds, _SITES, strict=True)])
    for day in events:
        _add_event(source, rng, day, load_kw[:, days.index(day)])
    for number, site_kw in zip(_NUMBERS, load_kw, strict=True):
        for day, points in zip(days, as_points(rng, site_kw), strict=True):
            source.add_load(number, day, points)
    source.add(EXCLUDED_DAYS, {"account": _NUMBERS[4], "day": events[-2] - timedelta(4), "reason": "停电检修"})
    notice = ({"day": tomorrow, "time": slot, "curtailed_kw": 9000 + 500 * (slot // 2 % 4)} for slot in range(48, 56))
    return source.add(NOTICES, *notice)


def _add_members(source: MemorySource, start: date, today: date) -> None:
    for number, site in zip(_NUMBERS, _SITES, strict=True):
        details = {"member": site.member, "category": site.category, "region": site.region, "max_kw": site.max_kw}
        supply = {"available_hours": "09:00-17:00", "voltage_kv": 10, "contract_kva": site.kva}
        source.add(ACCOUNTS, {"account": number, **details, **supply, "charging_facility": True})
        period = {"start": start, "end": date(today.year + 1, 12, 31), "signed_on": start - timedelta(20)}
        terms = {"package": DIVIDEND, "price": site.price, "member_gain_pct": site.gain_pct, "network_price": "168.9"}
        source.add(CONTRACTS, {"account": number, "market": MARKET_ID, **period, **terms})


def _add_event(source: MemorySource, rng: np.random.Generator, day: date, load_kw: np.ndarray) -> None:
    """Writes the day's trade, and raises the sites' `load_kw` by what each delivers."""
    slots = _EVENTS[day.day]
    plans_kw = [int(site.max_kw * rng.uniform(0.7, 1)) // 10 * 10 for site in _SITES]
    _add_trade(source, day, slots, sum(plans_kw), sum(plans_kw) + int(rng.integers(1, 9)) * 1000)
    effort = np.ones(len(slots))
    if day.day == _FADES_ON:
        effort[-2:] = 0.4  # the vehicles are full, and the last half hour is void
    for index, (site, plan_kw) in enumerate(zip(_SITES, plans_kw, strict=True)):
        row = {"day": day, "account": _NUMBERS[index]}
        source.add(PLANS, *({**row, "time": slot, "increase_kw": plan_kw} for slot in slots))
        load_kw[index, slots] += plan_kw * site.delivers * effort * rng.uniform(0.95, 1.12)
        if site.category != "fleet_charging":
            advanced_yuan = Decimal(plan_kw * len(slots) // 4 * 12) / 100
            source.add(ADVANCES, {**row, "campaign": "午间充电返券", "advanced_yuan": advanced_yuan})


def _add_trade(source: MemorySource, day: date, slots: Sequence[int], offered_kw: int, demand_kw: int) -> None:
    listed = source.rows(LISTINGS, day, day)
    traded = match(demand_kw, offered_kw, [(row["listed_kw"], row["listing_price"]) for row in listed]).generators_kw
    for slot in slots:
        when = {"day": day, "time": slot}
        source.add(NOTICES, {**when, "curtailed_kw": demand_kw, "filed_kw": offered_kw})
        for row, kw in zip(listed, traded, strict=True):
            if kw:
                source.add(
                    SUPPLY, {**when, "generator": row["generator"], "traded_kw": kw, "price": row["listing_price"]}
                )
