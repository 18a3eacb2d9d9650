"""Who bears a month's cost (Art. 46)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from vpp_desk.core.clock import now
from vpp_desk.core.columns import Choice, Column, Kind, Row, amount, number
from vpp_desk.core.findings import Refused
from vpp_desk.core.grids import Field, Grid, field_of
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.money import apportion, fen, yuan
from vpp_desk.core.source import Source
from vpp_desk.core.typed_rows import as_record, as_records
from vpp_desk.markets.common.calculators import PARTY, RULES_DAY
from vpp_desk.markets.common.formatting import in_yuan
from vpp_desk.markets.interface.calculators import Answer, Calculator, Listing
from vpp_desk.markets.shanxi_reserve.words import MARKET_ID

_USERS = Choice("user", "批发用户或售电公司", "Wholesale user or retailer", ("批发用户", "售电公司", "电力用户"))
_GENERATORS = Choice("generator", "发电企业", "Generator", ("火电", "新能源"))
_KIND = Column(
    "kind",
    "主体类型",
    "Kind of party",
    Kind.CHOICE,
    required=True,
    choices=(_USERS, _GENERATORS, Choice("storage", "独立储能", "Independent storage")),
)
_ENERGY = number(
    "energy_mwh", "用电量或上网电量", "Consumption or feed-in", "MWh", 3, required=True, low=0, high=10**12
)


@dataclass(frozen=True, kw_only=True)
class _Inputs:
    cost_yuan: Decimal
    day: date | None = None


@dataclass(frozen=True, kw_only=True)
class _Party:
    party: str
    kind: str
    energy_mwh: Decimal


def _allocation(source: Source, inputs: Row, listings: Mapping[str, Sequence[Row]]) -> Answer:
    given = as_record(_Inputs, inputs)
    parties = as_records(_Party, listings["parties"])
    users_pct = source.rules(MARKET_ID).number("users_share_pct", given.day or now().date())
    users_fen, generators_fen = apportion(fen(given.cost_yuan), [users_pct, 100 - users_pct])
    as_user_fen = _by_energy(users_fen, _USERS, parties)
    as_generator_fen = _by_energy(generators_fen, _GENERATORS, parties)
    borne_fen = [user + generator for user, generator in zip(as_user_fen, as_generator_fen, strict=True)]

    figures: list[tuple[Words, Words]] = [
        (_USERS.label, in_yuan(users_fen)),
        (_GENERATORS.label, in_yuan(generators_fen)),
        (msg("The shares add up to"), in_yuan(sum(borne_fen))),
    ]
    fields = (field_of(PARTY), field_of(_KIND), field_of(_ENERGY), Field(msg("Share borne (yuan)"), 2))
    rows = [
        (party.party, _KIND.shown(party.kind), party.energy_mwh, yuan(amount_fen))
        for party, amount_fen in zip(parties, borne_fen, strict=True)
    ]
    return Answer(figures, [Grid(msg("Shares of the cost"), fields, rows)])


def _by_energy(side_fen: int, side: Choice, parties: Sequence[_Party]) -> list[int]:
    """One side's cost divided among its own parties by their energy. Every other party gets 0."""
    if not side_fen:
        return [0] * len(parties)
    energies_mwh = [party.energy_mwh if party.kind == side.id else Decimal(0) for party in parties]
    if not any(energies_mwh):
        raise Refused(msg("List at least one party with energy on the side “{side}”", side=side.label))
    return apportion(side_fen, energies_mwh)


_EXAMPLE = (
    ("示例批发用户合计", "user", 3_000_000),
    ("示例售电公司合计", "user", 13_000_000),
    ("示例火电企业合计", "generator", 24_000_000),
    ("示例新能源企业合计", "generator", 7_500_000),
    ("示例独立储能", "storage", 60_000),
)
ALLOCATION = Calculator(
    id=f"{MARKET_ID}.allocation",
    title=msg("Allocation of the reserve cost"),
    description=msg(
        "Users bear half by consumption, and generators half by feed-in. Independent storage bears none (Art. 46)."
    ),
    inputs=(amount("cost_yuan", "月度总补偿费用", "The month's cost", required=True, low=0), RULES_DAY),
    run=_allocation,
    example={"cost_yuan": Decimal(20_000_000)},
    listings=(
        Listing(
            "parties",
            msg("Parties that share the cost"),
            (PARTY, _KIND, _ENERGY),
            [{"party": name, "kind": kind, "energy_mwh": Decimal(mwh)} for name, kind, mwh in _EXAMPLE],
        ),
    ),
)
