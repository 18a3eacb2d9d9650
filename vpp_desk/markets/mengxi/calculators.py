"""Sharing revenue recovered from a cheat (Art. 26), and the thresholds of entry (Art. 5)."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from vpp_desk.core.clock import now
from vpp_desk.core.columns import DAY, MONTH, Row, amount, number
from vpp_desk.core.findings import Refused, error
from vpp_desk.core.grids import Field, Grid, field_of
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.money import apportion, exact_sum, fen, yuan
from vpp_desk.core.source import Source
from vpp_desk.markets.common.clearing import BIDDER, OURS
from vpp_desk.markets.common.contracts import market_accounts
from vpp_desk.markets.common.eligibility import first_bar
from vpp_desk.markets.common.formatting import in_yuan, quantity
from vpp_desk.markets.common.words import ACCOUNT_FIELD, MEMBER
from vpp_desk.markets.interface.calculators import Answer, Calculator, Listing
from vpp_desk.markets.mengxi import entry
from vpp_desk.markets.mengxi.settlement import MengxiSettlement
from vpp_desk.markets.mengxi.sheets import effective_energy
from vpp_desk.markets.mengxi.terms import MARKET_ID

_PARTICIPANT = replace(BIDDER, chinese="参与主体", english="Participant")
_ENERGY = number("response_mwh", "响应电量", "Response energy", "MWh", required=True, low=0, high=10**9)


def _share_recovered(source: Source, inputs: Row, listings: Mapping[str, Sequence[Row]]) -> Answer:
    parties: list[tuple[Words, bool, Fraction]] = [
        (row["bidder"], bool(row.get("ours")), Fraction(row["response_mwh"])) for row in listings.get("parties", ())
    ]
    own_kwh: dict[str, Fraction] = {}
    if month := inputs.get("month"):
        events = list(MengxiSettlement(source, month).days.values())
        if unknown := [event.day for event in events if not event.measured.all()]:
            cause = msg("Our response energy is not known yet: {day} lacks load or a baseline", day=unknown[0])
            raise Refused(error("not-judged", cause, column="month"))
        own_kwh = effective_energy(events)
        parties.append((msg("Our accounts in {month}", month=month), True, exact_sum(own_kwh.values()) / 1000))
    if not (whole_mwh := exact_sum(mwh for _, _, mwh in parties)):
        raise Refused(msg("There is no response energy to share it by"))
    shares = apportion(fen(inputs["recovered_yuan"]), [mwh for _, _, mwh in parties])
    rows = [
        [name, OURS.shown(ours), mwh, yuan(share)] for (name, ours, mwh), share in zip(parties, shares, strict=True)
    ]
    fields = [field_of(_ENERGY), Field(msg("Share of the recovery (yuan)"), 2)]
    grids = [Grid(msg("By participant"), [field_of(_PARTICIPANT), field_of(OURS), *fields], rows)]
    if any(own_kwh.values()):
        pairs = zip(own_kwh.items(), apportion(shares[-1], list(own_kwh.values())), strict=True)
        own = [[account, kwh / 1000, yuan(share)] for (account, kwh), share in pairs]
        grids.append(Grid(msg("Our share by account"), [ACCOUNT_FIELD, *fields], own))
    ours_fen = sum(share for (_, ours, _), share in zip(parties, shares, strict=True) if ours)
    figures = [(msg("We receive"), in_yuan(ours_fen)), (msg("Response energy in all"), quantity(whole_mwh, "MWh"))]
    return Answer(figures, grids)


RECOVERY = Calculator(
    "mengxi.recovery",
    msg("Sharing recovered revenue"),
    msg("Revenue recovered from a cheat goes to the month's other participants, by response energy (Art. 26)."),
    (
        amount("recovered_yuan", "回收收益", "Revenue recovered", required=True, low=0),
        replace(MONTH, required=False, note=msg("Adds our own response energy in that month to the list")),
    ),
    _share_recovered,
    {"recovered_yuan": Decimal(80_000)},
    (
        Listing(
            "parties",
            msg("The month's participants"),
            (_PARTICIPANT, OURS, _ENERGY),
            [
                {"bidder": name, "ours": ours, "response_mwh": Decimal(mwh)}
                for name, ours, mwh in (
                    ("示例主体甲", False, 1200),
                    ("示例主体乙", False, 650),
                    ("示例我方", True, 210),
                )
            ],
        ),
    ),
)


def _check_entry(source: Source, inputs: Row, listings: Mapping[str, Sequence[Row]]) -> Answer:
    day = inputs.get("day") or now().date()
    rules = source.rules(MARKET_ID)
    accounts = market_accounts(source, MARKET_ID)
    findings = entry.eligibility(source, day, accounts)
    rows = [
        [
            each.account,
            each.member,
            each.max_kw,
            entry.least_alone_kw(rules, each, day),
            OURS.shown(entry.qualifies_alone(rules, each, day)),
            first_bar(findings, each.account) or "",
        ]
        for each in accounts
    ]
    fields = [
        ACCOUNT_FIELD,
        field_of(MEMBER),
        Field(msg("Maximum response (kW)"), 2),
        Field(msg("Needed alone (kW)"), 2),
        Field(msg("Could enter alone")),
        Field(msg("What bars it")),
    ]
    held = msg("Capacity for {hours} hours a day", hours=rules.whole("operator_hours", day))
    figures: list[tuple[Words, Words]] = [
        (held, quantity(entry.operator_capacity_mw(source, day), "MW")),
        (msg("Needed for entry"), quantity(rules.number("operator_mw", day), "MW")),
        (msg("Threshold met"), OURS.shown(not entry.operator_shortfall(source, day))),
    ]
    return Answer(figures, [Grid(msg("Accounts under contract"), fields, rows)])


ENTRY = Calculator(
    "mengxi.entry",
    msg("Entry thresholds"),
    msg("Our capacity against Art. 5. We must also be a qualified retailer, with agency contracts on the template."),
    (replace(DAY, required=False, note=msg("Today if blank")),),
    _check_entry,
)
