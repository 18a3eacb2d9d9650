"""The market's part of the demo. The random draws keep their order, so that a seed always gives the same demo."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from vpp_desk.core.clock import add_months, days_between, first_day, last_day, month_of
from vpp_desk.core.portfolio_tables import ACCOUNTS, COMBINATIONS, CONTRACTS
from vpp_desk.core.rules import Rules
from vpp_desk.core.source import MemorySource
from vpp_desk.markets.common.combinations import KW_PER_MW
from vpp_desk.markets.common.demo import as_points, demo_days, site_load
from vpp_desk.markets.shanxi_response.pay import WindowRules
from vpp_desk.markets.shanxi_response.tables import (
    APPLICATION,
    AWARDS,
    CALLS,
    CHANGE,
    CONDITIONS,
    REGISTRATION,
    RESOURCES,
    TESTS,
    AwardRow,
)
from vpp_desk.markets.shanxi_response.words import D2, DOWN, LISTING, MARKET_ID, MONTHLY, TEN_DAY, UP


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


class _Call(NamedTuple):
    direction: str
    effort: float  # how well the members answer
    slots_left_out: int  # at the window's start


_SITES = (
    _Site(
        member="示例晋北铁合金有限公司",
        region="大同",
        category="industrial",
        kind="continuous",
        size_kw=7000,
        up_kw=2400,
        down_kw=1400,
        delivers=1.05,
        price=40,
        gain_pct=80,
        charge_pct=100,
    ),
    _Site(
        member="示例晋北铁合金有限公司",
        region="朔州",
        category="industrial",
        kind="continuous",
        size_kw=4200,
        up_kw=1400,
        down_kw=900,
        delivers=1.0,
        price=40,
        gain_pct=80,
        charge_pct=100,
    ),
    _Site(
        member="示例太行水泥有限公司",
        region="长治",
        category="industrial",
        kind="continuous",
        size_kw=4800,
        up_kw=1700,
        down_kw=1200,
        delivers=1.0,
        price=45,
        gain_pct=70,
        charge_pct=80,
    ),
    _Site(
        member="示例汾河铸造有限公司",
        region="临汾",
        category="industrial",
        kind="two_shifts",
        size_kw=2400,
        up_kw=800,
        down_kw=600,
        delivers=0.6,
        price=55,
        gain_pct=None,
        charge_pct=50,
    ),
    _Site(
        member="示例晋中冷链物流有限公司",
        region="晋中",
        category="commercial",
        kind="cold_store",
        size_kw=1500,
        up_kw=500,
        down_kw=600,
        delivers=0.95,
        price=35,
        gain_pct=75,
        charge_pct=60,
    ),
    _Site(
        member="示例并州商业广场",
        region="太原",
        category="commercial",
        kind="mall",
        size_kw=1800,
        up_kw=350,
        down_kw=0,
        delivers=0.85,
        price=60,
        gain_pct=None,
        charge_pct=0,
    ),
    _Site(
        member="示例河东储能科技有限公司",
        region="运城",
        category="storage",
        kind="storage",
        size_kw=2600,
        up_kw=1000,
        down_kw=1300,
        delivers=1.08,
        price=30,
        gain_pct=90,
        charge_pct=100,
    ),
    _Site(
        member="示例龙城充电服务有限公司",
        region="太原",
        category="public_charging",
        kind="charger",
        size_kw=1100,
        up_kw=250,
        down_kw=400,
        delivers=0.8,
        price=35,
        gain_pct=60,
        charge_pct=30,
    ),
)
_ACCOUNTS = [f"1410000000{number:03d}" for number in range(1, len(_SITES) + 1)]

# What happens on which day of each month.
_CALLS = {
    3: _Call(UP, effort=1.12, slots_left_out=0),
    7: _Call(DOWN, effort=1.0, slots_left_out=4),
    9: _Call(UP, effort=1.0, slots_left_out=2),
    16: _Call(DOWN, effort=1.05, slots_left_out=0),
    22: _Call(UP, effort=0.7, slots_left_out=0),
    25: _Call(UP, effort=1.1, slots_left_out=2),
}
_OUTAGE_DAY = 12  # the largest furnace, which is the first site, stops while the operator stands by
_OUTAGE_SLOTS = slice(50, 78)


def demo(seed: int, today: date) -> MemorySource:
    """Trading starts two months into the load, so that the first baseline has all its samples."""
    rng = np.random.default_rng([seed, 141])
    source = MemorySource()
    days = demo_days(today)
    trading_months = [add_months(month_of(today), back) for back in (-2, -1, 0)]
    trading_starts = first_day(trading_months[0])
    _add_members(source, days[0], today)
    _add_admission(source, days[0], today)
    for month in trading_months:
        _add_combination(source, month)

    awards_until = min(today + timedelta(2), last_day(trading_months[-1]))
    awards = [award for day in days_between(trading_starts, awards_until) for award in _awards(rng, day)]
    known_by_today = [award for award in awards if award.day <= today or award.stage in (MONTHLY, TEN_DAY)]
    source.add(AWARDS, *map(asdict, known_by_today))

    load_kw = np.array([site_load(rng, site.kind, site.size_kw, days) for site in _SITES])  # by site, day and slot
    for index, day in enumerate(days):
        if day >= trading_starts:
            _play_day(source, rng, day, awards, load_kw[:, index])
    for account, site_kw in zip(_ACCOUNTS, load_kw, strict=True):
        for day, points in zip(days, as_points(rng, site_kw), strict=True):
            source.add_load(account, day, points)
    return source


def _add_members(source: MemorySource, first: date, today: date) -> None:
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


def _add_admission(source: MemorySource, first: date, today: date) -> None:
    source.add(
        TESTS,
        {"tested_on": first - timedelta(200), "direction": UP, "tested_mw": "6.2", "tested_hours": 2},
        {"tested_on": first - timedelta(10), "direction": UP, "tested_mw": "8", "tested_hours": 2},
        {"tested_on": first - timedelta(10), "direction": DOWN, "tested_mw": "6", "tested_hours": 4},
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


def _add_combination(source: MemorySource, month: str) -> None:
    period = {"market": MARKET_ID, "start": first_day(month), "end": last_day(month)}
    for account, site in zip(_ACCOUNTS, _SITES, strict=True):
        capacities = {"committed_kw": site.up_kw, "committed_down_kw": site.down_kw}
        source.add(COMBINATIONS, {**period, "account": account, **capacities})


def _awards(rng: np.random.Generator, day: date) -> Iterator[AwardRow]:
    def award(direction: str, stage: str, *, mw: str, price: int) -> AwardRow:
        return AwardRow(day=day, direction=direction, stage=stage, award_mw=Decimal(mw), price=Decimal(price))

    if day.day % 3 == 0 or day.day in _CALLS:
        yield award(UP, MONTHLY, mw="4", price=118 + day.month)
    if day.day in (7, 12, 13, 16, 17, 26):
        yield award(DOWN, MONTHLY, mw="3.5", price=66 + day.month)
    if day.day in (15, 16, 18):
        yield award(UP, TEN_DAY, mw="1.5", price=146)
    if day.day in (9, 22):
        yield award(UP, D2, mw="2", price=int(rng.integers(160, 195)))
    if day.day == 7:
        yield award(DOWN, LISTING, mw="1.5", price=100)


def _play_day(
    source: MemorySource, rng: np.random.Generator, day: date, awards: Sequence[AwardRow], day_kw: np.ndarray
) -> None:
    """Changes the sites' load in `day_kw` by the day's outage or call. A call is for all that was won."""
    if day.day == _OUTAGE_DAY:
        day_kw[0, _OUTAGE_SLOTS] *= 0.15
    if day.day not in _CALLS:
        return
    call = _CALLS[day.day]
    rules = WindowRules.of(Rules.of(MARKET_ID), day, call.direction)
    called_mw = sum(award.award_mw for award in awards if award.day == day and award.direction == call.direction)
    slots = rules.slots[call.slots_left_out :]
    source.add(CALLS, *({"day": day, "time": slot, "called_mw": called_mw} for slot in slots))
    committed_kw = np.array([site.up_kw if call.direction == UP else site.down_kw for site in _SITES])
    asked_kw = committed_kw / committed_kw.sum() * float(called_mw) * KW_PER_MW
    moved_kw = asked_kw * call.effort * [site.delivers for site in _SITES]
    noise = rng.normal(1, 0.07, (len(_SITES), len(slots)))
    day_kw[:, slots] += rules.sign * moved_kw[:, None] * noise
