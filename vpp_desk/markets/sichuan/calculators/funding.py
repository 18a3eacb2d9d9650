"""Who funds a month's response payments (§9)."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction

from vpp_desk.core.clock import first_day, now
from vpp_desk.core.columns import Choice, Column, Kind, Row, amount, number
from vpp_desk.core.findings import Refused
from vpp_desk.core.grids import Field, Grid, field_of
from vpp_desk.core.i18n import msg
from vpp_desk.core.money import apportion, fen, yuan
from vpp_desk.core.source import Source
from vpp_desk.markets.common.formatting import in_yuan
from vpp_desk.markets.interface.calculators import Answer, Calculator, Listing
from vpp_desk.markets.sichuan.words import MARKET_ID

_SIDES = (
    Choice("user", "工商业用户", "User", ("用户", "用户侧")),
    Choice("generator", "发电侧", "Generator", ("发电企业", "电厂")),
)
_PARTY = Column("party", "分摊主体", "Party", required=True, synonyms=("名称", "主体"))
_SIDE = Column("side", "类别", "Side", Kind.CHOICE, True, choices=_SIDES)
_ENERGY = number("energy_kwh", "当月电量", "Energy in the month", "kWh", 3, required=True, low=0, synonyms=("电量",))


def capped_shares(total_fen: int, energies_kwh: Sequence[Decimal], cap: Fraction) -> list[int]:
    """By energy. No share passes the cap even by a fraction of a fen, so they may add up to less than the total."""
    if not any(energies_kwh):
        return [0] * len(energies_kwh)
    shares = apportion(total_fen, energies_kwh)
    return [min(share, int(Fraction(energy) * cap * 100)) for share, energy in zip(shares, energies_kwh, strict=True)]


def _run(source: Source, inputs: Row, listings: Mapping[str, Sequence[Row]]) -> Answer:
    rules = source.rules(MARKET_ID)
    day = first_day(inputs["month"]) if inputs.get("month") else now().date()
    total = fen(inputs["payments_yuan"])
    from_surplus = min(total, fen(inputs["surplus_yuan"]))
    users_share = rules.number("funding_users_share_pct", day)
    halves = apportion(total - from_surplus, [users_share, 100 - users_share])
    rows = []
    collected = []
    for side, half in zip(_SIDES, halves, strict=True):
        parties = [row for row in listings.get("parties", ()) if row["side"] == side.id]
        if half and not any(row["energy_kwh"] for row in parties):
            raise Refused(msg("List at least one party with energy on the side “{side}”", side=side.label))
        shares = capped_shares(half, [row["energy_kwh"] for row in parties], rules.number("funding_cap", day))
        collected.append(sum(shares))
        for row, share in zip(parties, shares, strict=True):
            rate = Fraction(share, 100) / Fraction(row["energy_kwh"]) if row["energy_kwh"] else None
            rows.append([row["party"], side.label, yuan(share), rate, row["energy_kwh"]])
    fields = [
        *map(field_of, (_PARTY, _SIDE)),
        Field(msg("Share borne (yuan)"), 2),
        Field(msg("Rate (yuan/kWh)"), 6),
        field_of(_ENERGY),
    ]
    figures = [
        (msg("From the peak-price surplus"), in_yuan(from_surplus)),
        (msg("Borne by users"), in_yuan(collected[0])),
        (msg("Borne by generators"), in_yuan(collected[1])),
        (msg("Above the cap, not collected"), in_yuan(total - from_surplus - sum(collected))),
        (msg("Payments to fund"), in_yuan(total)),
    ]
    return Answer(figures, [Grid(msg("Shares of the funding"), fields, rows)])


FUNDING = Calculator(
    "sichuan.funding",
    msg("Funding of response payments"),
    msg(
        "The peak-price surplus pays first; users and generators split the rest, up to a cap per kWh (§9). "
        "The text leaves the method within each side open: here it goes by energy."
    ),
    (
        amount("payments_yuan", "当月响应费用总额", "The month's response payments", required=True, low=0),
        amount("surplus_yuan", "可用尖峰电价增收资金", "Peak-price surplus available", required=True, low=0),
        Column("month", "月份", "Month", Kind.MONTH, note=msg("For the rule parameters; today's if blank")),
    ),
    _run,
    {"payments_yuan": Decimal(90_000_000), "surplus_yuan": Decimal(30_000_000)},
    (
        Listing(
            "parties",
            msg("Parties that share the cost"),
            (_PARTY, _SIDE, _ENERGY),
            [
                {"party": name, "side": side, "energy_kwh": Decimal(energy)}
                for name, side, energy in (
                    ("示例工业用户合计", "user", 14_000_000_000),
                    ("示例商业用户合计", "user", 4_000_000_000),
                    ("示例水电企业合计", "generator", 16_000_000_000),
                    ("示例火电企业合计", "generator", 5_000_000_000),
                )
            ],
        ),
    ),
)
