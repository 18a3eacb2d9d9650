"""The demo's Shanxi reserve portfolio, and the one-period portfolio of a what-if."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal

import numpy as np

from vpp_desk.core.clock import SLOTS, add_months, days_between, first_day, last_day, month_of
from vpp_desk.core.columns import Row
from vpp_desk.core.portfolio_tables import ACCOUNTS, COMBINATIONS, CONTRACTS
from vpp_desk.core.rules import Rules
from vpp_desk.core.source import MemorySource
from vpp_desk.markets.common.demo import as_points, site_load, sketch_members
from vpp_desk.markets.interface.market import Sketch
from vpp_desk.markets.shanxi_reserve.tables import AWARDS, CAPABILITY, DISPATCH
from vpp_desk.markets.shanxi_reserve.terms import MARKET_ID, periods

# Member, region, category, kind of load, committed kW, floor or fixed price, α (None for a fixed price).
_SITES = (
    ("示例云冈储能有限公司", "大同", "storage", "storage", 6000, 4, 85),
    ("示例云冈储能有限公司", "忻州", "storage", "storage", 4000, 4, 85),
    ("示例上党电解材料有限公司", "长治", "industrial", "continuous", 5000, 5, 70),
    ("示例吕梁数据中心", "吕梁", "commercial", "cold_store", 3000, 8, None),
)
_ACCOUNTS = [f"1420000000{number:03d}" for number in range(1, len(_SITES) + 1)]
_UPPER_MW = 18
_USUAL_PRICES = {0: 4, 6: 9, 12: 3, 16: 20, 21: 7}
_TRADING_DAYS = (2, 5, 8, 11, 13, 17, 20, 23, 26, 28)
_WEAK_EVENING = 5
_OUTAGE = 8
_FORCED = 17
_REGULATING = 23
_SPOT_TESTS = {11: (range(38, 44), 0.88), 20: (range(52, 58), 1.0)}  # by day of the month: its slots, and delivery


def _awards(rng: np.random.Generator, day: date) -> Iterator[Row]:
    for hour, usual in _USUAL_PRICES.items():
        regulating = day.day == _REGULATING and hour == 12
        cleared = 0 if regulating else 12 if hour == 16 else int(rng.integers(5, 11))
        row = {"day": day, "period": hour, "cleared_mw": cleared, "price": usual + int(rng.integers(0, 5))}
        forced = "1.8" if day.day == _FORCED and hour == 16 else None
        yield {**row, "upper_mw": _UPPER_MW, "forced_mw": forced, "regulating": regulating}


def _dispatch(rng: np.random.Generator, day: date) -> Iterator[Row]:
    tested, tested_delivery = _SPOT_TESTS.get(day.day, (range(0), 1.0))
    peak = rng.uniform(5, 9)
    noise = rng.normal(1, 0.012, SLOTS)
    for slot in range(SLOTS):
        instructed = 5.0 if slot in tested else round(peak * max(1 - ((slot - 75) / 10) ** 2, 0), 1)
        delivery = tested_delivery if slot in tested else 0.86 if day.day == _WEAK_EVENING else 1.0
        powers = {"instructed_mw": f"{instructed:.1f}", "actual_mw": f"{instructed * delivery * noise[slot]:.3f}"}
        flags = {"unavailable": day.day == _OUTAGE and 8 <= slot < 16, "tested": slot in tested}
        yield {"day": day, "time": slot, **powers, "spot_mw": powers["instructed_mw"], **flags}


def demo(seed: int, today: date) -> MemorySource:
    """Two periods are cancelled in each month, one short of voiding it."""
    rng = np.random.default_rng([seed, 142])
    source = MemorySource()
    first = first_day(add_months(month_of(today), -1))
    days = days_between(first, today - timedelta(1))
    for account, (member, region, category, kind, committed_kw, price, gain_pct) in zip(_ACCOUNTS, _SITES, strict=True):
        key = {"account": account}
        start = {"market": MARKET_ID, "start": first}
        source.add(ACCOUNTS, {**key, "member": member, "category": category, "region": region, "max_kw": committed_kw})
        terms = {"package": "floor_share" if gain_pct else "fixed", "price": price, "member_gain_pct": gain_pct}
        source.add(CONTRACTS, {**key, **start, "end": date(today.year + 1, 12, 31), **terms})
        end = last_day(add_months(month_of(today), 1))
        source.add(COMBINATIONS, {**key, **start, "end": end, "committed_kw": committed_kw})
        for day, points in zip(days, as_points(rng, site_load(rng, kind, 2 * committed_kw, days)), strict=True):
            source.add_load(account, day, points)
    limits = {"upper_mw": _UPPER_MW, "lower_mw": 0, "ramp_mw": "0.85", "response_minutes": 10, "hold_hours": 2}
    source.add(CAPABILITY, {"valid_from": first, **limits, "passed_test_on": first - timedelta(20)})
    trading = [day for day in days if day.day in _TRADING_DAYS]
    source.add(AWARDS, *(row for day in trading for row in _awards(rng, day)))
    source.add(DISPATCH, *(row for day in trading for row in _dispatch(rng, day)))
    return source


def sketch(members: Sequence[Sketch], price: Decimal) -> tuple[MemorySource, str]:
    """One evening period, in which all the reserve is instructed throughout."""
    day = date(2026, 7, 15)
    won_mw = sum(each.award_kw for each in members) / Decimal(1000)
    actual_mw = sum(each.delivered_kw for each in members) / Decimal(1000)
    evening = next(each for each in periods(Rules.of(MARKET_ID), day).values() if each.is_evening)
    source = sketch_members(MARKET_ID, members, day)
    source.add(
        AWARDS, {"day": day, "period": evening.first_hour, "cleared_mw": won_mw, "price": price, "upper_mw": won_mw}
    )
    source.add(
        DISPATCH, *({"day": day, "time": s, "instructed_mw": won_mw, "actual_mw": actual_mw} for s in evening.slots)
    )
    return source, month_of(day)
