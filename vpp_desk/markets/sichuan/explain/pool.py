"""The operator's day-ahead lines: what the market pays or charges the pool, less the members' part (§8.2.5)."""

from collections.abc import Iterator, Sequence

import numpy as np

from vpp_desk.core.explanations import Section, Step, figure
from vpp_desk.core.grids import Grid
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.money import show_fen, yuan
from vpp_desk.markets.common.arrays import total
from vpp_desk.markets.common.formatting import added, in_yuan, maybe, percent
from vpp_desk.markets.sichuan import words as f
from vpp_desk.markets.sichuan.explain.words import Explained
from vpp_desk.markets.sichuan.pay.day import DayAhead, PoolEvent
from vpp_desk.markets.sichuan.words import article, hour_span

_WHERE = article("8.2.5")


def _name(pool: PoolEvent) -> Words:
    return msg("The pool, {hours}, {area}", hours=hour_span(pool.event.hour), area=pool.event.area)


def _events(settled: DayAhead) -> Grid:
    rows = [
        [hour_span(p.event.hour), p.event.area, p.event.price, p.award_kw, p.effective_kw, p.excused_kw, p.assessed_kw]
        for p in settled.pool
    ]
    fields = (f.HOUR, f.AREA, f.CLEARING_PRICE, f.AWARD, f.EFFECTIVE, f.EXCUSED, f.ASSESSED)
    return Grid(msg("The pool by event"), fields, rows)


def fee(settled: DayAhead) -> Explained:
    pool_fen = sum(each.fee_fen for each in settled.pool)
    by_account = settled.by_account(settled.fee_fen * settled.pooled)
    members_fen = total(by_account)
    steps = [
        *(
            Step(_name(each), f"{figure(each.effective_kw)} × {maybe(each.event.price)}", in_yuan(each.fee_fen), _WHERE)
            for each in settled.pool
        ),
        Step(msg("The pool's response fee"), added(each.fee_fen for each in settled.pool), in_yuan(pool_fen), _WHERE),
        Step(msg("Members' response fees"), msg("Each at its contract's price"), in_yuan(members_fen), _WHERE),
        _rest(f"{show_fen(pool_fen)} − {show_fen(members_fen)}", pool_fen - members_fen),
    ]
    rows = [
        [account, yuan(fen)] for account, fen in zip(settled.awards.accounts, by_account.tolist(), strict=True) if fen
    ]
    members = Grid(msg("Members' response fees"), (f.ACCOUNT, f.FEE), rows)
    return pool_fen - members_fen, [
        Section(msg("The amount"), steps),
        Section(msg("Figures used"), [_events(settled), members]),
    ]


def _rest(working: str, amount_fen: int) -> Step:
    return Step(msg("The operator has the rest"), working, in_yuan(amount_fen), _WHERE)


def assessment_steps(settled: DayAhead, pool: Sequence[PoolEvent]) -> Iterator[Step | Words]:
    """Totals only, so a member's explanation can show them too."""
    rates = settled.rates
    yield msg(
        "In each event the pool is assessed on {mark} of its awards, less its effective and its excused capacity, "
        "at {multiple} times the clearing price.",
        mark=percent(rates.pass_mark),
        multiple=figure(rates.assessment_multiple),
    )
    for each in pool:
        short = f"{percent(rates.pass_mark)} × {figure(each.award_kw)} − {figure(each.effective_kw)}"
        short += f" − {figure(each.excused_kw)}" if each.excused_kw else ""
        working = f"max({short}, 0) × {figure(rates.assessment_multiple)} × {maybe(each.event.price)}"
        yield Step(_name(each), working, in_yuan(each.assessment_fen), _WHERE)
    amounts_fen = [each.assessment_fen for each in pool]
    yield Step(msg("The pool's assessment"), added(amounts_fen), in_yuan(sum(amounts_fen)), _WHERE)


def assessment(settled: DayAhead) -> Explained:
    pool_fen = sum(sharing.pool_fen for sharing in settled.sharings)
    members_fen = sum(total(sharing.borne_fen) for sharing in settled.sharings)
    how = msg("The pool's assessment × each one's part of all pre-assessments × its θ")
    steps: list[Step | Words] = [
        *assessment_steps(settled, settled.pool),
        Step(msg("Borne by members"), how, in_yuan(members_fen), _WHERE),
        _rest(f"−({show_fen(pool_fen)} − {show_fen(members_fen)})", members_fen - pool_fen),
    ]
    rows = [
        [
            settled.awards.accounts[index],
            hour_span(sharing.event.hour) if sharing.event else msg("Whole day"),
            yuan(int(sharing.pre_fen[index])),
            terms.member_charge * 100,
            yuan(-int(sharing.borne_fen[index])),
        ]
        for sharing in settled.sharings
        for index in np.flatnonzero(sharing.pre_fen).tolist()
        if (terms := settled.terms[index])
    ]
    members = Grid(msg("Borne by members"), (f.ACCOUNT, f.HOUR, f.PRE_ASSESSMENT, f.CHARGE_SHARE, f.ASSESSMENT), rows)
    return members_fen - pool_fen, [
        Section(msg("The amount"), steps),
        Section(msg("Figures used"), [_events(settled), members]),
    ]
