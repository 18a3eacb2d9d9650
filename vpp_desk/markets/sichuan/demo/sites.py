"""The demo's members: who they are, what they signed, and how well they respond."""

from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from vpp_desk.core.columns import Row
from vpp_desk.markets.sichuan.words import MARKET_ID

REGIONS = ("成都", "绵阳", "德阳", "宜宾")
_BRANDS = ("锦川", "岷源", "青禾", "远望", "嘉澜", "云栖", "恒岭", "沐阳", "启衡", "朗溪", "安渡", "拓原", "润泽")


class _Trade(NamedTuple):
    name: str  # as it appears in a company's name
    industry: str
    kind: str  # of load
    category: str
    typical_kw: int
    account_count: int


_COMMON_TRADES = (
    _Trade("精密机械", "通用设备制造", "one_shift", "industrial", 2400, 2),
    _Trade("商业广场", "商业综合体", "mall", "commercial", 1900, 2),
    _Trade("电子科技", "电子元件制造", "two_shifts", "industrial", 3600, 1),
    _Trade("冷链物流", "冷链仓储", "cold_store", "commercial", 900, 2),
    _Trade("充电服务", "充电服务", "charger", "public_charging", 800, 3),
    _Trade("新材料", "化学纤维制造", "continuous", "industrial", 4800, 1),
    _Trade("食品", "食品制造", "two_shifts", "industrial", 1500, 1),
    _Trade("储能科技", "用户侧储能", "storage", "storage", 1600, 1),
    _Trade("汽车部件", "汽车零部件制造", "two_shifts", "industrial", 2800, 2),
    _Trade("包装印刷", "包装印刷", "one_shift", "industrial", 1100, 1),
)
_RARE_TRADES = (
    _Trade("公交场站", "公共交通", "depot", "fleet_charging", 1800, 2),
    _Trade("车网互动", "充电服务", "charger", "v2g_pilot", 900, 1),
    _Trade("供水", "自来水生产和供应", "continuous", "essential_service", 1200, 1),
    _Trade("光伏产业园", "产业园区", "pv_exporter", "industrial", 1400, 1),
    _Trade("酒店", "住宿", "mall", "commercial", 700, 1),
    _Trade("数据科技", "数据中心", "continuous", "commercial", 2600, 1),
    _Trade("纺织", "纺织", "two_shifts", "industrial", 2000, 1),
    _Trade("造纸", "造纸", "continuous", "industrial", 5200, 1),
    _Trade("家居", "家具制造", "one_shift", "industrial", 900, 1),
    _Trade("水泥", "水泥制造", "continuous", "industrial", 6000, 1),
)
_MEMBERS_TRADES = (*_COMMON_TRADES * 3, *_RARE_TRADES)
DIRECT_TRADE = "造纸"
BARRED_TRADE = "水泥"


@dataclass(frozen=True, kw_only=True)
class Site:
    """One account."""

    account: str
    member: str
    member_number: int  # counted from 0
    region: str
    trade: _Trade
    size_kw: float
    max_kw: int
    wants_reserve: bool
    cut_share: float  # the share of its load that it cuts when it acts
    reliability: float  # the share of events in which it acts
    boldness: float  # its bid ÷ what it can do


def make_sites(rng: np.random.Generator) -> list[Site]:
    sites: list[Site] = []
    for member_number, trade in enumerate(_MEMBERS_TRADES):
        for _ in range(trade.account_count):
            sites.append(_make_site(rng, trade, member_number, site_number=len(sites)))
    return sites


def _make_site(rng: np.random.Generator, trade: _Trade, member_number: int, site_number: int) -> Site:
    """Every seventh member is weak: it acts less often, and bids more than it can do."""
    is_weak = member_number % 7 == 3
    size_kw = round(trade.typical_kw * rng.uniform(0.6, 1.4), -1)
    cut_share = rng.uniform(0.5, 0.7) if trade.kind == "storage" else rng.uniform(0.18, 0.38)
    account = f"51{member_number + 1:03d}{site_number + 1:03d}{rng.integers(10**5):05d}"
    reliability = rng.uniform(0.4, 0.65) if is_weak else rng.uniform(0.92, 1)
    boldness = rng.uniform(1.1, 1.4) if is_weak else rng.uniform(0.85, 1.08)
    brand = _BRANDS[member_number % len(_BRANDS)]
    return Site(
        account=account,
        member=f"示例{brand}{trade.name}有限公司",
        member_number=member_number,
        region=_region(member_number),
        trade=trade,
        size_kw=size_kw,
        max_kw=int(round(size_kw * cut_share * 1.5, -1)),
        wants_reserve=not is_weak and size_kw > 1800,
        cut_share=cut_share,
        reliability=reliability,
        boldness=boldness,
    )


def _region(member_number: int) -> str:
    """Every second member is in the capital, and the rest take the other regions in turn."""
    capital, *others = REGIONS
    if member_number % 2 == 0:
        return capital
    return others[member_number // 2 % len(others)]


def account_rows(sites: list[Site]) -> list[Row]:
    return [
        {
            "account": site.account,
            "member": site.member,
            "category": site.trade.category,
            "region": site.region,
            "min_kw": 10,
            "max_kw": site.max_kw,
            "available_hours": "10:00-22:00" if site.trade.kind in ("mall", "one_shift") else "08:00-23:00",
            "voltage_kv": 35 if site.size_kw > 4000 else 10,
            "industry": site.trade.industry,
            "charging_facility": site.trade.kind in ("charger", "depot"),
            "wants_reserve": site.wants_reserve,
            "contract_kva": int(round(site.size_kw * 1.6, -2)),
            "running_kva": int(round(site.size_kw * 1.4, -2)),
            "safety_kw": int(round(site.size_kw * 0.12, -1)),
            "response_contact": "示例值班长",
            "response_phone": f"000-0000-{number:04d}",
        }
        for number, site in enumerate(sites, 1)
    ]


def member_rows(sites: list[Site]) -> list[Row]:
    regions = {site.member: site.region for site in sites}
    return [
        {
            "member_key": name,
            "member": name,
            "trading_code": f"DEMO-SC{number:03d}",
            "tax_id": f"DEMO51000000000{number:03d}",
            "address": f"四川省{region}市示例路 {number} 号",
            "postal_address": f"四川省{region}市示例路 {number} 号",
            "legal_person": "示例法人",
            "contact": "示例联系人",
            "mobile": f"000-0000-{number:04d}",
            "email": f"member{number}@example.com",
            "bank_holder": name,
            "bank": f"示例银行{region}分行",
            "bank_account": f"0000000000000{number:03d}",
        }
        for number, (name, region) in enumerate(regions.items(), 1)
    ]


def contract_rows(sites: list[Site], first: date, today: date) -> list[Row]:
    """A contract for each account and calendar year."""
    rows = []
    for site in sites:
        last = _last_contracted_day(site, today)
        for year in range(first.year, last.year + 1):
            start = date(year, 1, 1)
            period = {
                "start": start,
                "end": min(date(year, 12, 31), last),
                "signed_on": min(start - timedelta(12), today),
            }
            rows.append({"account": site.account, "market": MARKET_ID, **period, **_terms(site)})
    return rows


def _last_contracted_day(site: Site, today: date) -> date:
    """Two members' contracts are about to end. The others run to the end of a year, two months ahead or more."""
    days_left_by_member = {6: 9, 19: 20}
    if site.member_number in days_left_by_member:
        return today + timedelta(days_left_by_member[site.member_number])
    year = (today + timedelta(60)).year
    return date(year, 12, 31)


def _terms(site: Site) -> Row:
    if site.trade.name == DIRECT_TRADE:
        return {"package": "direct"}

    def in_turn(*figures: str) -> Decimal:
        return Decimal(figures[site.member_number % len(figures)])

    shares = {
        "member_charge_pct": in_turn("60", "80", "100", "50"),
        "operator_reserve_pct": in_turn("20", "15", "25"),
        "operator_reserve_charge_pct": in_turn("20", "30"),
    }
    if site.member_number % 4 == 1:
        return {"package": "fixed", "price": in_turn("1.6", "1.8", "2"), **shares}
    floor = in_turn("1", "1.2", "0.8", "1.5", "1.2")
    return {"package": "floor_share", "price": floor, "member_gain_pct": in_turn("70", "80", "60"), **shares}
