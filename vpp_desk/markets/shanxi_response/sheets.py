"""The tables of a statement: detail by quarter hour, the check sheet, and the operator's view of the pool."""

from collections.abc import Iterator, Sequence

from vpp_desk.core.clock import slot_span
from vpp_desk.core.grids import Field, Grid
from vpp_desk.core.i18n import msg
from vpp_desk.core.money import yuan
from vpp_desk.core.parties import Terms
from vpp_desk.markets.common.combinations import gain
from vpp_desk.markets.common.statement import member_price_formula
from vpp_desk.markets.interface.settlement import CheckBlock, round_formula
from vpp_desk.markets.shanxi_response.month import AwardDay
from vpp_desk.markets.shanxi_response.review import member_verdict, outcome, pool_verdict
from vpp_desk.markets.shanxi_response.shares import Shares
from vpp_desk.markets.shanxi_response.terms import ASSESSMENT, CLAWBACK, COMPENSATION, DIRECTION, ITEMS
from vpp_desk.markets.shanxi_response.window import Window

_ACCOUNT = Field(msg("Account"))
_DAY = Field(msg("Day"))
_DIRECTION = Field(msg("Direction"))
_SLOT = Field(msg("Quarter hour"))
_JUDGEMENT = Field(msg("Judgement"))
_PRICE = Field(msg("Weighted price (yuan/MWh)"), 4)
_MEMBER_PRICE = Field(msg("Member's price (yuan/MWh)"), 4)
_ENERGY = Field(msg("Paid energy (MWh)"), 6)
_PARTS = (Field(msg("Assessment attributed (yuan)"), 4), Field(msg("Clawback attributed (yuan)"), 4))
_AMOUNTS = [Field(msg("{item} (yuan)", item=name), 2) for name in ITEMS.values()]


def _taking_part(days: Sequence[AwardDay], accounts: Sequence[str]) -> Iterator[tuple[str, Shares, int, Terms]]:
    for account, day in ((account, day) for account in accounts for day in days):
        if (row := day.row_of(account)) is not None and (terms := day.payees.terms[row]):
            yield from ((account, shares, row, terms) for shares in day.windows)


def details(days: Sequence[AwardDay], accounts: Sequence[str]) -> list[Grid]:
    by_window = []
    by_slot = []
    for account, shares, row, terms in _taking_part(days, accounts):
        window = shares.window
        parts = shares.of_member(row)
        share = shares.committed.share(row)
        day = window.rules.day
        direction = DIRECTION.shown(window.rules.direction)
        by_window.append(
            (
                account,
                day,
                window.rules.name,
                window.won_mw * share * 1000,
                window.price,
                shares.rate(COMPENSATION, terms),
                shares.total(row, COMPENSATION),
                *(yuan(shares.members_fen[item][row]) for item in ITEMS),
                outcome(window),
            )
        )
        for part in parts:
            slot = part.slot
            verdict = member_verdict(shares, row, part)[1]
            if shares.fitted[row, slot.column]:
                verdict = msg("{verdict} (load fitted)", verdict=verdict)
            by_slot.append(
                (
                    account,
                    day,
                    direction,
                    slot_span(slot.slot, 1),
                    part.baseline_kw,
                    part.load_kw,
                    share * slot.called_mw * 1000 if slot.called_mw else None,
                    *map(part.quantity, ITEMS),
                    verdict,
                )
            )
    award = Field(msg("Its part of the award (kW)"), 2)
    result = Field(msg("The combination's outcome"))
    window_fields = (
        _ACCOUNT,
        _DAY,
        Field(msg("Trading window")),
        award,
        _PRICE,
        _MEMBER_PRICE,
        _ENERGY,
        *_AMOUNTS,
        result,
    )
    powers = (Field(label, 2) for label in (msg("Baseline (kW)"), msg("Load (kW)"), msg("Its part of the call (kW)")))
    slot_fields = (_ACCOUNT, _DAY, _DIRECTION, _SLOT, *powers, _ENERGY, *_PARTS, _JUDGEMENT)
    grids = [
        Grid(msg("Detail by window"), window_fields, by_window),
        Grid(msg("Detail by quarter hour"), slot_fields, by_slot),
    ]
    return grids if by_window else []


def checks(days: Sequence[AwardDay], accounts: Sequence[str]) -> list[CheckBlock]:
    """A row for each window, which is where a member's amounts are rounded."""
    rows = []
    for account, shares, row, terms in _taking_part(days, accounts):
        rules = shares.window.rules
        rows.append(
            (
                account,
                rules.day,
                DIRECTION.shown(rules.direction),
                shares.total(row, COMPENSATION),
                shares.window.price,
                terms.price,
                gain(terms) * 100,
                shares.total(row, ASSESSMENT),
                shares.total(row, CLAWBACK),
                terms.member_charge * 100,
            )
        )
    floor = Field(msg("Floor or fixed price (yuan/MWh)"), 6, trim=True)
    fields = (_ACCOUNT, _DAY, _DIRECTION, _ENERGY, _PRICE, floor, Field("α (%)", 2), *_PARTS, Field("θ (%)", 2))
    amounts = (round_formula("{3}*{10}"), "-" + round_formula("{7}*{9}/100"), "-" + round_formula("{8}*{9}/100"))
    formulas = (
        (_MEMBER_PRICE, member_price_formula(floor=5, gain_pct=6, market=4)),
        *zip(_AMOUNTS, amounts, strict=True),
        (Field(msg("Amount (yuan)"), 2), round_formula("{11}+{12}+{13}")),
    )
    return [CheckBlock(Grid(msg("Power response"), fields, rows), formulas)] if rows else []


def pool_by_window(windows: Sequence[Window]) -> Grid:
    won = Field(msg("Won (MW)"), 3)
    fields = (_DAY, Field(msg("Trading window")), won, _PRICE, *_AMOUNTS, Field(msg("Outcome of the call")))
    rows = [
        (
            each.rules.day,
            each.rules.name,
            each.won_mw,
            each.price,
            *(yuan(each.pool_fen(i)) for i in ITEMS),
            outcome(each),
        )
        for each in windows
    ]
    return Grid(msg("The pool by window"), fields, rows)


def pool_by_slot(windows: Sequence[Window]) -> Grid:
    powers = (Field(label, 4) for label in (msg("Baseline (MW)"), msg("Load (MW)"), msg("Called (MW)")))
    unrounded = (Field(each.label, 4) for each in _AMOUNTS)
    rows = [
        (
            each.rules.day,
            DIRECTION.shown(each.rules.direction),
            slot_span(slot.slot, 1),
            slot.baseline_mw,
            slot.load_mw,
            slot.called_mw or None,
            *(each.multiple(item, slot) * each.worth for item in ITEMS),
            pool_verdict(each, slot),
        )
        for each in windows
        for slot in each.slots
    ]
    return Grid(msg("The pool by quarter hour"), (_DAY, _DIRECTION, _SLOT, *powers, *unrounded, _JUDGEMENT), rows)
