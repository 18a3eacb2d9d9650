"""The market's side: demand, the limit left for the spot markets, and who bears the cost."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction

from vpp_desk.core.clock import now
from vpp_desk.core.columns import Choice, Column, Kind, Row, amount, megawatts, number
from vpp_desk.core.findings import Refused
from vpp_desk.core.grids import Field, Grid, field_of
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.money import apportion, fen, yuan
from vpp_desk.core.source import Source
from vpp_desk.markets.common.calculators import PARTY, RULES_DAY
from vpp_desk.markets.common.formatting import in_mw, in_yuan
from vpp_desk.markets.interface.calculators import Answer, Calculator, Listing
from vpp_desk.markets.shanxi_reserve.tables import UPPER
from vpp_desk.markets.shanxi_reserve.terms import MARKET_ID

_Listings = Mapping[str, Sequence[Row]]


def _parameter(source: Source, inputs: Row, name: str) -> Fraction:
    return source.rules(MARKET_ID).number(name, inputs.get("day") or now().date())


def _demand(source: Source, inputs: Row, listings: _Listings) -> Answer:
    conventional = Fraction(max(inputs["largest_source_mw"], inputs["mandated_mw"]))
    renewables = Fraction(inputs["renewables_mw"]) * _parameter(source, inputs, "renewables_pct") / 100
    added, headroom = (Fraction(inputs.get(name) or 0) for name in ("added_mw", "headroom_mw"))
    rows = [
        (msg("The larger of the biggest source and the mandated minimum"), conventional),
        (msg("For forecast renewables"), renewables),
        (msg("Added by dispatch"), added),
        (msg("Headroom of regulation units"), -headroom),
    ]
    figures = [
        (msg("Initial demand"), in_mw(conventional + renewables)),
        (msg("System demand"), in_mw(conventional + renewables + added)),
        (
            msg("Demand after regulation headroom"),
            in_mw(max(conventional + renewables + added - headroom, Fraction(0))),
        ),
    ]
    fields = (Field(msg("Term of the balance")), Field(msg("Power (MW)"), 3, trim=True))
    return Answer(figures, [Grid(msg("Demand for reserve"), fields, rows)])


DEMAND = Calculator(
    f"{MARKET_ID}.demand",
    msg("Demand for reserve"),
    msg("Worked out for the evening peak, and used for all five periods (Art. 19–25, 32)."),
    (
        megawatts("largest_source_mw", "最大单一电源容量", "Biggest single source", required=True),
        megawatts("mandated_mw", "上级调度明确的最低备用", "Mandated minimum", required=True),
        megawatts("renewables_mw", "晚高峰新能源最大预测出力", "Forecast evening renewables", required=True),
        megawatts("added_mw", "额外增加的备用", "Addition"),
        megawatts("headroom_mw", "调频机组预留上调容量", "Regulation headroom"),
        RULES_DAY,
    ),
    _demand,
    {
        "largest_source_mw": Decimal(1000),
        "mandated_mw": Decimal(1500),
        "renewables_mw": Decimal(6000),
        "headroom_mw": Decimal(400),
    },
)


def _spot_limit(source: Source, inputs: Row, listings: _Listings) -> Answer:
    day_ahead = inputs["upper_mw"] - inputs["award_mw"]
    intraday = day_ahead - (inputs.get("provincial_mw") or 0) - (inputs.get("interprovincial_mw") or 0)
    return Answer(
        [
            (msg("Limit in the day-ahead spot markets"), in_mw(max(day_ahead, 0))),
            (msg("Left for intraday inter-provincial sales"), in_mw(max(intraday, 0))),
            (msg("Limit in real time"), in_mw(inputs["upper_mw"])),
        ]
    )


SPOT_LIMIT = Calculator(
    f"{MARKET_ID}.spot_limit",
    msg("Limit left for the spot market"),
    msg("Reserve won is held back from the day-ahead spot markets and from intraday sales (Art. 39, 47)."),
    (
        UPPER,
        megawatts("award_mw", "中标备用容量", "Reserve won", required=True, note=msg("Cleared and forced together")),
        megawatts("provincial_mw", "日前省内现货中标容量", "Day-ahead provincial award"),
        megawatts("interprovincial_mw", "日前省间现货中标容量", "Day-ahead inter-provincial award"),
    ),
    _spot_limit,
    {"upper_mw": Decimal(18), "award_mw": Decimal(12), "provincial_mw": Decimal(3), "interprovincial_mw": Decimal(1)},
)

_USERS = Choice("user", "批发用户或售电公司", "Wholesale user or retailer", ("批发用户", "售电公司", "电力用户"))
_GENERATORS = Choice("generator", "发电企业", "Generator", ("火电", "新能源"))
_KIND = Column(
    "kind",
    "主体类型",
    "Kind of party",
    Kind.CHOICE,
    True,
    choices=(_USERS, _GENERATORS, Choice("storage", "独立储能", "Independent storage")),
)
_ENERGY = number(
    "energy_mwh", "用电量或上网电量", "Consumption or feed-in", "MWh", 3, required=True, low=0, high=10**12
)


def _allocation(source: Source, inputs: Row, listings: _Listings) -> Answer:
    parties = listings["parties"]
    users_pct = _parameter(source, inputs, "users_share_pct")
    halves = apportion(fen(inputs["cost_yuan"]), [users_pct, 100 - users_pct])
    borne = [0] * len(parties)
    figures = list[tuple[Words, Words]]()
    for side, half in zip((_USERS, _GENERATORS), halves, strict=True):
        energies = [row["energy_mwh"] if row["kind"] == side.id else 0 for row in parties]
        if half and not any(energies):
            raise Refused(msg("List at least one party with energy on the side “{side}”", side=side.label))
        if half:
            borne = [before + more for before, more in zip(borne, apportion(half, energies), strict=True)]
        figures.append((side.label, in_yuan(half)))
    rows = [
        (row["party"], _KIND.shown(row["kind"]), row["energy_mwh"], yuan(each))
        for row, each in zip(parties, borne, strict=True)
    ]
    fields = (*map(field_of, (PARTY, _KIND, _ENERGY)), Field(msg("Share borne (yuan)"), 2))
    return Answer(
        [*figures, (msg("The shares add up to"), in_yuan(sum(borne)))], [Grid(msg("Shares of the cost"), fields, rows)]
    )


_EXAMPLE = (
    ("示例批发用户合计", "user", 3_000_000),
    ("示例售电公司合计", "user", 13_000_000),
    ("示例火电企业合计", "generator", 24_000_000),
    ("示例新能源企业合计", "generator", 7_500_000),
    ("示例独立储能", "storage", 60_000),
)
ALLOCATION = Calculator(
    f"{MARKET_ID}.allocation",
    msg("Allocation of the reserve cost"),
    msg("Users bear half by consumption, and generators half by feed-in. Independent storage bears none (Art. 46)."),
    (amount("cost_yuan", "月度总补偿费用", "The month's cost", required=True, low=0), RULES_DAY),
    _allocation,
    {"cost_yuan": Decimal(20_000_000)},
    (
        Listing(
            "parties",
            msg("Parties that share the cost"),
            (PARTY, _KIND, _ENERGY),
            [{"party": name, "kind": kind, "energy_mwh": Decimal(mwh)} for name, kind, mwh in _EXAMPLE],
        ),
    ),
)
