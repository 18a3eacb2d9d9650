"""Who bears a month's cost (Art. 32–34)."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from vpp_desk.core.columns import Choice, Column, Kind, Row, amount, number, percent
from vpp_desk.core.findings import Finding, Refused, error
from vpp_desk.core.grids import Field, Grid, field_of
from vpp_desk.core.i18n import msg
from vpp_desk.core.money import apportion, exact_sum, fen, plain, yuan
from vpp_desk.core.source import Source
from vpp_desk.core.typed_rows import as_record, as_records
from vpp_desk.markets.common.calculators import PARTY, in_listing
from vpp_desk.markets.common.formatting import in_yuan
from vpp_desk.markets.interface.calculators import Answer, Calculator, Listing
from vpp_desk.markets.shanxi_response.words import MARKET_ID

_KIND = Column(
    "kind",
    "主体类型",
    "Kind of party",
    Kind.CHOICE,
    required=True,
    choices=(
        Choice("renewable", "新能源企业", "Renewable generator", ("新能源",)),
        Choice("thermal", "火电企业", "Thermal generator", ("火电",)),
        Choice("wholesale", "批发用户", "Wholesale user"),
        Choice("retailer", "售电公司", "Retailer"),
    ),
)


def _energy(id: str, chinese: str, english: str, *, required: bool = False) -> Column:
    return number(id, chinese, english, "MWh", 3, low=0, high=10**12, required=required)


_FEED_IN = _energy("feed_in_mwh", "上网电量", "Feed-in energy")
_BASE = _energy("base_mwh", "基数电量", "Base energy")
_USED = _energy("used_mwh", "用电量", "Consumption")


# Art. 32: the kinds of party that bear a part of the cost by each energy.
_COUNTS_FOR = {_FEED_IN: ("renewable",), _BASE: ("renewable", "thermal"), _USED: ("wholesale", "retailer")}


@dataclass(frozen=True, kw_only=True)
class _Inputs:
    cost_yuan: Decimal
    last_year_mwh: Decimal
    quota_pct: Decimal
    renewables_mwh: Decimal
    month_mwh: Decimal


@dataclass(frozen=True, kw_only=True)
class _Party:
    party: str
    kind: str
    feed_in_mwh: Decimal | None = None
    base_mwh: Decimal | None = None
    used_mwh: Decimal | None = None

    def counted_mwh(self, energy: Column) -> Decimal | None:
        """The party's figure for this energy: 0 if its kind bears nothing by it, and None if it was left blank."""
        return getattr(self, energy.id) if self.kind in _COUNTS_FOR[energy] else Decimal(0)


def _run(source: Source, inputs: Row, listings: Mapping[str, Sequence[Row]]) -> Answer:
    given = as_record(_Inputs, inputs)
    parties = as_records(_Party, listings["parties"])
    if faults := [*_zero_totals(given), *in_listing("parties", _blanks(parties))]:
        raise Refused(*faults)

    # Art. 33: the users' side bears μ of the cost, and the renewables' side the rest.
    quota_mwh = Fraction(given.last_year_mwh) * Fraction(given.quota_pct) / 100
    users_share = min(quota_mwh / Fraction(given.renewables_mwh), Fraction(1))
    renewables_share = 1 - users_share

    # Art. 34 gets the non-market energy by taking one party's consumption from the total. All the parties' is taken
    # here, since the shares would not add up otherwise.
    market_part = exact_sum(party.counted_mwh(_USED) or 0 for party in parties) / Fraction(given.month_mwh)
    if market_part > 1:
        cause = msg("Wholesale users and retailers together use more than this total")
        raise Refused(error("above-total", cause, column="month_mwh"))
    non_market_part = 1 - market_part

    by_feed_in = _divided(renewables_share, _FEED_IN, parties)
    by_base = _divided(users_share * non_market_part, _BASE, parties)
    by_consumption = _divided(users_share * market_part, _USED, parties)
    party_shares = list(zip(by_feed_in, by_base, by_consumption, strict=True))
    cost_fen = fen(given.cost_yuan)
    borne_fen = apportion(cost_fen, [sum(shares) for shares in party_shares])

    figures = [
        (msg("Users' side, μ"), f"{plain(users_share * 100, 4)}%"),
        (msg("Renewables' side, 1 − μ"), f"{plain(renewables_share * 100, 4)}%"),
        (msg("Non-market part of consumption"), f"{plain(non_market_part * 100, 4)}%"),
        (msg("The shares add up to"), in_yuan(sum(borne_fen))),
    ]
    rows = []
    for party, shares, amount_fen in zip(parties, party_shares, borne_fen, strict=True):
        parts_yuan = [share * cost_fen / 100 if share else None for share in shares]
        rows.append((party.party, _KIND.shown(party.kind), *parts_yuan, yuan(amount_fen)))
    fields = (
        field_of(PARTY),
        field_of(_KIND),
        Field(msg("By feed-in (yuan)"), 2),
        Field(msg("By base energy (yuan)"), 2),
        Field(msg("By consumption (yuan)"), 2),
        Field(msg("Share borne (yuan)"), 2),
    )
    return Answer(figures, [Grid(msg("Shares of the cost"), fields, rows)])


def _divided(share: Fraction, energy: Column, parties: Sequence[_Party]) -> list[Fraction]:
    """A share of the cost, divided among the parties in proportion to one energy."""
    energies_mwh = [Fraction(party.counted_mwh(energy) or 0) for party in parties]
    total_mwh = exact_sum(energies_mwh)
    if share and not total_mwh:
        raise Refused(msg("Part of the cost is borne by “{energy}”, but no party listed has any", energy=energy.name))
    return [share * mwh / (total_mwh or 1) for mwh in energies_mwh]


def _zero_totals(given: _Inputs) -> Iterator[Finding]:
    for column, divisor in (("renewables_mwh", given.renewables_mwh), ("month_mwh", given.month_mwh)):
        if not divisor:
            yield error("zero", msg("This must be above 0"), column=column)


def _blanks(parties: Sequence[_Party]) -> Iterator[Finding]:
    for position, party in enumerate(parties, 1):
        for energy in _COUNTS_FOR:
            if party.counted_mwh(energy) is None:
                cause = msg("This kind of party needs this energy; enter 0 if it has none")
                yield error("required", cause, position, energy.id)


def _example(party: str, kind: str, **energies_mwh: int) -> Row:
    blanks = dict.fromkeys(energy.id for energy in _COUNTS_FOR)
    return {"party": party, "kind": kind, **blanks} | {name: Decimal(mwh) for name, mwh in energies_mwh.items()}


_EXAMPLE_PARTIES = [
    _example("示例风电企业合计", "renewable", feed_in_mwh=4_500_000, base_mwh=1_800_000),
    _example("示例光伏企业合计", "renewable", feed_in_mwh=3_000_000, base_mwh=1_500_000),
    _example("示例火电企业合计", "thermal", base_mwh=4_700_000),
    _example("示例批发用户合计", "wholesale", used_mwh=3_000_000),
    _example("示例售电公司合计", "retailer", used_mwh=13_000_000),
]

ALLOCATION = Calculator(
    id=f"{MARKET_ID}.allocation",
    title=msg("Allocation of the response cost"),
    description=msg(
        "Renewables bear their side by feed-in. The users' side goes by consumption, and its non-market part to "
        "generators by base energy (Art. 32–34). List every party; the rest of a kind can be one row."
    ),
    inputs=(
        amount("cost_yuan", "月度总费用", "The month's cost", required=True, low=0),
        _energy("last_year_mwh", "上年度全社会用电量", "Last year's consumption", required=True),
        percent("quota_pct", "上年度非水可再生能源消纳权重", "Last year's non-hydro quota", required=True),
        _energy("renewables_mwh", "上年度新能源消纳电量", "Last year's renewable consumption", required=True),
        _energy("month_mwh", "当月全社会用电量", "The month's total consumption", required=True),
    ),
    run=_run,
    example={
        "cost_yuan": Decimal(5_000_000),
        "last_year_mwh": Decimal(290_000_000),
        "quota_pct": Decimal(24),
        "renewables_mwh": Decimal(87_000_000),
        "month_mwh": Decimal(24_000_000),
    },
    listings=(Listing("parties", msg("Parties that share the cost"), (PARTY, _KIND, *_COUNTS_FOR), _EXAMPLE_PARTIES),),
)
