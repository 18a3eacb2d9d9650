"""A small Sichuan portfolio to bid with, whose flat loads make every limit easy to follow by hand.

| account | member | load | range | hours | package |
| A1 | 甲厂 | 1,000 | 50 to 400 | any | floor 1 + 50%, γ 20% |
| A2 | 甲厂 | 600 | 10 to 205 | 18:00-20:00 | fixed 2 |
| C1 | 乙充电 | 250, and 130 from 18:00 | 10 to 500 | any | floor 1 + 50%; public, 50% |
| V1 | 丙车网 | 250 | 10 to 500 | any | floor 1 + 50%; a pilot, 70% |
"""

from datetime import date, datetime
from decimal import Decimal

import numpy as np

from vpp_desk.core.clock import days_between
from vpp_desk.core.curves import curve
from vpp_desk.core.portfolio_tables import ACCOUNTS, CONTRACTS, OPERATOR
from vpp_desk.core.source import MemorySource
from vpp_desk.markets.sichuan.bids import ROUNDS

DAY = date(2026, 10, 15)
NOW = datetime(2026, 10, 14, 17, 30)
DAY_AHEAD, RESERVE_ROUND, EMERGENCY_ROUND = ROUNDS
DEMAND = {"day": DAY, "hours": "17:00-19:00", "regions": None, "demand_kw": None, "expected_price": Decimal(2)}
RESERVE_DEMAND = {"month": "2026-11", **{name: value for name, value in DEMAND.items() if name != "day"}}
LOAD_DAYS = days_between(date(2026, 9, 20), date(2026, 10, 24))


def add_bidder(source, account, points_kw, terms=None, **fields):
    row = {"member": f"用户{account}", "category": "industrial", "region": "成都", "voltage_kv": 10, "min_kw": 10}
    source.add(ACCOUNTS, row | {"account": account, "max_kw": 500, "available_hours": "00:00-24:00"} | fields)
    contract = {"account": account, "market": "sichuan", "start": "2026-07-01", "end": "2026-12-31"}
    package = {"package": "floor_share", "price": 1, "member_gain_pct": 50, "signed_on": "2026-06-20"}
    source.add(CONTRACTS, contract | package | (terms or {}))
    points = curve(points_kw or [None] * 96)
    for day in LOAD_DAYS:
        source.add_load(account, day, points)
    return source


def bidders():
    source = MemorySource().add(OPERATOR, {"operator_name": "示例运营商", "operator_kind": "vpp"})
    add_bidder(source, "A1", [1000] * 96, {"operator_reserve_pct": 20}, member="甲厂", min_kw=50, max_kw=400)
    fixed = {"package": "fixed", "price": 2}
    add_bidder(source, "A2", [600] * 96, fixed, member="甲厂", max_kw=205, available_hours="18:00-20:00")
    add_bidder(source, "C1", [250] * 72 + [130] * 24, member="乙充电", category="public_charging", region="绵阳")
    return add_bidder(source, "V1", [250] * 96, member="丙车网", category="v2g_pilot")


def store(portfolio, source):
    with portfolio.change("import") as change:
        for records in source.all_records():
            change.put(records)
        if keys := list(source.curves):
            points = np.array(list(source.curves.values()))
            change.put_load([account for account, _ in keys], [str(day) for _, day in keys], points)
    return portfolio


def with_cells(rows, **by_account):
    """`rows` with some accounts' cells replaced; numbers may be given as text."""
    typed = {
        account: {name: None if value is None else Decimal(value) for name, value in cells.items()}
        for account, cells in by_account.items()
    }
    return [row | typed.get(row["account"], {}) for row in rows]
