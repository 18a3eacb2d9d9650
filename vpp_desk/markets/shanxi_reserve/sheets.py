"""The tables of a statement, the operator's view of the pool, and the month's standing."""

from collections.abc import Iterator, Sequence

from vpp_desk.core.clock import slot_span
from vpp_desk.core.grids import Field, Grid
from vpp_desk.core.i18n import msg
from vpp_desk.core.money import yuan
from vpp_desk.core.parties import Terms
from vpp_desk.markets.common.combinations import gain
from vpp_desk.markets.common.formatting import slots_text
from vpp_desk.markets.common.statement import member_price_formula
from vpp_desk.markets.common.words import ACCOUNT_FIELD, DAY_FIELD, PERIOD_FIELD
from vpp_desk.markets.interface.settlement import CheckBlock, round_formula
from vpp_desk.markets.shanxi_reserve.monitoring import Monitoring
from vpp_desk.markets.shanxi_reserve.pay import PeriodPay, ReserveDay
from vpp_desk.markets.shanxi_reserve.review import verdict
from vpp_desk.markets.shanxi_reserve.terms import CAPACITY_FEE, ITEMS, SURPLUS_FEE

_WON = Field(msg("Reserve won (MW)"), 3)
_HOURS = Field(msg("Hours available"), 2)
_SHARE = Field(msg("Its part (%)"), 4)
_JUDGEMENT = Field(msg("Judgement"))
_PRICE = Field(msg("Mean price (yuan/MW·h)"), 4)
_MEMBER_PRICE = Field(msg("Member's price (yuan/MW·h)"), 4)
_SURPLUS_PAY = Field(msg("The pool's surplus pay (yuan)"), 4)
_AMOUNTS = [Field(msg("{item} (yuan)", item=name), 2) for name in ITEMS.values()]


def _taking_part(days: Sequence[ReserveDay], accounts: Sequence[str]) -> Iterator[tuple[str, PeriodPay, int, Terms]]:
    for account, day in ((account, day) for account in accounts for day in days):
        if (row := day.payees.combination.row_of.get(account)) is not None and (terms := day.payees.terms[row]):
            yield from ((account, pay, row, terms) for pay in day.periods)


def details(days: Sequence[ReserveDay], accounts: Sequence[str]) -> list[Grid]:
    rows = [
        (
            account,
            pay.award.day,
            pay.award.period.name,
            pay.award.won_mw,
            pay.hours,
            pay.committed.share(row) * 100,
            pay.mean_price,
            pay.rate(CAPACITY_FEE, terms),
            *(yuan(pay.members_fen(item)[row]) for item in ITEMS),
            pay.status,
        )
        for account, pay, row, terms in _taking_part(days, accounts)
    ]
    fields = (
        ACCOUNT_FIELD,
        DAY_FIELD,
        PERIOD_FIELD,
        _WON,
        _HOURS,
        _SHARE,
        _PRICE,
        _MEMBER_PRICE,
        *_AMOUNTS,
        _JUDGEMENT,
    )
    return [Grid(msg("Detail by reserve period"), fields, rows)] if rows else []


def checks(days: Sequence[ReserveDay], accounts: Sequence[str]) -> list[CheckBlock]:
    rows = [
        (
            account,
            pay.award.day,
            pay.award.period.name,
            pay.committed.share(row) * 100,
            pay.award.won_mw,
            pay.hours,
            pay.mean_price,
            terms.price,
            gain(terms) * 100,
            pay.earned(SURPLUS_FEE),
        )
        for account, pay, row, terms in _taking_part(days, accounts)
        if pay.is_paid
    ]
    floor = Field(msg("Floor or fixed price (yuan/MW·h)"), 6, trim=True)
    fields = (
        ACCOUNT_FIELD,
        DAY_FIELD,
        PERIOD_FIELD,
        _SHARE,
        _WON,
        _HOURS,
        _PRICE,
        floor,
        Field("α (%)", 2),
        _SURPLUS_PAY,
    )
    formulas = (
        (_MEMBER_PRICE, member_price_formula(floor=7, gain_pct=8, market=6)),
        *zip(_AMOUNTS, map(round_formula, ("{3}/100*{4}*{5}*{10}", "{3}/100*{9}*{8}/100")), strict=True),
        (Field(msg("Amount (yuan)"), 2), round_formula("{11}+{12}")),
    )
    return [CheckBlock(Grid(msg("Up reserve"), fields, rows), formulas)] if rows else []


def pool_by_period(paid: Sequence[PeriodPay]) -> Grid:
    forced = Field(msg("Of which forced (MW)"), 3)
    price = Field(msg("Marginal price (yuan/MW·h)"), 2)
    rows = [
        (
            pay.award.day,
            pay.award.period.name,
            pay.award.won_mw,
            pay.award.forced_mw,
            pay.award.price,
            pay.hours,
            *(yuan(pay.pool_fen(item)) for item in ITEMS),
            pay.status,
        )
        for pay in paid
    ]
    return Grid(
        msg("The pool by reserve period"),
        (DAY_FIELD, PERIOD_FIELD, _WON, forced, price, _HOURS, *_AMOUNTS, _JUDGEMENT),
        rows,
    )


def pool_by_slot(paid: Sequence[PeriodPay]) -> Grid:
    powers = (msg("Instructed (MW)"), msg("Delivered (MW)"), msg("Spot award (MW)"), msg("Inter-provincial award (MW)"))
    fields = (
        DAY_FIELD,
        Field(msg("Quarter hour")),
        *(Field(each, 3) for each in (*powers, msg("Surplus (MW)"))),
        _JUDGEMENT,
    )
    rows = [
        (
            pay.award.day,
            slot_span(r.slot, 1),
            r.instructed_mw,
            r.actual_mw,
            r.spot_mw,
            r.interprovincial_mw,
            pay.surplus_mw(r),
            verdict(pay, r),
        )
        for pay in paid
        for r in pay.records
    ]
    return Grid(msg("The pool by quarter hour"), fields, rows)


def standing(month: Monitoring) -> list[Grid]:
    title = msg(
        "Cancelled periods: {count} of the {most} that void the month",
        count=len(month.cancelled),
        most=month.voiding_count,
    )
    cancelled = [(each.day, each.period.name, each.reasons) for each in month.cancelled]
    tests = [
        (day, slots_text(test.slots), len(test.short_slots), msg("Test failed") if test.failed else msg("Test passed"))
        for day, dispatch in sorted(month.dispatch.items())
        for test in dispatch.tests
    ]
    left = [(a.day, a.period.name, a.upper_mw, a.won_mw, max(a.upper_mw - a.won_mw, 0)) for a in month.awards]
    limits = (Field(msg("Upper limit (MW)"), 3), _WON, Field(msg("Left for the spot market (MW)"), 3))
    return [
        Grid(title, (DAY_FIELD, PERIOD_FIELD, _JUDGEMENT), cancelled),
        Grid(msg("Spot tests"), (DAY_FIELD, PERIOD_FIELD, Field(msg("Slots that fell short"), 0), _JUDGEMENT), tests),
        Grid(msg("Limit left for the spot market"), (DAY_FIELD, PERIOD_FIELD, *limits), left),
    ]
