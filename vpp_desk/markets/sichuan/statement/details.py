"""The detail sheets of a member's statement and of the operator's workbook. Charges are negative, as in the ledger."""

from collections.abc import Iterator, Sequence
from typing import Any

from vpp_desk.core.grids import Field, Grid
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.money import plain, yuan
from vpp_desk.markets.common.arrays import total
from vpp_desk.markets.sichuan import words as f
from vpp_desk.markets.sichuan.pay.account_hour import AccountHour, hours_of_account
from vpp_desk.markets.sichuan.pay.emergency import Call
from vpp_desk.markets.sichuan.pay.month import Month
from vpp_desk.markets.sichuan.pay.reserve import Holding
from vpp_desk.markets.sichuan.review.intervals import call_verdict
from vpp_desk.markets.sichuan.words import hour_span

_HOUR_FIELDS = (
    f.ACCOUNT,
    f.DAY,
    f.HOUR,
    f.AWARD,
    f.BASELINE_AVERAGE,
    f.BASELINE_MAXIMUM,
    f.ACTUAL_AVERAGE,
    f.ACTUAL_MAXIMUM,
    f.RESPONSE,
    f.EFFECTIVE,
    f.CLEARING_PRICE,
    f.MEMBER_PRICE,
    f.FEE,
    f.EXCESS_CHARGE,
    f.PRE_ASSESSMENT,
    f.REMARK,
)
_CALL_FIELDS = (f.ACCOUNT, f.DAY, f.HOUR, f.CALLED, f.CONFIRMED, f.EMERGENCY_PRICE, f.EMERGENCY_FEE, f.REMARK)
_RESERVE_FIELDS = (
    f.ACCOUNT,
    f.RESERVE,
    f.RESERVE_PRICE,
    f.MEAN_BID,
    f.ACTUAL_RESERVE,
    Field(msg("Days without a bid"), 0),
    f.MARKET_REVENUE,
    f.MARKET_ASSESSMENT,
    f.RESERVE_SHARE,
    f.RESERVE_CHARGE_SHARE,
    f.RESERVE_FEE,
    f.RESERVE_ASSESSMENT,
    f.REMARK,
)
_POOL_FIELDS = (
    f.DAY,
    f.HOUR,
    f.AREA,
    Field(msg("Accounts in the pool"), 0),
    f.CLEARING_PRICE,
    f.AWARD,
    f.EFFECTIVE,
    f.EXCUSED,
    f.ASSESSED,
    f.money(msg("The pool's response fee")),
    f.money(msg("Members' response fees")),
    f.ALL_PRE_ASSESSMENTS,
    f.POOL_ASSESSMENT,
)


def member_details(worked: Month, accounts: Sequence[str]) -> list[Grid]:
    hours = [
        _hour_row(account, each, day not in worked.unsettled_days)
        for account in accounts
        for day, settled in worked.days.items()
        for each in hours_of_account(settled, account)
    ]
    calls = [_call_row(worked, call) for account in accounts for call in worked.calls.get(account, ())]
    grids = (
        Grid(msg("Day-ahead response by hour"), _HOUR_FIELDS, hours),
        Grid(msg("Emergency response"), _CALL_FIELDS, calls),
        _reserve_grid([worked.reserve[account] for account in accounts if account in worked.reserve]),
    )
    return [grid for grid in grids if grid.rows]


def _not_settled(remark: Words) -> Words:
    return msg("Day not settled. {remark}", remark=remark)


def _hour_row(account: str, each: AccountHour, is_settled: bool) -> list[Any]:
    remark = each.verdict()
    if each.exchange_response_kw is not None and each.valid:
        remark = msg("{verdict} (the exchange's figure)", verdict=remark)
    elif any(each.published):
        average, maximum = ("—" if value is None else plain(value, 2) for value in each.own_baseline_kw)
        remark = msg(
            "{verdict} (published baseline; ours has average {average}, maximum {maximum})",
            verdict=remark,
            average=average,
            maximum=maximum,
        )
    amounts = [yuan(each.fee_fen), yuan(-each.excess_fen), yuan(each.pre_fen)] if is_settled else [None] * 3
    return [
        account,
        each.settled.day,
        hour_span(each.hour),
        each.award_kw,
        *each.baseline_kw,
        *each.actual_kw,
        each.response_kw,
        each.effective_kw,
        each.price,
        each.member_price,
        *amounts,
        remark if is_settled else _not_settled(remark),
    ]


def _call_row(worked: Month, call: Call) -> list[Any]:
    remark = call_verdict(call) if call.is_confirmed else msg("Paid once the confirmation is signed")
    return [
        call.account,
        call.day,
        hour_span(call.hour),
        call.called_kw,
        call.confirmed_kw,
        call.price,
        yuan(call.fee_fen) if worked.is_final(call) else None,
        _not_settled(remark) if call.day in worked.unsettled_days else remark,
    ]


def _reserve_grid(held: Sequence[Holding]) -> Grid:
    rows = [
        [
            each.account.account,
            each.capacity_kw,
            each.price,
            each.mean_bid_kw,
            each.actual_kw,
            len(each.missed_days),
            yuan(each.revenue_fen),
            yuan(-each.assessment_fen),
            *(share * 100 for share in each.shares),
            yuan(each.member_fee_fen),
            yuan(-each.member_assessment_fen),
            msg("Closed or transferred: no revenue and no assessment") if each.is_void else "",
        ]
        for each in held
    ]
    return Grid(msg("Monthly reserve"), _RESERVE_FIELDS, rows)


def _pool_rows(worked: Month) -> Iterator[list[Any]]:
    for day, settled in worked.days.items():
        for pool in () if day in worked.unsettled_days else settled.pool:
            yield [
                day,
                hour_span(pool.event.hour),
                pool.event.area,
                len(pool.rows),
                pool.event.price,
                pool.award_kw,
                pool.effective_kw,
                pool.excused_kw,
                pool.assessed_kw,
                yuan(pool.fee_fen),
                yuan(total(settled.fee_fen[pool.rows])),
                yuan(total(settled.pre_fen[pool.rows])),
                yuan(pool.assessment_fen),
            ]


def operator_details(worked: Month) -> list[Grid]:
    grids = (
        Grid(msg("The pool by event"), _POOL_FIELDS, list(_pool_rows(worked))),
        _reserve_grid(list(worked.reserve.values())),
    )
    return [grid for grid in grids if grid.rows]
