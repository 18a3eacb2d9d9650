"""Checks, words and explanations common to the markets that judge the operator as one unit."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from fractions import Fraction

import numpy as np

from vpp_desk.core.clock import SLOTS
from vpp_desk.core.columns import DAY, Column, unit_label
from vpp_desk.core.explanations import Section, Step, figure
from vpp_desk.core.findings import Finding, error, warning
from vpp_desk.core.grids import Field, Grid
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.ledger import Unsettled
from vpp_desk.core.money import Exact, plain, round_div, show_fen, yuan
from vpp_desk.core.portfolio_tables import ACCOUNTS, COMBINATIONS, CONTRACTS
from vpp_desk.core.source import MemorySource, Source
from vpp_desk.markets.combinations import Commitments
from vpp_desk.markets.event_days import in_yuan, quantity
from vpp_desk.markets.market import Sketch

OUR_RULE = msg("VPP Desk's own rule")
PACKAGES = ("floor_share", "fixed")
PARTY = Column("party", "分摊主体", "Party", required=True, synonyms=("名称", "主体"))
RULES_DAY = replace(DAY, required=False, note=msg("For the rule parameters; today's if blank"))
PAYER = msg("The market settles with the operator as one unit, and the operator pays the member under their contract.")


def contract_columns(price_unit: str, *shares: str) -> tuple[Column, ...]:
    terms = CONTRACTS.by_id
    return (
        replace(terms["package"], choices=tuple(each for each in terms["package"].choices if each.id in PACKAGES)),
        replace(terms["price"], chinese="保底或固定价格", english="Floor or fixed price", unit=price_unit),
        *(terms[name] for name in shares),
    )


def cap_error(price: Decimal | None, cap: Fraction, row: int, column: str) -> list[Finding]:
    if price is None or price <= cap:
        return []
    cause = msg("{price} is above the market's cap of {cap}", price=plain(price), cap=plain(cap))
    return [error("price-above-cap", cause, row, column)]


def article(number: int) -> Words:
    return msg("Article {number}", number=number)


def in_mw(value: Exact) -> str:
    return quantity(value, "MW")


def exact(value: Exact, unit: str) -> str:
    """A figure that has not been rounded, for a step."""
    return f"{figure(value)} {unit_label(unit)}"


def share_step(committed: Commitments, row: int) -> Step:
    working = f"{figure(committed.kw(row))} kW ÷ {figure(committed.total_mw * 1000)} kW"
    return Step(msg("Its part of the committed capacity"), working, f"{figure(committed.share(row) * 100)}%", OUR_RULE)


def operator_section(source: Source, pool_fen: int, accounts: Sequence[str], members_fen: Sequence[int]) -> Section:
    """The operator's line as the rest of the pool's amount."""
    paid = sum(members_fen)
    rows = [
        (account, source.accounts[account].member, yuan(amount))
        for account, amount in zip(accounts, members_fen, strict=True)
        if amount
    ]
    fields = (Field(msg("Account")), Field(msg("Member")), Field(msg("Amount (yuan)"), 2))
    working = f"{show_fen(pool_fen)} − ({show_fen(paid)})"
    rest = Step(msg("The market's amount less the members'"), working, in_yuan(pool_fen - paid))
    return Section(msg("What is left to the operator"), [rest, Grid(msg("The members' lines"), fields, rows)])


def member_price_formula(floor: int, gain_pct: int, market: int) -> str:
    """For a check sheet whose row has these cells. α is written as 0 under a fixed price."""
    return f"{{{floor}}}+MAX({{{market}}}-{{{floor}}},0)*{{{gain_pct}}}/100"


def provisional_section(causes: Sequence[Unsettled]) -> list[Section]:
    """It names no cause, since a cause may be another member's."""
    note = msg("This day is not settled. The amount counts only what can be worked out so far.")
    return [Section(msg("A provisional amount"), [note])] if causes else []


def sketch_members(market: str, members: Sequence[Sketch], day: date) -> MemorySource:
    """A what-if's members as a combination in which each has committed its award."""
    source, period = MemorySource(), {"market": market, "start": day, "end": day}
    for each in members:
        source.add(ACCOUNTS, {"account": each.account, "member": each.account, "category": "industrial"})
        source.add(CONTRACTS, {**each.terms, **period, "account": each.account})
        source.add(COMBINATIONS, {**period, "account": each.account, "committed_kw": each.award_kw})
    return source


def drawn(values: Mapping[int, Fraction]) -> np.ndarray:
    """A curve for a chart, with a gap in every other slot."""
    return np.array([float(values.get(slot, np.nan)) for slot in range(SLOTS)])


def line_title(party: Words, item: Words, day: date) -> Words:
    return msg("{party}: {item}, {day}", party=party, item=item, day=day)


def in_listing(listing: str, findings: Iterable[Finding]) -> list[Finding]:
    return [replace(finding, sheet=listing) for finding in findings]


def below_break_even(price: Exact, even: Fraction | None, row: int, column: str) -> list[Finding]:
    if even is None or price >= even:
        return []
    cause = msg("Below {even}, the members' contracts cost more than the market pays", even=plain(even, 2))
    return [warning("below-break-even", cause, row, column)]


def part_kw(committed: Commitments, whole_mw: Exact) -> list[str]:
    """Each account's part of a capacity, for a notice."""
    above, below = (Fraction(whole_mw) * 1000 / (committed.total or 1)).as_integer_ratio()
    return [f"{round_div(weight * above, below):,}" for weight in committed.weights]
