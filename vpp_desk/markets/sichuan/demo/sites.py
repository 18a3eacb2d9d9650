"""The demo's members: who they are, what they signed, and how well they respond."""

from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

import numpy as np

from vpp_desk.core.columns import Row
from vpp_desk.markets.sichuan.words import MARKET_ID

REGIONS = ("成都", "绵阳", "德阳", "宜宾")
_BRANDS = ("锦川", "岷源", "青禾", "远望", "嘉澜", "云栖", "恒岭", "沐阳", "启衡", "朗溪", "安渡", "拓原", "润泽")

# The trade in the company's name, its industry, kind of load, category, typical size in kW, and accounts.
_TRADES = (
    ("精密机械", "通用设备制造", "one_shift", "industrial", 2400, 2),
    ("商业广场", "商业综合体", "mall", "commercial", 1900, 2),
    ("电子科技", "电子元件制造", "two_shifts", "industrial", 3600, 1),
    ("冷链物流", "冷链仓储", "cold_store", "commercial", 900, 2),
    ("充电服务", "充电服务", "charger", "public_charging", 800, 3),
    ("新材料", "化学纤维制造", "continuous", "industrial", 4800, 1),
    ("食品", "食品制造", "two_shifts", "industrial", 1500, 1),
    ("储能科技", "用户侧储能", "storage", "storage", 1600, 1),
    ("汽车部件", "汽车零部件制造", "two_shifts", "industrial", 2800, 2),
    ("包装印刷", "包装印刷", "one_shift", "industrial", 1100, 1),
)
_SINGLES = (
    ("公交场站", "公共交通", "depot", "fleet_charging", 1800, 2),
    ("车网互动", "充电服务", "charger", "v2g_pilot", 900, 1),
    ("供水", "自来水生产和供应", "continuous", "essential_service", 1200, 1),
    ("光伏产业园", "产业园区", "pv_exporter", "industrial", 1400, 1),
    ("酒店", "住宿", "mall", "commercial", 700, 1),
    ("数据科技", "数据中心", "continuous", "commercial", 2600, 1),
    ("纺织", "纺织", "two_shifts", "industrial", 2000, 1),
    ("造纸", "造纸", "continuous", "industrial", 5200, 1),
    ("家居", "家具制造", "one_shift", "industrial", 900, 1),
    ("水泥", "水泥制造", "continuous", "industrial", 6000, 1),
)
DIRECT_TRADE = "造纸"
BARRED_TRADE = "水泥"


@dataclass(frozen=True)
class Site:
    row: Row  # of the accounts table
    trade: str
    kind: str
    size_kw: float
    cut_share: float  # of its load, when it acts
    reliability: float  # the share of events in which it acts
    boldness: float  # its bid over what it can do

    @property
    def account(self) -> str:
        return self.row["account"]


def make_sites(rng: np.random.Generator) -> list[Site]:
    sites: list[Site] = []
    for member, (trade, industry, kind, category, typical_kw, count) in enumerate((*_TRADES * 3, *_SINGLES)):
        name = f"示例{_BRANDS[member % len(_BRANDS)]}{trade}有限公司"
        weak = member % 7 == 3
        for _ in range(count):
            size_kw = round(typical_kw * rng.uniform(0.6, 1.4), -1)
            cut_share = rng.uniform(0.5, 0.7) if kind == "storage" else rng.uniform(0.18, 0.38)
            row = {
                "account": f"51{member + 1:03d}{len(sites) + 1:03d}{rng.integers(10**5):05d}",
                "member": name,
                "category": category,
                "region": REGIONS[0 if member % 2 == 0 else 1 + member // 2 % 3],
                "min_kw": 10,
                "max_kw": int(round(size_kw * cut_share * 1.5, -1)),
                "available_hours": "10:00-22:00" if kind in ("mall", "one_shift") else "08:00-23:00",
                "voltage_kv": 35 if size_kw > 4000 else 10,
                "industry": industry,
                "charging_facility": kind in ("charger", "depot"),
                "wants_reserve": not weak and size_kw > 1800,
                "contract_kva": int(round(size_kw * 1.6, -2)),
                "running_kva": int(round(size_kw * 1.4, -2)),
                "safety_kw": int(round(size_kw * 0.12, -1)),
                "response_contact": "示例值班长",
                "response_phone": f"000-0000-{len(sites) + 1:04d}",
            }
            habits = (
                (rng.uniform(0.4, 0.65), rng.uniform(1.1, 1.4))
                if weak
                else (rng.uniform(0.92, 1), rng.uniform(0.85, 1.08))
            )
            sites.append(Site(row, trade, kind, size_kw, cut_share, *habits))
    return sites


def member_rows(sites: list[Site]) -> list[Row]:
    regions = {site.row["member"]: site.row["region"] for site in sites}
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
    """By calendar year. Those of two members are about to end."""
    members = list(dict.fromkeys(site.row["member"] for site in sites))
    rows = []
    for site in sites:
        number = members.index(site.row["member"])
        last = {6: today + timedelta(9), 19: today + timedelta(20)}.get(
            number, date((today + timedelta(60)).year, 12, 31)
        )
        for year in range(first.year, last.year + 1):
            start = date(year, 1, 1)
            period = {
                "start": start,
                "end": min(date(year, 12, 31), last),
                "signed_on": min(start - timedelta(12), today),
            }
            rows.append({"account": site.account, "market": MARKET_ID, **period, **_terms(site, number)})
    return rows


def _terms(site: Site, number: int) -> Row:
    if site.trade == DIRECT_TRADE:
        return {"package": "direct"}
    shares = {
        "member_charge_pct": (60, 80, 100, 50)[number % 4],
        "operator_reserve_pct": (20, 15, 25)[number % 3],
        "operator_reserve_charge_pct": (20, 30)[number % 2],
    }
    if number % 4 == 1:
        return {"package": "fixed", "price": Decimal(("1.6", "1.8", "2")[number % 3]), **shares}
    floor = Decimal(("1", "1.2", "0.8", "1.5", "1.2")[number % 5])
    return {"package": "floor_share", "price": floor, "member_gain_pct": (70, 80, 60)[number % 3], **shares}
