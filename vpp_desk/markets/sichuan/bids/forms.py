"""The application (annex 1) and the package sheet (annex 2-1), in our own layout and words."""

from datetime import date

from vpp_desk.core.columns import Row
from vpp_desk.core.portfolio_tables import ACCOUNTS, CONTRACTS, MEMBERS
from vpp_desk.core.source import Source
from vpp_desk.core.tables import Table
from vpp_desk.markets.interface.forms import PaperForm, Section
from vpp_desk.markets.sichuan.words import MARKET_ID

_REGULATION = "川发改能源〔2026〕232号"
_DATE_LINE = "日期：　　　　年　　　月　　　日"


def _texts(table: Table, row: Row | None) -> dict[str, str]:
    return {column.id: column.text((row or {}).get(column.id)) for column in table.columns}


def _member_details(source: Source, account: str) -> dict[str, str]:
    rows = source.rows(MEMBERS, member_key=source.accounts[account].member_key)
    return _texts(MEMBERS, next(iter(rows), None))


def _tick(yes: bool) -> str:
    return "■ 是　□ 否" if yes else "□ 是　■ 否"


def application(source: Source, account: str, day: date) -> PaperForm:
    (row,) = source.rows(ACCOUNTS, account=account)
    text = _texts(ACCOUNTS, row)
    member = _member_details(source, account)
    charging = row["charging_facility"] or row["category"] in ("public_charging", "v2g_pilot", "fleet_charging")
    user = [
        ("用户名称", text["member"]),
        ("用户编号（户号）", account),
        ("企业法人", member["legal_person"]),
        ("企业法人联系方式", member["legal_phone"]),
        ("企业响应负责人", text["response_contact"]),
        ("响应负责人联系方式", text["response_phone"]),
        ("是否是充电设施用户", _tick(charging)),
        ("是否是新装用户", _tick(row["newly_connected"])),
    ]
    supply = [
        ("供电电压等级（kV）", text["voltage_kv"]),
        ("保安负荷（kW）", text["safety_kw"]),
        ("变压器合同容量（kVA）", text["contract_kva"]),
        ("变压器运行容量（kVA）", text["running_kva"]),
    ]
    response = [
        ("最大削峰响应能力（kW）", text["max_kw"]),
        ("最小削峰响应能力（kW）", text["min_kw"]),
        ("可削峰响应时段", text["available_hours"].replace(" ", "、")),
        ("是否有意参与削峰备用容量交易", _tick(row["wants_reserve"])),
    ]
    note = "时段按整点填写，最短 1 小时。中标备用容量后，须在相应时段留足可压降负荷，听从电网企业调用。"
    return PaperForm(
        "申请书",
        "四川省电力需求侧市场化响应申请书",
        f"对应{_REGULATION}附件 1",
        (
            f"国网{text['region'].removesuffix('市') or '＿＿＿＿'}供电公司：",
            "　　本单位自愿以下列户号参加需求侧市场化响应。所填参数已按本单位设备和生产情况核实，请予校核。",
        ),
        (Section("一、用户信息", user), Section("二、供电信息", supply), Section("三、响应参数", response, note)),
        (("申请单位（公章）：", _DATE_LINE),),
    )


def package_sheet(source: Source, account: str, day: date) -> PaperForm | None:
    """With the terms left blank for an account that has no contract yet; None for one that trades for itself."""
    held = source.rows(CONTRACTS, account=account, market=MARKET_ID)
    contract = next((row for row in held if row["end"] >= day), None)
    if contract and contract["package"] == "direct":
        return None
    operator = source.operator or {}
    parties = [
        ("甲方（电力用户）名称", source.accounts[account].member),
        ("甲方交易代码", _member_details(source, account)["trading_code"]),
        ("乙方（售电公司/虚拟电厂运营商）名称", operator.get("operator_name") or ""),
        ("乙方交易代码", operator.get("trading_code") or ""),
        ("甲方户号", account),
    ]
    return PaperForm(
        "代理交易明细",
        "需求侧市场化响应代理交易明细",
        f"对应{_REGULATION}附件 2-1",
        (),
        (Section("一、合同双方", parties), *_terms(contract, operator.get("operator_kind") == "retailer")),
        (
            ("甲方（盖章或按指印）：", "法定代表人/负责人/代理人签字：", _DATE_LINE),
            ("乙方（盖章）：", "法定代表人/授权代理人签字：", _DATE_LINE),
        ),
    )


def _terms(contract: Row | None, retailer: bool) -> list[Section]:
    text = _texts(CONTRACTS, contract)
    package = text["package"]

    def percent(name: str) -> str:
        return f"{text[name] or 0} %" if contract else ""

    def reserve_percent(name: str) -> str:
        return "不适用（售电公司）" if retailer else percent(name)

    boxes = "　　".join(
        f"{'■' if package == id else '□'} {name}" for id, name in (("floor_share", "保底+分成"), ("fixed", "固定价格"))
    )
    price_name = {"floor_share": "保底价格", "fixed": "固定价格"}.get(package, "保底或固定价格")
    day_ahead = [
        ("结算模式（二选一）", boxes),
        (f"{price_name}（元/千瓦时）", text["price"]),
        *([] if package == "fixed" else [("响应费用分成比例 α（甲方所得）", percent("member_gain_pct"))]),
        ("考核费用分摊比例 θ（甲方承担）", percent("member_charge_pct")),
    ]
    notes = {
        "floor_share": "保底+分成：甲方结算价 = 保底价格 +（出清价格高出保底价格的部分）× α，按有效响应容量计费。",
        "fixed": "固定价格：无论出清价格高低，甲方按固定价格和有效响应容量计费。",
    }
    reserve = [
        ("备用收益分成比例 γ（乙方所得）", reserve_percent("operator_reserve_pct")),
        ("备用考核分摊比例 λ（乙方承担）", reserve_percent("operator_reserve_charge_pct")),
    ]
    return [
        Section("二、日前削峰响应", day_ahead, notes.get(package, "".join(notes.values()))),
        Section("三、削峰备用容量", reserve, "价格至多六位小数；各比例在 0 至 100% 之间，至多两位小数。"),
    ]
