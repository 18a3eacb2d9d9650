"""A small Sichuan portfolio whose review can be worked out by hand.

Every contract is a fixed price of 1.5 yuan/kWh and bears all of its assessment; the market pays 2.

15 July, 16:00-18:00                      effective   fee   assessment            lost
  01 cuts 200 of 200 kW                     400 kWh   600        0                   0
  02 cuts 100 of 100, but peaks at 16:30    100       150   264 × 198/374 = 139.76   289.76
  03 cuts 50 of 100                         100       150   264 × 176/374 = 124.24   274.24
  The pool is 110 + 10 kWh short of 90%, at 2.2 yuan: 264. The operator keeps 1,200 − 900.
22 July, 16:00-17:00
  01 cuts 100 of 200                        100       150   80 × 2.2 = 176           326
04 holds no award, and swings between 200 and 400 kW from day to day.
"""

from datetime import date, timedelta

from vpp_desk.core.curves import curve
from vpp_desk.core.portfolio_tables import ACCOUNTS, CONTRACTS, OPERATOR
from vpp_desk.core.source import MemorySource
from vpp_desk.markets.sichuan.tables import AWARDS, EVENTS

FIRST = date(2026, 7, 15)
SECOND = date(2026, 7, 22)
MEMBERS = {"01": "示例甲厂", "02": "示例乙厂", "03": "示例<b>丙</b>&厂", "04": "示例丁厂"}
_USUAL_KW = {"01": 1000, "02": 500, "03": 300}
_AWARDS = [(FIRST, hour, *award) for hour in (16, 17) for award in (("01", 200), ("02", 100), ("03", 100))]
_AWARDS.append((SECOND, 16, "01", 200))
_UNUSUAL_KW = {
    ("01", FIRST): dict.fromkeys(range(64, 72), 800),
    ("02", FIRST): dict.fromkeys(range(64, 72), 400) | {66: 512, 30: None} | dict.fromkeys(range(8, 20)),
    ("03", FIRST): dict.fromkeys(range(64, 72), 250),
    ("01", SECOND): dict.fromkeys(range(64, 68), 900),
    ("03", date(2026, 7, 13)): {20: 1500},
    ("04", date(2026, 7, 2)): dict.fromkeys(range(40, 52)),
}


def reviewed_source():
    source = MemorySource().add(OPERATOR, {"operator_name": "示例运营商", "operator_kind": "vpp"})
    terms = {"market": "sichuan", "start": "2026-01-01", "end": "2026-12-31", "package": "fixed", "price": "1.5"}
    for account, member in MEMBERS.items():
        source.add(ACCOUNTS, {"account": account, "member": member, "category": "industrial"})
        source.add(CONTRACTS, {"account": account, "member_charge_pct": 100, **terms})
        for count in range(28):
            day = date(2026, 6, 28) + timedelta(count)
            usual = _USUAL_KW.get(account, 200 + 200 * (count % 2))
            unusual = _UNUSUAL_KW.get((account, day), {})
            # Outside the event hours the load alternates by 1 kW, so that it is no flat line.
            points = [unusual.get(slot, usual + slot % 2 * (not 64 <= slot < 72)) for slot in range(96)]
            source.add_load(account, day, curve(points))
    for day, hour, account, award_kw in _AWARDS:
        source.add(EVENTS, {"day": day, "hour": hour, "clearing_price": 2})
        source.add(AWARDS, {"day": day, "hour": hour, "account": account, "bid_kw": award_kw, "award_kw": award_kw})
    return source
