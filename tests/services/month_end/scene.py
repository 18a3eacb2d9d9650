"""A Sichuan July small enough to work out by hand, and the statement that an exchange would send for it.

Every account runs at 1,000 kW and cuts 300 kW, its award, from 14:00 to 16:00 on the 15th. The price is 2.00 and the
contract pays 1.00 plus half the rest, so each member earns 2 h × 300 kW × 1.50 = 900.00 and the operator 300.00.
"""

import csv
from datetime import date, datetime
from fractions import Fraction

import numpy as np

from vpp_desk.analysis.month_end.figures import FIGURES, VALIDITY
from vpp_desk.core.clock import days_between, slot_span
from vpp_desk.core.money import fen, rounded, yuan
from vpp_desk.core.portfolio_tables import ACCOUNTS, CONTRACTS, OPERATOR
from vpp_desk.core.source import MemorySource
from vpp_desk.markets import market
from vpp_desk.markets.sichuan.tables import AWARDS, EVENTS
from vpp_desk.services.demo.portfolio import save_source

SICHUAN = "sichuan"
MONTH = "2026-07"
DAY = date(2026, 7, 15)
PUBLISHED = date(2026, 7, 23)
CLOSED_AT = datetime(2026, 8, 10, 9, 0)
NUMBERS = [f"00{n}" for n in range(1, 10)]
FEE = "response_fee"


def curve(kw=1000, during=None):
    points = np.full(96, int(kw * 10_000))
    points[56:64] = int((kw if during is None else during) * 10_000)
    return points


def contract(account, **terms):
    period = {"account": account, "market": SICHUAN, "start": "2026-01-01", "end": "2026-12-31"}
    return period | {"package": "floor_share", "price": 1, "member_gain_pct": 50, "member_charge_pct": 100} | terms


def award(account, hour, kw=300, **more):
    return {"day": DAY, "hour": hour, "account": account, "bid_kw": 300, "award_kw": kw, **more}


def july(numbers=NUMBERS):
    source = MemorySource().add(OPERATOR, {"operator_name": "示例虚拟电厂", "operator_kind": "vpp"})
    source.add(ACCOUNTS, *({"account": n, "member": f"示例用户{n}", "category": "industrial"} for n in numbers))
    source.add(CONTRACTS, *map(contract, numbers))
    source.add(EVENTS, *({"day": DAY, "hour": hour, "clearing_price": 2} for hour in (14, 15)))
    source.add(AWARDS, *(award(number, hour) for number in numbers for hour in (14, 15)))
    for number in numbers:
        for day in days_between(date(2026, 7, 1), DAY):
            source.add_load(number, day, curve(during=700 if day == DAY else None))
    return source


def correct_load(portfolio, account="001", during=720):
    save_source(portfolio, MemorySource().add_load(account, DAY, curve(during=during)), "import")


def stated(source, operator=False):
    """What an exchange holding `source` publishes: pay by the hour with its figures, anything else by the day."""
    settlement = market(SICHUAN).settle(source, MONTH)
    rows = []
    for account in source.accounts:
        for each in settlement.intervals(DAY, account):
            row = {"party": account, "day": str(DAY), "span": slot_span(each.first_slot, each.slots), "item": FEE}
            for figure in FIGURES:
                value = getattr(each, figure.attribute)
                row[figure.column] = ("yes" if value else "no") if figure is VALIDITY else rounded(value, 2)
            rows.append(row | {"amount": yuan(fen(each.effective_kw * each.member_price))})
    for party, day, item, amount_fen in settlement.lines:
        if (party == "operator" and operator) or (party != "operator" and item != FEE):
            rows.append({"party": party, "day": day, "item": item, "amount": yuan(amount_fen)})
    return rows


PLANTED = {
    "004": ("validity", -45000),  # one point above the baseline maximum voids 14:00: 300 kW × 1.50
    "006": ("terms", -30000),  # no share of the gain: 600 kWh × 0.50
    "002": ("baseline", -7500),  # 950 kW at 14:00: 50 kW × 1.50
    "003": ("load", -6000),  # 720 kW in both hours: 40 kWh × 1.50
    "005": ("price", -5400),  # 1.64 at 14:00: 300 kW × half of 0.36
    "001": ("award", -1875),  # 250 kW at 14:00: 275 + half of 25 = 287.5 kW, so 12.5 kW × 1.50
    "007": ("rounding", 1),
}
"""Each account's cause and the money at stake in fen, largest first."""


def planted():
    """A statement with one difference of every kind."""
    theirs = july()
    theirs.add(AWARDS, award("001", 14, 250), award("002", 14, baseline_avg_kw=950, baseline_max_kw=950))
    theirs.add_load("003", DAY, curve(during=720)).add(CONTRACTS, contract("006", member_gain_pct=0))
    rows = [row for row in stated(theirs) if row["item"] == FEE]
    first = {row["party"]: row for row in reversed(rows)}
    first["004"] |= {"validity": "no", "amount": yuan(0)}
    first["005"] |= {"price": yuan(164), "member_price": yuan(132), "amount": yuan(fen(300 * Fraction(132, 100)))}
    first["007"]["amount"] += yuan(1)
    return rows


def write_statement(path, rows):
    """As the exchange's platform exports it: Chinese headers, and a column for the item."""
    headers = {
        "party": "户号", "day": "运行日", "span": "时段", "award_kw": "中标容量(kW)", "baseline_kw": "基线负荷(kW)",
        "load_kw": "实际负荷(kW)", "validity": "是否有效", "price": "出清价格", "member_price": "用户结算价格",
        "amount": f"{market(SICHUAN).items[FEE]}(元)",
    }  # fmt: skip
    words = {"yes": "有效", "no": "无效"}
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file).writerows([headers.values(), *([words.get(r[id], r[id]) for id in headers] for r in rows)])
    return path
