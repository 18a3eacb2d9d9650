"""Who funds a month's response payments (§9)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from vpp_desk.core.clock import first_day, now
from vpp_desk.core.columns import Choice, Column, Kind, Row, amount, number
from vpp_desk.core.findings import Refused
from vpp_desk.core.grids import Field, Grid, field_of
from vpp_desk.core.i18n import msg
from vpp_desk.core.money import apportion, fen, yuan
from vpp_desk.core.source import Source
from vpp_desk.core.typed_rows import as_record, as_records
from vpp_desk.markets.common.calculators import PARTY, RULES_DAY
from vpp_desk.markets.common.formatting import in_yuan
from vpp_desk.markets.interface.calculators import Answer, Calculator, Listing
from vpp_desk.markets.sichuan.words import MARKET_ID

_PARTIES = "parties"
_USERS = Choice("user", "工商业用户", "User", ("用户", "用户侧"))
_GENERATORS = Choice("generator", "发电侧", "Generator", ("发电企业", "电厂"))
_SIDE = Column("side", "类别", "Side", Kind.CHOICE, required=True, choices=(_USERS, _GENERATORS))
_ENERGY = number("energy_kwh", "当月电量", "Energy in the month", "kWh", 3, required=True, low=0, synonyms=("电量",))


@dataclass(frozen=True, kw_only=True)
class _Inputs:
    payments_yuan: Decimal
    surplus_yuan: Decimal
    month: str | None = None


@dataclass(frozen=True, kw_only=True)
class _Party:
    party: str
    side: str
    energy_kwh: Decimal


@dataclass(frozen=True)
class _Share:
    """What one party bears."""

    payer: _Party
    amount_fen: int

    @property
    def yuan_per_kwh(self) -> Fraction | None:
        if not self.payer.energy_kwh:
            return None
        return Fraction(self.amount_fen, 100) / Fraction(self.payer.energy_kwh)


def _run(source: Source, inputs: Row, listings: Mapping[str, Sequence[Row]]) -> Answer:
    given = as_record(_Inputs, inputs)
    parties = as_records(_Party, listings.get(_PARTIES, ()))
    rules = source.rules(MARKET_ID)
    day = first_day(given.month) if given.month else now().date()
    users_pct = rules.number("funding_users_share_pct", day)
    cap_per_kwh = rules.number("funding_cap", day)

    payments_fen = fen(given.payments_yuan)
    from_surplus_fen = min(payments_fen, fen(given.surplus_yuan))
    to_share_fen = payments_fen - from_surplus_fen
    users_due_fen, generators_due_fen = apportion(to_share_fen, [users_pct, 100 - users_pct])
    user_shares = _shares_of_side(_USERS, users_due_fen, parties, cap_per_kwh)
    generator_shares = _shares_of_side(_GENERATORS, generators_due_fen, parties, cap_per_kwh)
    users_fen = sum(share.amount_fen for share in user_shares)
    generators_fen = sum(share.amount_fen for share in generator_shares)
    uncollected_fen = to_share_fen - users_fen - generators_fen

    figures = [
        (msg("From the peak-price surplus"), in_yuan(from_surplus_fen)),
        (msg("Borne by users"), in_yuan(users_fen)),
        (msg("Borne by generators"), in_yuan(generators_fen)),
        (msg("Above the cap, not collected"), in_yuan(uncollected_fen)),
        (msg("Payments to fund"), in_yuan(payments_fen)),
    ]
    return Answer(figures, [_shares_grid(user_shares + generator_shares)])


def _shares_of_side(side: Choice, due_fen: int, parties: Sequence[_Party], cap_per_kwh: Fraction) -> list[_Share]:
    """The side's parties share by energy.

    No share passes the cap even by a fraction of a fen, so the shares may add up to less than what is due.
    """
    payers = [party for party in parties if party.side == side.id]
    energies_kwh = [payer.energy_kwh for payer in payers]
    if not any(energies_kwh):
        if due_fen:
            raise Refused(msg("List at least one party with energy on the side “{side}”", side=side.label))
        return [_Share(payer, 0) for payer in payers]
    shares = []
    for payer, uncapped_fen in zip(payers, apportion(due_fen, energies_kwh), strict=True):
        cap_fen = int(Fraction(payer.energy_kwh) * cap_per_kwh * 100)
        shares.append(_Share(payer, min(uncapped_fen, cap_fen)))
    return shares


def _shares_grid(shares: Sequence[_Share]) -> Grid:
    fields = [
        field_of(PARTY),
        field_of(_SIDE),
        Field(msg("Share borne (yuan)"), 2),
        Field(msg("Rate (yuan/kWh)"), 6),
        field_of(_ENERGY),
    ]
    rows = []
    for share in shares:
        payer = share.payer
        side = _SIDE.shown(payer.side)
        rows.append([payer.party, side, yuan(share.amount_fen), share.yuan_per_kwh, payer.energy_kwh])
    return Grid(msg("Shares of the funding"), fields, rows)


FUNDING = Calculator(
    id="sichuan.funding",
    title=msg("Funding of response payments"),
    description=msg(
        "The peak-price surplus pays first; users and generators split the rest, up to a cap per kWh (§9). "
        "The text leaves the method within each side open: here it goes by energy."
    ),
    inputs=(
        amount("payments_yuan", "当月响应费用总额", "The month's response payments", required=True, low=0),
        amount("surplus_yuan", "可用尖峰电价增收资金", "Peak-price surplus available", required=True, low=0),
        Column("month", "月份", "Month", Kind.MONTH, note=RULES_DAY.note),
    ),
    run=_run,
    example={"payments_yuan": Decimal(90_000_000), "surplus_yuan": Decimal(30_000_000)},
    listings=(
        Listing(
            id=_PARTIES,
            title=msg("Parties that share the cost"),
            columns=(PARTY, _SIDE, _ENERGY),
            example=[
                {"party": "示例工业用户合计", "side": "user", "energy_kwh": Decimal(14_000_000_000)},
                {"party": "示例商业用户合计", "side": "user", "energy_kwh": Decimal(4_000_000_000)},
                {"party": "示例水电企业合计", "side": "generator", "energy_kwh": Decimal(16_000_000_000)},
                {"party": "示例火电企业合计", "side": "generator", "energy_kwh": Decimal(5_000_000_000)},
            ],
        ),
    ),
)
