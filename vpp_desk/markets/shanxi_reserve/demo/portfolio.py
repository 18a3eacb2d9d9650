"""The market's part of the demo. The random draws keep their order, so that a seed always gives the same demo."""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from vpp_desk.core.clock import SLOTS, add_months, days_between, first_day, last_day, month_of
from vpp_desk.core.columns import Row
from vpp_desk.core.portfolio_tables import ACCOUNTS, COMBINATIONS, CONTRACTS
from vpp_desk.core.source import MemorySource
from vpp_desk.markets.common.demo import as_points, site_load
from vpp_desk.markets.shanxi_reserve.tables import AWARDS, CAPABILITY, DISPATCH
from vpp_desk.markets.shanxi_reserve.words import MARKET_ID


class _Site(NamedTuple):
    member: str
    region: str
    category: str
    kind: str  # of load
    committed_kw: int
    price: int  # the floor, or the fixed price
    gain_pct: int | None  # None for a fixed price


class _SpotTest(NamedTuple):
    slots: range
    delivery: float  # as a share of the instruction


_SITES = (
    _Site("示例云冈储能有限公司", "大同", "storage", "storage", committed_kw=6000, price=4, gain_pct=85),
    _Site("示例云冈储能有限公司", "忻州", "storage", "storage", committed_kw=4000, price=4, gain_pct=85),
    _Site("示例上党电解材料有限公司", "长治", "industrial", "continuous", committed_kw=5000, price=5, gain_pct=70),
    _Site("示例吕梁数据中心", "吕梁", "commercial", "cold_store", committed_kw=3000, price=8, gain_pct=None),
)
_UPPER_MW = 18
_USUAL_PRICES = {0: 4, 6: 9, 12: 3, 16: 20, 21: 7}  # by the period's first hour
_MIDDAY = 12
_EVENING = 16
_PEAK_SLOT = 75
_OUTAGE_SLOTS = range(8, 16)

# What happens on which day of each month.
_TRADING_DAYS = (2, 5, 8, 11, 13, 17, 20, 23, 26, 28)
_WEAK_EVENING_DAY = 5
_OUTAGE_DAY = 8
_FORCED_DAY = 17
_REGULATING_DAY = 23
_SPOT_TESTS = {11: _SpotTest(range(38, 44), 0.88), 20: _SpotTest(range(52, 58), 1.0)}
_NO_TEST = _SpotTest(range(0), 1.0)


def demo(seed: int, today: date) -> MemorySource:
    """Two periods are cancelled in each month, which is one short of voiding it."""
    rng = np.random.default_rng([seed, 142])
    source = MemorySource()
    first = first_day(add_months(month_of(today), -1))
    days = days_between(first, today - timedelta(1))
    for number, site in enumerate(_SITES, 1):
        account = f"1420000000{number:03d}"
        _add_member(source, account, site, first, today)
        load_kw = site_load(rng, site.kind, 2 * site.committed_kw, days)
        for day, points in zip(days, as_points(rng, load_kw), strict=True):
            source.add_load(account, day, points)
    limits = {"upper_mw": _UPPER_MW, "lower_mw": 0, "ramp_mw": "0.85", "response_minutes": 10, "hold_hours": 2}
    source.add(CAPABILITY, {"valid_from": first, **limits, "passed_test_on": first - timedelta(20)})
    trading_days = [day for day in days if day.day in _TRADING_DAYS]
    source.add(AWARDS, *(row for day in trading_days for row in _awards(rng, day)))
    source.add(DISPATCH, *(row for day in trading_days for row in _dispatch_records(rng, day)))
    return source


def _add_member(source: MemorySource, account: str, site: _Site, first: date, today: date) -> None:
    details = {"member": site.member, "category": site.category, "region": site.region, "max_kw": site.committed_kw}
    source.add(ACCOUNTS, {"account": account, **details})
    key = {"account": account, "market": MARKET_ID, "start": first}
    package = "fixed" if site.gain_pct is None else "floor_share"
    terms = {"package": package, "price": site.price, "member_gain_pct": site.gain_pct}
    source.add(CONTRACTS, {**key, "end": date(today.year + 1, 12, 31), **terms})
    next_month_end = last_day(add_months(month_of(today), 1))
    source.add(COMBINATIONS, {**key, "end": next_month_end, "committed_kw": site.committed_kw})


def _awards(rng: np.random.Generator, day: date) -> Iterator[Row]:
    for first_hour, usual_price in _USUAL_PRICES.items():
        regulating = day.day == _REGULATING_DAY and first_hour == _MIDDAY
        is_forced = day.day == _FORCED_DAY and first_hour == _EVENING
        if regulating:
            cleared_mw = 0
        elif first_hour == _EVENING:
            cleared_mw = 12
        else:
            cleared_mw = int(rng.integers(5, 11))
        yield {
            "day": day,
            "period": first_hour,
            "cleared_mw": cleared_mw,
            "price": usual_price + int(rng.integers(0, 5)),
            "upper_mw": _UPPER_MW,
            "forced_mw": "1.8" if is_forced else None,
            "regulating": regulating,
        }


def _dispatch_records(rng: np.random.Generator, day: date) -> Iterator[Row]:
    """The instruction rises and falls around the evening peak, and is flat during a spot test."""
    test = _SPOT_TESTS.get(day.day, _NO_TEST)
    peak_mw = rng.uniform(5, 9)
    noise = rng.normal(1, 0.012, SLOTS)
    for slot in range(SLOTS):
        if slot in test.slots:
            instructed_mw = 5.0
            delivery = test.delivery
        else:
            share_of_peak = max(1 - ((slot - _PEAK_SLOT) / 10) ** 2, 0)
            instructed_mw = round(peak_mw * share_of_peak, 1)
            delivery = 0.86 if day.day == _WEAK_EVENING_DAY else 1.0
        yield {
            "day": day,
            "time": slot,
            "instructed_mw": f"{instructed_mw:.1f}",
            "actual_mw": f"{instructed_mw * delivery * noise[slot]:.3f}",
            "spot_mw": f"{instructed_mw:.1f}",
            "unavailable": day.day == _OUTAGE_DAY and slot in _OUTAGE_SLOTS,
            "tested": slot in test.slots,
        }
