"""The demo's Shanxi power response portfolio, and the one-window portfolio of a what-if."""

from collections.abc import Sequence
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from vpp_desk.core.clock import SLOTS, add_months, days_between, first_day, last_day, month_of
from vpp_desk.core.columns import Row
from vpp_desk.core.curves import curve
from vpp_desk.core.portfolio_tables import ACCOUNTS, COMBINATIONS, CONTRACTS
from vpp_desk.core.rules import Rules
from vpp_desk.core.source import MemorySource
from vpp_desk.markets.common.demo import as_points, demo_days, site_load, sketch_members
from vpp_desk.markets.interface.market import Sketch
from vpp_desk.markets.shanxi_response.entry_tables import (
    APPLICATION,
    CHANGE,
    CONDITIONS,
    REGISTRATION,
    RESOURCES,
    TESTS,
)
from vpp_desk.markets.shanxi_response.tables import AWARDS, BASELINES, CALLS
from vpp_desk.markets.shanxi_response.terms import D2, DOWN, LISTING, MARKET_ID, MONTHLY, TEN_DAY, UP, WindowRules


class _Site(NamedTuple):
    member: str
    region: str
    category: str
    kind: str
    size_kw: int
    up_kw: int
    down_kw: int
    delivers: float  # of its part of a call
    price: int
    gain_pct: int | None  # None for a fixed price
    charge_pct: int


_SITES = (
    _Site("示例晋北铁合金有限公司", "大同", "industrial", "continuous", 7000, 2400, 1400, 1.05, 40, 80, 100),
    _Site("示例晋北铁合金有限公司", "朔州", "industrial", "continuous", 4200, 1400, 900, 1.0, 40, 80, 100),
    _Site("示例太行水泥有限公司", "长治", "industrial", "continuous", 4800, 1700, 1200, 1.0, 45, 70, 80),
    _Site("示例汾河铸造有限公司", "临汾", "industrial", "two_shifts", 2400, 800, 600, 0.6, 55, None, 50),
    _Site("示例晋中冷链物流有限公司", "晋中", "commercial", "cold_store", 1500, 500, 600, 0.95, 35, 75, 60),
    _Site("示例并州商业广场", "太原", "commercial", "mall", 1800, 350, 0, 0.85, 60, None, 0),
    _Site("示例河东储能科技有限公司", "运城", "storage", "storage", 2600, 1000, 1300, 1.08, 30, 90, 100),
    _Site("示例龙城充电服务有限公司", "太原", "public_charging", "charger", 1100, 250, 400, 0.8, 35, 60, 30),
)
_ACCOUNTS = [f"1410000000{number:03d}" for number in range(1, len(_SITES) + 1)]
# By day of the month: the direction called, how well the members answer, and the slots of the window left out.
_CALLS = {
    3: (UP, 1.12, 0),
    7: (DOWN, 1.0, 4),
    9: (UP, 1.0, 2),
    16: (DOWN, 1.05, 0),
    22: (UP, 0.7, 0),
    25: (UP, 1.1, 2),
}
_OUTAGE_DAY = 12  # the largest furnace stops while the operator stands by


def _awards(rng: np.random.Generator, days: Sequence[date]) -> list[Row]:
    rows = []
    for day in days:
        stages = [(UP, MONTHLY, "4", 118 + day.month)] if day.day % 3 == 0 or day.day in _CALLS else []
        if day.day in (7, 12, 13, 16, 17, 26):
            stages.append((DOWN, MONTHLY, "3.5", 66 + day.month))
        if day.day in (15, 16, 18):
            stages.append((UP, TEN_DAY, "1.5", 146))
        if day.day in (9, 22):
            stages.append((UP, D2, "2", int(rng.integers(160, 195))))
        if day.day == 7:
            stages.append((DOWN, LISTING, "1.5", 100))
        rows += [{"day": day, "direction": d, "stage": s, "award_mw": mw, "price": p} for d, s, mw, p in stages]
    return rows


def _add_parties(source: MemorySource, first: date, today: date) -> None:
    end = date(today.year + 1, 12, 31)
    for number, (account, site) in enumerate(zip(_ACCOUNTS, _SITES, strict=True)):
        key = {"account": account}
        details = {"member": site.member, "category": site.category, "region": site.region, "max_kw": site.up_kw}
        source.add(ACCOUNTS, {**key, **details, "voltage_kv": 35 if site.size_kw > 4000 else 10})
        package = {"package": "fixed" if site.gain_pct is None else "floor_share", "price": site.price}
        shares = {"member_gain_pct": site.gain_pct, "member_charge_pct": site.charge_pct}
        source.add(CONTRACTS, {**key, "market": MARKET_ID, "start": first, "end": end, **package, **shares})
        place = {"longitude": Decimal(11150 + 23 * number) / 100, "latitude": Decimal(3980 - 55 * number) / 100}
        powers = {"capacity_kw": site.size_kw, "most_up_kw": site.up_kw, "most_down_kw": site.down_kw}
        rates = {"up_rate": site.up_kw // 10, "down_rate": site.down_kw // 10, "times_a_day": 2, "meter_minutes": 15}
        source.add(RESOURCES, {**key, "gateway_meter": f"DEMO-141{number + 1:02d}", **place, **powers, **rates})


def _add_entry(source: MemorySource, first: date, today: date) -> None:
    for back, direction, mw, hours in ((200, UP, "6.2", 2), (10, UP, "8", 2), (10, DOWN, "6", 4)):
        source.add(
            TESTS,
            {"tested_on": first - timedelta(back), "direction": direction, "tested_mw": mw, "tested_hours": hours},
        )
    applied = {
        "arose_on": first - timedelta(190),
        "notice_on": first - timedelta(175),
        "completed_on": first - timedelta(144),
    }
    changed = {"arose_on": today - timedelta(1), "particulars": "示例：法定代表人更换"}
    source.add(REGISTRATION, {"matter": APPLICATION, **applied}, {"matter": CHANGE, **changed})
    answers = dict.fromkeys(("legal_entity", "good_credit", "grid_agreement", "encrypted"), "yes")
    source.add(
        CONDITIONS, {**answers, "zone_three": "no", "delay_ms": 420, "model_data_days": 1, "running_data_minutes": 5}
    )


def demo(seed: int, today: date) -> MemorySource:
    """Trading starts two months into the load, so that the first baseline has all its samples."""
    rng = np.random.default_rng([seed, 141])
    source = MemorySource()
    days = demo_days(today)
    months = [add_months(month_of(today), back) for back in (-2, -1, 0)]
    _add_parties(source, days[0], today)
    _add_entry(source, days[0], today)
    for month in months:
        period = {"market": MARKET_ID, "start": first_day(month), "end": last_day(month)}
        for account, site in zip(_ACCOUNTS, _SITES, strict=True):
            source.add(
                COMBINATIONS,
                {**period, "account": account, "committed_kw": site.up_kw, "committed_down_kw": site.down_kw},
            )
    awards = _awards(rng, days_between(first_day(months[0]), min(today + timedelta(2), last_day(months[-1]))))
    source.add(AWARDS, *(row for row in awards if row["day"] <= today or row["stage"] in (MONTHLY, TEN_DAY)))
    load = np.array([site_load(rng, site.kind, site.size_kw, days) for site in _SITES])
    for index, day in enumerate(days):
        if day >= first_day(months[0]):
            _play_day(source, rng, day, [row for row in awards if row["day"] == day], load[:, index])
    for account, site_kw in zip(_ACCOUNTS, load, strict=True):
        for day, points in zip(days, as_points(rng, site_kw), strict=True):
            source.add_load(account, day, points)
    return source


def _play_day(
    source: MemorySource, rng: np.random.Generator, day: date, awards: Sequence[Row], load: np.ndarray
) -> None:
    if day.day == _OUTAGE_DAY:
        load[0, 50:78] *= 0.15
    if day.day not in _CALLS:
        return
    direction, effort, late = _CALLS[day.day]
    rules = WindowRules.of(Rules.of(MARKET_ID), day, direction)
    called_mw = sum(Decimal(row["award_mw"]) for row in awards if row["direction"] == direction)
    slots = rules.slots[late:]
    source.add(CALLS, *({"day": day, "time": slot, "called_mw": called_mw} for slot in slots))
    committed = np.array([site.up_kw if direction == UP else site.down_kw for site in _SITES])
    moved = committed / committed.sum() * float(called_mw) * 1000 * effort * [site.delivers for site in _SITES]
    load[:, slots] += rules.sign * moved[:, None] * rng.normal(1, 0.07, (len(_SITES), len(slots)))


def sketch(members: Sequence[Sketch], price: Decimal) -> tuple[MemorySource, str]:
    """One up window, called in full throughout, against published baselines."""
    day = date(2026, 7, 15)
    source = sketch_members(MARKET_ID, members, day)
    won_mw = sum(each.award_kw for each in members) / Decimal(1000)
    slots = WindowRules.of(Rules.of(MARKET_ID), day, UP).slots
    source.add(AWARDS, {"day": day, "direction": UP, "stage": D2, "award_mw": won_mw, "price": price})
    source.add(CALLS, *({"day": day, "time": slot, "called_mw": won_mw} for slot in slots))
    for each in members:
        baseline_kw = round(2 * max(each.award_kw, each.delivered_kw))
        key = {"account": each.account, "month": month_of(day)}
        source.add(BASELINES, *({**key, "time": slot, "baseline_kw": baseline_kw} for slot in slots))
        source.add_load(
            each.account, day, curve(baseline_kw - each.delivered_kw * (slot in slots) for slot in range(SLOTS))
        )
    return source, month_of(day)
