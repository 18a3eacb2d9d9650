"""How each line came about. Every figure is read from the objects that made the amount."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

from vpp_desk.core.clock import slot_span
from vpp_desk.core.columns import unit_label
from vpp_desk.core.explanations import Explanation, Section, Step, figure, member_price_step
from vpp_desk.core.grids import Field, Grid
from vpp_desk.core.i18n import Words, language, msg
from vpp_desk.core.money import plain
from vpp_desk.markets.common.explain import operator_section, provisional_section, share_step
from vpp_desk.markets.common.formatting import exact, in_yuan, slots_text
from vpp_desk.markets.common.words import OUR_RULE, article, line_title
from vpp_desk.markets.shanxi_response.baseline import sample_days
from vpp_desk.markets.shanxi_response.month import AwardDay, Month
from vpp_desk.markets.shanxi_response.review import outcome, pool_verdict
from vpp_desk.markets.shanxi_response.shares import Shares
from vpp_desk.markets.shanxi_response.terms import (
    ASSESSMENT,
    CLAWBACK,
    COMPENSATION,
    ITEMS,
    PRICE_UNIT,
    STAGE,
)
from vpp_desk.markets.shanxi_response.window import Window

_ARTICLES = {COMPENSATION: 29, ASSESSMENT: 30, CLAWBACK: 31}
_POOL_RULES = {
    COMPENSATION: msg("A slot is paid if it stands by, or if it is called and the window is effective."),
    ASSESSMENT: msg("Each called slot that fails is charged one slot's worth."),
    CLAWBACK: msg("A slot that stands by gives back part of its pay if the load strays from the baseline."),
}
_SPLIT_RULES = {
    COMPENSATION: msg("Called energy is divided by response, and energy on standby by committed capacity."),
    ASSESSMENT: msg("A failed slot's charge is divided by how far each account fell short of its part of the call."),
    CLAWBACK: msg("A slot's clawback is divided among the accounts that strayed the same way as the whole."),
}


def _award_steps(window: Window) -> Iterator[Step]:
    awards = window.awards
    won = figure(window.won_mw)
    stages = " + ".join(f"{STAGE.shown(each.stage)} {figure(each.mw)}" for each in awards)
    yield Step(msg("Won for the window"), stages, f"{won} MW", article(24))
    weighted = " + ".join(f"{figure(each.mw)} × {figure(each.price)}" for each in awards)
    working = f"({weighted}) ÷ {won}" if len(awards) > 1 else ""
    yield Step(msg("Weighted price"), working, exact(window.price, PRICE_UNIT), article(29))
    working = f"{won} × {figure(window.price)} × 0.25"
    yield Step(msg("One slot's worth"), working, exact(window.worth, "元"), article(29))
    if window.called:
        mark, share = (plain(each * 100) for each in (window.rules.pass_ratio, window.rules.effective_share))
        rule = msg(
            "A slot passes at {mark}% of the call; {share}% of the called slots must pass", mark=mark, share=share
        )
        yield Step(msg("Outcome of the call"), rule, outcome(window), article(28))


@lru_cache(maxsize=200)
def _pool_section(window: Window, item: str, in_language: str) -> Section:
    """The same for every member, so it is kept; by language, since some of its words are translated already."""
    fields = (
        Field(msg("Quarter hour")),
        *(Field(label, 4) for label in (msg("Baseline (MW)"), msg("Load (MW)"))),
        Field(msg("Slots' worths"), 2, trim=True),
        Field(msg("Judgement")),
    )
    rows = [
        (
            slot_span(slot.slot, 1),
            slot.baseline_mw,
            slot.load_mw,
            window.multiple(item, slot),
            pool_verdict(window, slot),
        )
        for slot in window.slots
        if item == COMPENSATION or bool(slot.called_mw) == (item == ASSESSMENT)
    ]
    working = f"{figure(window.worths[item])} × {figure(window.worth)}"
    total = Step(msg("The market's amount, rounded"), working, in_yuan(window.pool_fen(item)), article(_ARTICLES[item]))
    by_slot = [Grid("", fields, rows)] if _rests_on_load(window, item) else []
    parts: list[Step | Grid | Words] = [*_award_steps(window), _POOL_RULES[item], *by_slot, total]
    return Section(msg("The combination as a whole: {window}", window=window.rules.name), parts)


def _member_grid(shares: Shares, row: int, item: str) -> Grid:
    labels = (msg("Baseline (kW)"), msg("Load (kW)"), msg("Its weight (kW)"), msg("All weights (kW)"))
    amount = msg("Called energy (MWh)") if item == COMPENSATION else msg("Its part (yuan)")
    fields = (Field(msg("Quarter hour")), *(Field(each, 2) for each in labels), Field(amount, 6))
    rows = [
        (slot_span(part.slot.slot, 1), part.baseline_kw, part.load_kw, *weights, part.parts[item])
        for part in shares.of_member(row)
        if (weights := shares.weights_kw(row, item, part.slot))
    ]
    return Grid("", fields, rows)


def _rests_on_load(window: Window, item: str) -> bool:
    """Pay for a window without a call does not."""
    return item != COMPENSATION or bool(window.called)


def _member_section(shares: Shares, row: int, item: str) -> Section:
    terms = shares.payees.terms[row]
    share = shares.committed.share(row)
    parts: list[Step | Grid | Words] = [share_step(shares.committed, row), _SPLIT_RULES[item]]
    if _rests_on_load(shares.window, item):
        parts += [grid] if (grid := _member_grid(shares, row, item)).rows else []
        if fitted := [slot.slot for slot in shares.window.slots if shares.fitted[row, slot.column]]:
            parts.append(
                msg("The load of {times} was missing, and is fitted on a straight line.", times=slots_text(fitted))
            )
    total = shares.total(row, item)
    amount = in_yuan(shares.members_fen[item][row])
    if terms and item == COMPENSATION:
        standby = f"{figure(shares.standby_mwh)} × {figure(share * 100)}%"
        called = figure(total - shares.standby_mwh * share)
        energy = msg("{called} called + {standby} on standby", called=called, standby=standby)
        parts += [
            Step(msg("Its paid energy"), energy, exact(total, "MWh"), OUR_RULE),
            member_price_step(terms, shares.window.price, unit_label(PRICE_UNIT)),
            Step(ITEMS[item], f"{figure(total, 9)} × {figure(shares.rate(item, terms))}", amount),
        ]
    elif terms:
        parts += [
            Step(msg("Charges attributed to it"), "", exact(total, "元"), OUR_RULE),
            Step(
                msg("Borne under its contract (θ)"), f"−{figure(total)} × {figure(terms.member_charge * 100)}%", amount
            ),
        ]
    return Section(msg("The account's share: {window}", window=shares.window.rules.name), parts)


def _baseline_section(month: Month, account: str, slots: Sequence[int]) -> Section:
    book = month.book
    row = month.book.row_of[account]
    published = [slot for slot in slots if book.published(month.month).known[row, slot]]
    parts: list[Step | Grid | Words] = []
    if published:
        parts.append(msg("The published baseline is used for {times}.", times=slots_text(published)))
    if ours := [slot for slot in slots if slot not in published]:
        own = book.own(month.month)
        days = sample_days(month.rules, month.month)
        rule = msg("Each quarter hour's mean from {first} to {last}", first=days[0], last=days[-1])
        parts.append(Step(msg("Monthly baseline"), rule, msg("{count} calendar days", count=len(days)), article(27)))
        called = [day for day in book.called_slots(month.month) if account in month.combinations.on(day).row_of]
        if called:
            listed = " ".join(f"{day:%m-%d}" for day in called)
            parts.append(msg("Called on {days}: there, that day's baseline stands in for the load.", days=listed))
        counts = (msg("Days in the mean"), msg("Of which called"))
        fields = (Field(msg("Quarter hour")), Field(msg("Baseline (kW)"), 4), *(Field(each, 0) for each in counts))
        rows = [(slot_span(s, 1), own.kw(row, s), int(own.samples[row, s]), int(own.borrowed[row, s])) for s in ours]
        parts.append(Grid("", fields, rows))
    return Section(msg("Where its baseline comes from"), parts)


def member(month: Month, day: AwardDay, account: str, item: str) -> Explanation:
    row = day.payees.combination.row_of[account]
    windows = [each for each in day.windows if each.window.worths[item]] or day.windows
    sections = [
        *provisional_section(day.lacking),
        *(_member_section(shares, row, item) for shares in windows),
        *(_pool_section(shares.window, item, language()) for shares in windows),
    ]
    if slots := [slot for each in windows if _rests_on_load(each.window, item) for slot in each.window.rules.slots]:
        sections.append(_baseline_section(month, account, slots))
    return Explanation(line_title(account, ITEMS[item], day.day), day.member_fen(row, item), sections)


def operator(month: Month, day: AwardDay, item: str) -> Explanation:
    pool = day.pool_fen(item)
    members = day.members_fen(item).tolist()
    sections = [
        *provisional_section(day.lacking),
        *(_pool_section(each.window, item, language()) for each in day.windows if each.window.worths[item]),
        operator_section(month.source, pool, day.payees.combination.accounts, members),
    ]
    return Explanation(line_title(msg("Operator"), ITEMS[item], day.day), pool - sum(members), sections)
