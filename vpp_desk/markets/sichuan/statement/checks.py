"""A member's amounts again, as spreadsheet formulas over their inputs, for whoever wants to check them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from vpp_desk.core.grids import Field, Grid
from vpp_desk.core.i18n import msg
from vpp_desk.core.money import plain, yuan
from vpp_desk.markets.interface.settlement import CheckBlock, round_formula
from vpp_desk.markets.sichuan import words as f
from vpp_desk.markets.sichuan.pay.account_hour import AccountHour, hours_of_account
from vpp_desk.markets.sichuan.pay.day import DayAhead
from vpp_desk.markets.sichuan.pay.month import Month
from vpp_desk.markets.sichuan.pay.rates import Rates
from vpp_desk.markets.sichuan.words import hour_span

Formulas = dict[str, tuple[Field, str]]


def _block(title: Any, inputs: dict[str, Field], rows: list[list[Any]], formulas: Formulas) -> CheckBlock:
    """Formulas name their cells here, which keeps them readable; the block numbers them."""
    cells = {name: f"{{{index}}}" for index, name in enumerate((*inputs, *formulas))}
    numbered = [(field, formula.format_map(cells)) for field, formula in formulas.values()]
    return CheckBlock(Grid(title, list(inputs.values()), rows), numbered)


def check_blocks(worked: Month, accounts: Sequence[str]) -> list[CheckBlock]:
    days = [settled for day, settled in worked.days.items() if day not in worked.unsettled_days]
    blocks = (
        *_hour_blocks(days, accounts),
        _shared_assessments(days, accounts),
        _direct_assessments(days, accounts),
        _emergency(worked, accounts),
        _reserve(worked, accounts),
    )
    return [block for block in blocks if block.inputs.rows]


_WHEN = {"account": f.ACCOUNT, "day": f.DAY, "hour": f.HOUR}
_HOUR_INPUTS = {
    **_WHEN,
    "award": f.AWARD,
    "base": f.BASELINE_AVERAGE,
    "ceiling": f.BASELINE_MAXIMUM,
    "actual": f.ACTUAL_AVERAGE,
    "peak": f.ACTUAL_MAXIMUM,
    "entered": f.power(msg("The exchange's response")),
    "certified": f.power(msg("Certified metering deviation")),
    "public": Field(msg("Public account (1 = yes)"), 0),
    "cancelled": Field(msg("Gap cancelled (1 = yes)"), 0),
    "p": f.CLEARING_PRICE,
    "floor": f.energy_price(msg("Floor or fixed price")),
    "alpha": f.GAIN_SHARE,
}


def _hour_blocks(days: Sequence[DayAhead], accounts: Sequence[str]) -> Iterator[CheckBlock]:
    """One block, unless the rates changed within the month."""
    rows: dict[Rates, list[list[Any]]] = defaultdict(list)
    for settled in days:
        rows[settled.rates] += [_hour_inputs(a, each) for a in accounts for each in hours_of_account(settled, a)]
    for rates, listed in rows.items():
        listed.sort(key=lambda row: row[:3])
        yield _block(msg("Day-ahead response by hour"), _HOUR_INPUTS, listed, _hour_formulas(rates))


def _hour_inputs(account: str, each: AccountHour) -> list[Any]:
    terms = each.terms
    event = each.event
    floor = terms.price if terms and terms.package != "direct" else None
    gain_pct = terms.member_gain * 100 if terms and terms.package == "floor_share" else 0
    return [
        account,
        each.settled.day,
        hour_span(each.hour),
        each.award_kw,
        *each.baseline_kw,
        *each.actual_kw,
        each.exchange_response_kw,
        each.certified_kw,
        int(each.public),
        int(bool(event and event.cancelled)),
        each.price,
        floor,
        gain_pct,
    ]


def _hour_formulas(rates: Rates) -> Formulas:
    limit = f"{plain(rates.full_pay_limit)}*{{award}}"
    pass_mark = f"{plain(rates.pass_mark)}*{{award}}"
    over = f"MAX({{r}}-{limit},0)"
    assessed = f"IF({{public}}+{{cancelled}}>0,0,MAX({pass_mark}-{{e}}-{{certified}},0))"
    excess = f"{{valid}}*{{public}}*MAX({{r}}-{limit}-{{certified}},0)"
    return {
        "r": (f.RESPONSE, "IF(ISNUMBER({entered}),{entered},{base}-{actual})"),
        "valid": (
            Field(msg("Valid (1 = yes)"), 0),
            "IF(ROUND({r},8)<=0,0,IF(ISNUMBER({entered}),1,IF(ROUND({peak}-{ceiling},8)<=0,1,0)))",
        ),
        "e": (f.EFFECTIVE, f"{{valid}}*(MIN({{r}},{limit})+(1-{{public}})*{plain(rates.over_delivery_rate)}*{over})"),
        "price": (f.MEMBER_PRICE, "IF(ISNUMBER({floor}),{floor}+MAX({p}-{floor},0)*{alpha}/100,{p})"),
        "pre": (f.PRE_ASSESSMENT, round_formula(f"{assessed}*{plain(rates.assessment_multiple)}*{{p}}")),
        "fee": (f.FEE, round_formula("{e}*{price}")),
        "excess": (f.EXCESS_CHARGE, "-" + round_formula(f"{excess}*{plain(rates.excess_multiple)}*{{p}}")),
        "amount": (f.AMOUNT, "{fee}+{excess}"),
    }


def _shared_assessments(days: Sequence[DayAhead], accounts: Sequence[str]) -> CheckBlock:
    rows = [
        [
            account,
            settled.day,
            hour_span(sharing.event.hour) if sharing.event else msg("Whole day"),
            yuan(int(sharing.pre_fen[index])),
            yuan(sharing.all_pre_fen),
            yuan(sharing.pool_fen),
            terms.member_charge * 100,
        ]
        for account in accounts
        for settled in days
        if (index := settled.awards.position.get(account)) is not None and (terms := settled.terms[index])
        for sharing in settled.sharings
        if sharing.pre_fen[index]
    ]
    inputs = {
        **_WHEN,
        "own": f.PRE_ASSESSMENT,
        "all": f.ALL_PRE_ASSESSMENTS,
        "pool": f.POOL_ASSESSMENT,
        "theta": f.CHARGE_SHARE,
    }
    formulas = {"amount": (f.ASSESSMENT, "-" + round_formula("{pool}*{own}/{all}*{theta}/100"))}
    return _block(msg("Share of the pool's assessment"), inputs, rows, formulas)


def _direct_assessments(days: Sequence[DayAhead], accounts: Sequence[str]) -> CheckBlock:
    rows = [
        [account, settled.day, hour_span(each.hour), yuan(each.pre_fen)]
        for account in accounts
        for settled in days
        for each in hours_of_account(settled, account)
        if settled.direct[each.row] and each.pre_fen
    ]
    formulas = {"amount": (f.ASSESSMENT, "-{own}")}
    return _block(msg("Assessment of a direct account"), {**_WHEN, "own": f.PRE_ASSESSMENT}, rows, formulas)


def _emergency(worked: Month, accounts: Sequence[str]) -> CheckBlock:
    rows = [
        [account, call.day, hour_span(call.hour), call.confirmed_kw, call.clearing_price, call.price_share * 100]
        for account in accounts
        for call in worked.calls.get(account, ())
        if worked.is_final(call)
    ]
    inputs = {**_WHEN, "e": f.CONFIRMED, "p": f.CLEARING_PRICE, "share": f.share(msg("Emergency price's share"))}
    formulas = {"amount": (f.EMERGENCY_FEE, round_formula("{e}*{p}*{share}/100"))}
    return _block(msg("Emergency response"), inputs, rows, formulas)


def _reserve(worked: Month, accounts: Sequence[str]) -> CheckBlock:
    rows = [
        [
            account,
            each.month,
            each.capacity_kw,
            each.price,
            each.mean_bid_kw,
            each.assessment_multiple if each.is_assessed else 0,
            *(share * 100 for share in each.shares),
        ]
        for account in accounts
        if (each := worked.reserve.get(account)) and not each.is_void
    ]
    inputs = {
        "account": f.ACCOUNT,
        "month": f.MONTH,
        "c": f.RESERVE,
        "q": f.RESERVE_PRICE,
        "bid": f.MEAN_BID,
        "multiple": Field(msg("Assessment multiple (0 = not assessed)"), 6, trim=True),
        "gamma": f.RESERVE_SHARE,
        "lambda": f.RESERVE_CHARGE_SHARE,
    }
    formulas = {
        "revenue": (f.MARKET_REVENUE, round_formula("IF(ISNUMBER({bid}),MIN({c},{bid}),{c})*{q}")),
        "charge": (f.MARKET_ASSESSMENT, "-" + round_formula("{c}*{multiple}*{q}")),
        "fee": (f.RESERVE_FEE, round_formula("{revenue}*(1-{gamma}/100)")),
        "borne": (f.RESERVE_ASSESSMENT, round_formula("{charge}*(1-{lambda}/100)")),
        "amount": (f.AMOUNT, "{fee}+{borne}"),
    }
    return _block(msg("Monthly reserve"), inputs, rows, formulas)
