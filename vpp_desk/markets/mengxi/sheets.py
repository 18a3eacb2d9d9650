"""The market's grids for statements."""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from vpp_desk.core.clock import slot_span
from vpp_desk.core.grids import Field, Grid
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.money import yuan
from vpp_desk.markets.common.words import ACCOUNT_FIELD, DAY_FIELD, PERIOD_FIELD
from vpp_desk.markets.interface.settlement import CheckBlock, round_formula
from vpp_desk.markets.mengxi.evaluation import AccountHour, EventDay
from vpp_desk.markets.mengxi.tables import STAGE

AWARD = Field(msg("Award (kW)"), 2)
BASELINE = Field(msg("Baseline (kW)"), 2)
LOAD = Field(msg("Actual load (kW)"), 2)
EFFECTIVE = Field(msg("Effective energy (kWh)"), 2)
PAID = Field(msg("Paid energy (kWh)"), 2)
PRICE = Field(msg("Spot gain (yuan/MWh)"), 6, True)
MEMBER_PRICE = Field(msg("Member's price (yuan/MWh)"), 6, True)
POOL_FEE = Field(msg("Market's amount (yuan)"), 2)
MEMBER_FEE = Field(msg("Member's fee (yuan)"), 2)
OPERATOR_FEE = Field(msg("Operator's part (yuan)"), 2)


def _remark(each: AccountHour) -> Words:
    if each.award_kw != each.published_kw:
        return msg("Award reduced; fitted load") if each.fitted else msg("Award reduced")
    return msg("Fitted load") if each.fitted else ""


def hourly_detail(hours: Sequence[AccountHour]) -> Grid:
    fields = [
        DAY_FIELD,
        PERIOD_FIELD,
        ACCOUNT_FIELD,
        Field(STAGE.label),
        AWARD,
        BASELINE,
        LOAD,
        EFFECTIVE,
        PAID,
        PRICE,
        MEMBER_PRICE,
    ]
    rows = [
        [
            each.day,
            slot_span(4 * each.hour, 4),
            each.account,
            STAGE.shown(each.stage),
            each.award_kw,
            each.baseline_kw,
            each.load_kw,
            each.effective_kwh,
            each.paid_kwh,
            each.price,
            each.member_price,
            yuan(each.member_fen or 0),
            _remark(each),
        ]
        for each in hours
    ]
    return Grid(msg("Hourly detail"), [*fields, MEMBER_FEE, Field(msg("Remark"))], rows)


def check_block(hours: Sequence[AccountHour]) -> CheckBlock:
    fields = [
        DAY_FIELD,
        PERIOD_FIELD,
        ACCOUNT_FIELD,
        *(Field(each.label, 6, True) for each in (AWARD, BASELINE, LOAD)),
        PRICE,
        Field(msg("Floor or fixed price (yuan/MWh)"), 6, True),
        Field(msg("Share of the gain (%)"), 2),
    ]
    rows = [
        [
            each.day,
            slot_span(4 * each.hour, 4),
            each.account,
            each.award_kw,
            each.baseline_kw,
            each.load_kw,
            each.price,
            terms.price,
            terms.member_gain * 100 if terms.package == "floor_share" else 0,
        ]
        for each in hours
        if (terms := each.terms)
    ]
    formulas = [
        (EFFECTIVE, "MAX({4}-{5},0)"),
        (PAID, "MIN({9},{3})"),
        (MEMBER_PRICE, "{7}+MAX({6}-{7},0)*{8}/100"),
        (MEMBER_FEE, round_formula("{10}*{11}/1000")),
    ]
    return CheckBlock(Grid(msg("Response fee"), fields, rows), formulas)


def pool_by_hour(events: Sequence[EventDay]) -> Grid:
    rows = []
    for event in events:
        for hour in np.unique(event.hour).tolist():
            held = np.flatnonzero(event.hour == hour)
            pool_fen = int(event.pool_fen[held].sum())
            members_fen = int(event.member_fen[held].sum())
            energy = [event.kw_of(values[held]) for values in (event.award, event.effective, event.paid)]
            amounts = map(yuan, (pool_fen, members_fen, pool_fen - members_fen))
            rows.append([event.day, slot_span(4 * hour, 4), len(held), *energy, event.mean_price(held), *amounts])
    fields = [DAY_FIELD, PERIOD_FIELD, Field(msg("Awarded accounts"), 0), AWARD, EFFECTIVE, PAID, PRICE]
    return Grid(msg("Response by hour"), [*fields, POOL_FEE, MEMBER_FEE, OPERATOR_FEE], rows)


def effective_energy(events: Sequence[EventDay], accounts: Sequence[str] | None = None) -> dict[str, Fraction]:
    """kWh by account, over the hours that can be judged."""
    energy: dict[str, Fraction] = defaultdict(Fraction)
    for event in events:
        for account in event.accounts if accounts is None else accounts:
            if rows := event.rows_of(account):
                energy[account] += event.kw_of(event.effective[rows])
    return dict(sorted(energy.items()))


def exempt_energy(events: Sequence[EventDay], accounts: Sequence[str] | None = None) -> Grid:
    """Art. 24. All of the effective energy is exempt, also what lies beyond the award and is not paid."""
    energy = effective_energy(events, accounts)
    rows: list[list] = [[account, kwh / 1000] for account, kwh in energy.items()]
    rows.append([msg("Total"), Fraction(sum(energy.values())) / 1000])
    fields = [ACCOUNT_FIELD, Field(msg("Energy exempt from deviation charges (MWh)"), 6)]
    return Grid(msg("Exempt energy"), fields, rows)
