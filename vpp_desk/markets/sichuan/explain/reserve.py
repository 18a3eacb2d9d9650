"""The monthly reserve's lines (§8.1)."""

from collections.abc import Iterator

from vpp_desk.core.columns import unit_label
from vpp_desk.core.explanations import Section, Step, figure
from vpp_desk.core.grids import Field, Grid
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.money import show_fen, yuan
from vpp_desk.markets.common.formatting import in_yuan, kw, percent
from vpp_desk.markets.sichuan import words as f
from vpp_desk.markets.sichuan.explain.words import Explained
from vpp_desk.markets.sichuan.pay.month import Month
from vpp_desk.markets.sichuan.pay.reserve import Holding, counted_hours
from vpp_desk.markets.sichuan.words import RESERVE_PRICE_UNIT, article, hour_span

_CAPACITY = article("8.1.1")
_MONEY = article("8.1.2")


def member(worked: Month, account: str, item: str) -> Explained:
    held = worked.reserve[account]
    if item == "reserve_fee":
        amount_fen = held.member_fee_fen
        steps = list(_revenue_steps(held))
    else:
        amount_fen = -held.member_assessment_fen
        steps = list(_assessment_steps(held))
    return amount_fen, [
        Section(msg("The amount"), [*steps, _whose(held)]),
        Section(msg("Awarded reserve"), list(_capacity(held))),
        Section(msg("Day-ahead bids in the launched hours"), list(_bids(held))),
    ]


def _revenue_steps(held: Holding) -> Iterator[Step]:
    working: Words = msg("No day-ahead response was launched for it, so all of the award counts")
    if held.mean_bid_kw is not None:
        working = f"min({figure(held.capacity_kw)}, {figure(held.mean_bid_kw)})"
    yield Step(msg("Actual reserve"), working, kw(held.actual_kw), _CAPACITY)
    working = f"{figure(held.actual_kw)} × {figure(held.price)}"
    yield Step(msg("Revenue before sharing"), working, in_yuan(held.revenue_fen), _MONEY)
    working = f"{show_fen(held.revenue_fen)} × (1 − {percent(held.shares[0])})"
    yield Step(f.ITEMS["reserve_fee"], working, in_yuan(held.member_fee_fen), _MONEY)


def _assessment_steps(held: Holding) -> Iterator[Step]:
    yield Step(msg("Days without a bid"), ", ".join(map(str, held.missed_days)), str(len(held.missed_days)), _MONEY)
    working = f"{figure(held.capacity_kw)} × {figure(held.assessment_multiple)} × {figure(held.price)}"
    yield Step(msg("Assessment before sharing"), working, in_yuan(held.assessment_fen), _MONEY)
    working = f"−{show_fen(held.assessment_fen)} × (1 − {percent(held.shares[1])})"
    yield Step(f.ITEMS["reserve_assessment"], working, in_yuan(-held.member_assessment_fen), _MONEY)


def _whose(held: Holding) -> Words:
    if held.terms is None:
        return msg("No contract was in force on the first of the month, so the operator has no share.")
    if held.terms.package == "direct" or not held.operator_shares:
        return msg("The operator has no share in the reserve of a direct account, nor has a retailer in any.")
    return msg(
        "Under the contract in force on the first of the month, the operator keeps {gamma} of the revenue (γ) "
        "and bears {charge} of the assessment (λ).",
        gamma=percent(held.shares[0]),
        charge=percent(held.shares[1]),
    )


def _capacity(held: Holding) -> Iterator[Step | Grid]:
    counted = counted_hours(held.won)
    dropped = msg("Dropped as the smallest or the largest")
    rows = [[hour_span(each[0]), *each[1:], msg("Used") if each in counted else dropped] for each in held.won]
    yield Grid(msg("Reserve by hour"), (f.HOUR, f.RESERVE, f.RESERVE_PRICE, Field(msg("Used or not"))), rows)
    all_kw = " + ".join(figure(won_kw) for _, won_kw, _ in counted)
    yield Step(msg("Awarded reserve"), f"({all_kw}) ÷ {len(counted)}", kw(held.capacity_kw), _CAPACITY)
    weighted = " + ".join(f"{figure(won_kw)} × {figure(price)}" for _, won_kw, price in counted)
    result = f"{figure(held.price)} {unit_label(RESERVE_PRICE_UNIT)}"
    yield Step(msg("Price weighted by capacity"), f"({weighted}) ÷ ({all_kw})", result, _CAPACITY)


def _bids(held: Holding) -> Iterator[Step | Grid | Words]:
    if not held.launched:
        yield msg("No day-ahead response was launched for it, so all of the award counts")
        return

    def use(when: tuple) -> Words:
        if when in held.bids_kw:
            return msg("Used")
        return msg("No bid: counts as 0") if when in held.averaged else msg("No bid: left out of the mean")

    rows = [[when[0], hour_span(when[1]), held.bids_kw.get(when), use(when)] for when in held.launched]
    yield Grid(msg("Launched hours"), (f.DAY, f.HOUR, f.power(msg("Day-ahead bid")), Field(msg("Used or not"))), rows)
    if held.mean_bid_kw is not None:
        working = f"{figure(sum(held.bids_kw.values()))} ÷ {len(held.averaged)}"
        yield Step(msg("Mean day-ahead bid"), working, kw(held.mean_bid_kw), _CAPACITY)


def operator(worked: Month, item: str) -> Explained:
    if item == "reserve_fee":
        parts = [(a, held.revenue_fen, held.shares[0], held.member_fee_fen) for a, held in worked.reserve.items()]
        fields = (f.MARKET_REVENUE, f.RESERVE_SHARE)
    else:
        parts = [
            (a, -held.assessment_fen, held.shares[1], -held.member_assessment_fen) for a, held in worked.reserve.items()
        ]
        fields = (f.MARKET_ASSESSMENT, f.RESERVE_CHARGE_SHARE)
    market_fen = sum(part[1] for part in parts)
    members_fen = sum(part[3] for part in parts)
    rest = f"{show_fen(market_fen)} − ({show_fen(members_fen)})"
    steps = [
        Step(msg("Market total"), "", in_yuan(market_fen), _MONEY),
        Step(msg("Members"), "", in_yuan(members_fen), _MONEY),
        Step(msg("The operator has the rest"), rest, in_yuan(market_fen - members_fen), _MONEY),
    ]
    rows = [[a, yuan(whole), share * 100, yuan(own), yuan(whole - own)] for a, whole, share, own in parts if whole]
    grid = Grid(f.ITEMS[item], (f.ACCOUNT, *fields, f.money(msg("Members")), f.money(msg("Operator"))), rows)
    return market_fen - members_fen, [Section(msg("The amount"), steps), Section(msg("Figures used"), [grid])]
