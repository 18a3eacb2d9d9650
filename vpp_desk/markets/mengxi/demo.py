"""Generated portfolios: the demo's, and the one event of a what-if."""

from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from vpp_desk.core.clock import SLOTS, days_between, hours_text, month_of
from vpp_desk.core.curves import curve
from vpp_desk.core.portfolio_tables import ACCOUNTS, CONTRACTS, EXCLUDED_DAYS
from vpp_desk.core.source import MemorySource
from vpp_desk.markets.common.demo import as_points, demo_days, site_load
from vpp_desk.markets.interface.market import Sketch
from vpp_desk.markets.mengxi.day_types import corresponding_day, nearest_festival
from vpp_desk.markets.mengxi.tables import (
    ANSWERED,
    AWARDS,
    FILINGS,
    INVITATIONS,
    PRICES,
    REDUCTIONS,
    REGISTRATION,
    UNANSWERED,
)
from vpp_desk.markets.mengxi.terms import DAY_AHEAD, INTRADAY, MARKET_ID


class _Site(NamedTuple):
    member: str
    category: str
    region: str
    kind: str
    size_kw: int
    max_kw: int
    delivers: float  # of its award, on a usual day
    price: int
    gain_pct: int | None  # None for a fixed price


_SITES = (
    _Site("示例铁合金有限公司", "industrial", "乌兰察布", "continuous", 30000, 7000, 1.06, 400, 70),
    _Site("示例铁合金有限公司", "industrial", "乌兰察布", "continuous", 18000, 4000, 1.02, 400, 70),
    _Site("示例电石化工有限公司", "industrial", "鄂尔多斯", "continuous", 24000, 5500, 0.97, 450, 60),
    _Site("示例稀土材料有限公司", "industrial", "包头", "continuous", 9000, 2400, 0.55, 350, 50),
    _Site("示例草原水泥有限公司", "industrial", "呼和浩特", "continuous", 8000, 2600, 1.1, 720, None),
    _Site("示例乳业冷链有限公司", "commercial", "呼和浩特", "cold_store", 2600, 600, 0.85, 380, 60),
    _Site("示例青城商厦有限公司", "commercial", "呼和浩特", "mall", 1800, 300, 0.3, 650, None),
    _Site("示例河套储能有限公司", "storage", "巴彦淖尔", "storage", 6000, 1200, 1.04, 300, 80),
)
_NUMBERS = [f"15{index:011d}" for index in range(4100201, 4100201 + len(_SITES))]
_EVENTS = {
    2: (DAY_AHEAD, range(18, 21)),
    9: (INTRADAY, range(19, 21)),
    17: (DAY_AHEAD, range(17, 20)),
    24: (DAY_AHEAD, range(18, 21)),
}
_REDUCED_ON = 17


def demo(seed: int, today: date) -> MemorySource:
    rng = np.random.default_rng([seed, 15])
    source = MemorySource()
    days = demo_days(today)
    events = [day for day in days if day.day in _EVENTS and month_of(day) != month_of(days[0])]
    holidays = [
        (day, festival)
        for day in [*events, today, today + timedelta(1)]
        if (festival := nearest_festival(source.calendar, day))
    ]
    _add_members(source, days[0], today)
    last_year = sorted({corresponding_day(source.calendar, *each) for each in holidays})
    days = [*last_year, *days]
    load_kw = np.array([site_load(rng, site.kind, site.size_kw, days) for site in _SITES])
    for day in events:
        _add_event(source, rng, day, load_kw[:, days.index(day)])
    for number, site_kw in zip(_NUMBERS, load_kw, strict=True):
        # Last year's days are whole: a holiday's baseline has nothing to fill a gap from.
        points = [*as_points(rng, site_kw[: len(last_year)], 0), *as_points(rng, site_kw[len(last_year) :])]
        for day, day_points in zip(days, points, strict=True):
            source.add_load(number, day, day_points)
    source.add(EXCLUDED_DAYS, {"account": _NUMBERS[2], "day": events[-2] - timedelta(3), "reason": "有序用电"})
    invitation = {"stage": DAY_AHEAD, "demand_hours": "18:00-21:00", "demand_mw": 300}
    source.add(INVITATIONS, {**invitation, "day": events[3] + timedelta(3), "answer": UNANSWERED})
    return source.add(INVITATIONS, {**invitation, "day": today + timedelta(1)})


def _add_members(source: MemorySource, start: date, today: date) -> None:
    for number, site in zip(_NUMBERS, _SITES, strict=True):
        details = {"member": site.member, "category": site.category, "region": site.region, "max_kw": site.max_kw}
        voltage_kv = 35 if site.size_kw > 8000 else 10
        source.add(
            ACCOUNTS,
            {"account": number, **details, "min_kw": 100, "available_hours": "10:00-22:00", "voltage_kv": voltage_kv},
        )
        period = {"start": start, "end": date(today.year + 1, 12, 31), "signed_on": start - timedelta(30)}
        terms = {
            "package": "floor_share" if site.gain_pct else "fixed",
            "price": site.price,
            "member_gain_pct": site.gain_pct,
        }
        source.add(CONTRACTS, {"account": number, "market": MARKET_ID, **period, **terms})
        source.add(FILINGS, {"account": number, "filed_on": start - timedelta(25), "filing": REGISTRATION})


def _add_event(source: MemorySource, rng: np.random.Generator, day: date, load_kw: np.ndarray) -> None:
    """Writes the event, and lowers the sites' `load_kw` by what each delivers."""
    stage, hours = _EVENTS[day.day]
    invitation = {
        "day": day,
        "stage": stage,
        "demand_hours": hours_text(hours),
        "demand_mw": int(rng.integers(20, 50)) * 10,
    }
    source.add(INVITATIONS, {**invitation, "answer": ANSWERED})
    source.add(
        PRICES,
        *({"day": day, "hour": hour, "hour_price": Decimal(int(rng.integers(70000, 150000))) / 100} for hour in hours),
    )
    held = hours[:-1] if day.day == _REDUCED_ON else hours
    if held != hours:
        notice = {"remaining_kw": 0, "notified_at": datetime.combine(day, time(11, 30))}
        source.add(REDUCTIONS, {"day": day, "hour": hours[-1], **notice})
    for index, site in enumerate(_SITES[:5] if stage == INTRADAY else _SITES):
        award_kw = int(site.max_kw * rng.uniform(0.7, 1)) // 50 * 50
        row = {"day": day, "account": _NUMBERS[index], "stage": stage, "award_kw": award_kw}
        source.add(AWARDS, *({**row, "hour": hour} for hour in hours))
        load_kw[index, 4 * held[0] : 4 * held[-1] + 4] -= award_kw * site.delivers * rng.uniform(0.92, 1.08)


_SKETCH_DAY = date(2026, 7, 15)
_SKETCH_HOURS = (18, 19)


def sketch(members: Sequence[Sketch], price: Decimal) -> tuple[MemorySource, str]:
    source = MemorySource()
    days = days_between(_SKETCH_DAY - timedelta(10), _SKETCH_DAY)
    for each in members:
        source.add(ACCOUNTS, {"account": each.account, "member": each.account, "category": "industrial"})
        source.add(
            CONTRACTS, {**each.terms, "account": each.account, "market": MARKET_ID, "start": days[0], "end": days[-1]}
        )
        award = {
            "day": _SKETCH_DAY,
            "account": each.account,
            "stage": DAY_AHEAD,
            "award_kw": each.award_kw,
            "spot_price": price,
        }
        source.add(AWARDS, *({**award, "hour": hour} for hour in _SKETCH_HOURS))
        usual_kw = 2 * max(each.award_kw, each.delivered_kw)
        usual = curve([usual_kw]).repeat(SLOTS)
        for day in days[:-1]:
            source.add_load(each.account, day, usual)
        hourly_kw = [usual_kw - each.delivered_kw * (hour in _SKETCH_HOURS) for hour in range(24)]
        source.add_load(each.account, _SKETCH_DAY, curve(hourly_kw).repeat(4))
    return source, month_of(_SKETCH_DAY)
