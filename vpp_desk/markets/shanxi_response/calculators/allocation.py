"""Who bears a month's cost (Art. 32–34)."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction

from vpp_desk.core.columns import Choice, Column, Kind, Row, amount, number, percent
from vpp_desk.core.findings import Finding, Refused, error
from vpp_desk.core.grids import Field, Grid, field_of
from vpp_desk.core.i18n import msg
from vpp_desk.core.money import apportion, exact_sum, fen, plain, yuan
from vpp_desk.core.source import Source
from vpp_desk.markets.common.calculators import PARTY, in_listing
from vpp_desk.markets.common.formatting import in_yuan
from vpp_desk.markets.interface.calculators import Answer, Calculator, Listing
from vpp_desk.markets.shanxi_response.terms import MARKET_ID

_KIND = Column(
    "kind",
    "主体类型",
    "Kind of party",
    Kind.CHOICE,
    True,
    choices=(
        Choice("renewable", "新能源企业", "Renewable generator", ("新能源",)),
        Choice("thermal", "火电企业", "Thermal generator", ("火电",)),
        Choice("wholesale", "批发用户", "Wholesale user"),
        Choice("retailer", "售电公司", "Retailer"),
    ),
)


def _energy(id: str, chinese: str, english: str, required: bool = False) -> Column:
    return number(id, chinese, english, "MWh", 3, low=0, high=10**12, required=required)


_FEED_IN = _energy("feed_in_mwh", "上网电量", "Feed-in energy")
_BASE = _energy("base_mwh", "基数电量", "Base energy")
_USED = _energy("used_mwh", "用电量", "Consumption")
_COUNTS_FOR = {_FEED_IN: ("renewable",), _BASE: ("renewable", "thermal"), _USED: ("wholesale", "retailer")}


def _blanks(parties: Sequence[Row]) -> Iterator[Finding]:
    for position, row in enumerate(parties, 1):
        for column, kinds in _COUNTS_FOR.items():
            if row["kind"] in kinds and row.get(column.id) is None:
                yield error(
                    "required", msg("This kind of party needs this energy; enter 0 if it has none"), position, column.id
                )


def _run(source: Source, inputs: Row, listings: Mapping[str, Sequence[Row]]) -> Answer:
    parties = listings["parties"]
    zeros = [
        error("zero", msg("This must be above 0"), column=n) for n in ("renewables_mwh", "month_mwh") if not inputs[n]
    ]
    if faults := [*zeros, *in_listing("parties", _blanks(parties))]:
        raise Refused(*faults)
    feed_in, base, used = (
        [Fraction(row[column.id] if row["kind"] in kinds else 0) for row in parties]
        for column, kinds in _COUNTS_FOR.items()
    )
    quota = Fraction(inputs["last_year_mwh"]) * Fraction(inputs["quota_pct"]) / 100
    users = min(quota / Fraction(inputs["renewables_mwh"]), Fraction(1))
    in_market = exact_sum(used) / Fraction(inputs["month_mwh"])
    if in_market > 1:
        cause = msg("Wholesale users and retailers together use more than this total")
        raise Refused(error("above-total", cause, column="month_mwh"))
    # Art. 34 takes one party's consumption from the total; all of theirs is taken here, or the shares would not add up.
    pots = ((1 - users, feed_in, _FEED_IN), (users * (1 - in_market), base, _BASE), (users * in_market, used, _USED))
    parts = []
    for share, energies, column in pots:
        whole = exact_sum(energies)
        if share and not whole:
            raise Refused(
                msg("Part of the cost is borne by “{energy}”, but no party listed has any", energy=column.name)
            )
        parts.append([share * each / (whole or 1) for each in energies])
    shares = list(zip(*parts, strict=True))
    cost = fen(inputs["cost_yuan"])
    borne = apportion(cost, [sum(each) for each in shares])
    rows = [
        (
            row["party"],
            _KIND.shown(row["kind"]),
            *(part * cost / 100 if part else None for part in own),
            yuan(amount_fen),
        )
        for row, own, amount_fen in zip(parties, shares, borne, strict=True)
    ]
    labels = (
        msg("By feed-in (yuan)"),
        msg("By base energy (yuan)"),
        msg("By consumption (yuan)"),
        msg("Share borne (yuan)"),
    )
    figures = [
        (msg("Users' side, μ"), f"{plain(users * 100, 4)}%"),
        (msg("Renewables' side, 1 − μ"), f"{plain((1 - users) * 100, 4)}%"),
        (msg("Non-market part of consumption"), f"{plain((1 - in_market) * 100, 4)}%"),
        (msg("The shares add up to"), in_yuan(sum(borne))),
    ]
    fields = (field_of(PARTY), field_of(_KIND), *(Field(label, 2) for label in labels))
    return Answer(figures, [Grid(msg("Shares of the cost"), fields, rows)])


_EXAMPLE = (
    ("示例风电企业合计", "renewable", 4_500_000, 1_800_000, None),
    ("示例光伏企业合计", "renewable", 3_000_000, 1_500_000, None),
    ("示例火电企业合计", "thermal", None, 4_700_000, None),
    ("示例批发用户合计", "wholesale", None, None, 3_000_000),
    ("示例售电公司合计", "retailer", None, None, 13_000_000),
)
ALLOCATION = Calculator(
    f"{MARKET_ID}.allocation",
    msg("Allocation of the response cost"),
    msg(
        "Renewables bear their side by feed-in. The users' side goes by consumption, and its non-market part to "
        "generators by base energy (Art. 32–34). List every party; the rest of a kind can be one row."
    ),
    (
        amount("cost_yuan", "月度总费用", "The month's cost", required=True, low=0),
        _energy("last_year_mwh", "上年度全社会用电量", "Last year's consumption", True),
        percent("quota_pct", "上年度非水可再生能源消纳权重", "Last year's non-hydro quota", required=True),
        _energy("renewables_mwh", "上年度新能源消纳电量", "Last year's renewable consumption", True),
        _energy("month_mwh", "当月全社会用电量", "The month's total consumption", True),
    ),
    _run,
    {
        "cost_yuan": Decimal(5_000_000),
        "last_year_mwh": Decimal(290_000_000),
        "quota_pct": Decimal(24),
        "renewables_mwh": Decimal(87_000_000),
        "month_mwh": Decimal(24_000_000),
    },
    (
        Listing(
            "parties",
            msg("Parties that share the cost"),
            (PARTY, _KIND, *_COUNTS_FOR),
            [
                {
                    "party": name,
                    "kind": kind,
                    **{c.id: mwh and Decimal(mwh) for c, mwh in zip(_COUNTS_FOR, energies, strict=True)},
                }
                for name, kind, *energies in _EXAMPLE
            ],
        ),
    ),
)
