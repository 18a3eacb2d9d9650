"""How each line came about. Every figure is read from the objects that made the amount."""

from collections.abc import Iterator

from vpp_desk.core.clock import slot_span
from vpp_desk.core.columns import unit_label
from vpp_desk.core.explanations import Explanation, Section, Step, figure, member_price_step
from vpp_desk.core.grids import Field, Grid
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.money import plain
from vpp_desk.core.source import Source
from vpp_desk.markets.common.explain import operator_section, provisional_section, share_step
from vpp_desk.markets.common.formatting import exact, in_yuan, slots_text
from vpp_desk.markets.common.words import OUR_RULE, article, line_title
from vpp_desk.markets.shanxi_reserve.pay import PeriodPay, ReserveDay
from vpp_desk.markets.shanxi_reserve.terms import CAPACITY_FEE, ITEMS, PRICE_UNIT

_Part = Step | Grid | Words


def _capacity_steps(pay: PeriodPay) -> Iterator[_Part]:
    award = pay.award
    yield Step(msg("Hours available"), f"{len(pay.available)} × 0.25", exact(pay.hours, "小时"), article(45))
    working = f"{figure(award.cleared_mw)} MW × {figure(award.price)}"
    if award.forced_mw:
        yield msg("{forced} MW was forced on the operator, and is paid at the cap.", forced=figure(award.forced_mw))
        working = f"({working} + {figure(award.forced_mw)} MW × {figure(award.period.price_cap)})"
    result = exact(pay.earned(CAPACITY_FEE), "元")
    yield Step(msg("The market's pay"), f"{working} × {figure(pay.hours)}", result, article(43))


def _surplus_steps(pay: PeriodPay, item: str, by_slot: bool) -> Iterator[_Part]:
    award = pay.award
    if award.regulating:
        yield Step(msg("The market's pay"), msg("None in a period that won regulation"), exact(0, "元"), article(44))
        return
    rule = msg(
        "In each available slot: {upper} MW, less the {won} MW won and the spot awards, and not below 0",
        upper=figure(award.upper_mw),
        won=figure(award.won_mw),
    )
    yield Step(msg("Surplus capacity"), rule, exact(pay.surplus_mwh, "MW·h"), article(44))
    if by_slot:
        powers = (msg("Spot award (MW)"), msg("Inter-provincial award (MW)"), msg("Surplus (MW)"))
        rows = [(slot_span(r.slot, 1), r.spot_mw, r.interprovincial_mw, pay.surplus_mw(r)) for r in pay.available]
        yield Grid("", (Field(msg("Quarter hour")), *(Field(label, 3) for label in powers)), rows)
    working = f"{figure(pay.surplus_mwh)} × {figure(award.price)} × {figure(pay.surplus_factor)}"
    yield Step(msg("The market's pay"), working, exact(pay.earned(item), "元"), article(44))


def _pool_steps(pay: PeriodPay, item: str, by_slot: bool) -> Iterator[_Part]:
    dispatch = pay.dispatch
    period = pay.award.period
    if out := [record.slot for record in pay.records if not record.available]:
        yield msg("Unavailable in {times}: those slots earn nothing.", times=slots_text(out))
    yield from _capacity_steps(pay) if item == CAPACITY_FEE else _surplus_steps(pay, item, by_slot)
    if not pay.is_paid:
        yield Step(msg("Monitoring"), pay.status, in_yuan(0), article(50))
    elif period.is_evening and not dispatch.gaps(period):
        rule = msg("Mean shortfall rate, which may not be above {limit}%", limit=plain(dispatch.routine_limit * 100))
        yield Step(msg("Monitoring"), rule, f"{figure(dispatch.mean_rate(period) * 100, 3)}%", article(50))


def _member_steps(pay: PeriodPay, row: int, item: str) -> Iterator[_Part]:
    if not (terms := pay.payees.terms[row]) or not pay.is_paid or not pay.divided(item):
        return
    rate = pay.rate(item, terms)
    part = f"{figure(pay.committed.share(row) * 100)}% × {figure(pay.divided(item))}"
    if item == CAPACITY_FEE:
        working = f"{figure(pay.earned(item))} ÷ {figure(pay.reserve_mwh)} MW·h"
        yield Step(msg("Mean price of the reserve"), working, exact(pay.mean_price, PRICE_UNIT))
        yield member_price_step(terms, pay.mean_price, unit_label(PRICE_UNIT))
    factor = figure(rate) if item == CAPACITY_FEE else f"{figure(rate * 100)}% (α)"
    yield Step(ITEMS[item], f"{part} × {factor}", in_yuan(pay.members_fen(item)[row]), OUR_RULE)


def member(day: ReserveDay, account: str, item: str) -> Explanation:
    row = day.payees.combination.row_of[account]
    committed = day.payees.combination.up
    sections = [
        *provisional_section(list(day.causes())),
        Section(msg("The account in the combination"), [share_step(committed, row)]),
        *(
            Section(pay.award.period.name, [*_pool_steps(pay, item, False), *_member_steps(pay, row, item)])
            for pay in day.periods
        ),
    ]
    amount_fen = sum(pay.members_fen(item)[row] for pay in day.periods)
    return Explanation(line_title(account, ITEMS[item], day.day), amount_fen, sections)


def operator(source: Source, day: ReserveDay, item: str) -> Explanation:
    pool = day.pool_fen(item)
    members = day.members_fen(item).tolist()
    sections = provisional_section(list(day.causes()))
    for pay in day.periods:
        rounded = Step(msg("The market's amount, rounded"), "", in_yuan(pay.pool_fen(item)), article(42))
        sections.append(Section(pay.award.period.name, [*_pool_steps(pay, item, True), rounded]))
    sections.append(operator_section(source, pool, day.payees.combination.accounts, members))
    return Explanation(line_title(msg("Operator"), ITEMS[item], day.day), pool - sum(members), sections)
