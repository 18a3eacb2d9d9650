"""Who delivered and what falling short cost, by hour and by day."""

from datetime import date
from fractions import Fraction

import numpy as np

from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.money import apportion, fen, round_div_array, scaled
from vpp_desk.markets.common.arrays import total
from vpp_desk.markets.interface.settlement import Interval, Performance
from vpp_desk.markets.sichuan.pay.account_hour import hours_of_account, roughly
from vpp_desk.markets.sichuan.pay.day import DayAhead, PoolEvent
from vpp_desk.markets.sichuan.pay.emergency import Call
from vpp_desk.markets.sichuan.pay.month import Month


def _lost_before_assessment_fen(settled: DayAhead) -> np.ndarray:
    return settled.at_member_price(np.maximum(settled.award - settled.effective, 0)) + settled.excess_fen


def performance(worked: Month) -> list[Performance]:
    found = {(day, each.account): each for day, settled in worked.days.items() for each in _day_ahead(settled)}
    for day, calls in worked.called.items():
        for call in calls:
            earlier = found.get((day, call.account)) or Performance(call.account, day, 0, 0, 0, 0, 0, 0)
            found[day, call.account] = _with_call(earlier, call)
    return [found[key] for key in sorted(found)]


def _day_ahead(settled: DayAhead) -> list[Performance]:
    def watt_hours(power: np.ndarray) -> list[int]:
        return round_div_array(settled.by_account(power.astype(object)), settled.per_kw // 1000).tolist()

    measures = settled.measures
    count = settled.by_account
    columns = (
        settled.awards.accounts,
        (count(~measures.known) == 0).tolist(),
        watt_hours(settled.award),
        watt_hours(settled.effective),
        watt_hours(settled.shortfall),
        count(np.ones(len(settled.awards), dtype=np.int64)).tolist(),
        count(measures.valid).tolist(),
        (count(_lost_before_assessment_fen(settled)) + settled.assessments_fen()).tolist(),
    )
    return [
        Performance(account, settled.day, awarded, given if known else None, short if known else None, *rest)
        for account, known, awarded, given, short, *rest in zip(*columns, strict=True)
    ]


def _with_call(earlier: Performance, call: Call) -> Performance:
    """A call is never assessed, so it adds no shortfall."""
    counted = call.counted_kw
    delivered = earlier.delivered_wh
    return earlier._replace(
        awarded_wh=earlier.awarded_wh + scaled(call.called_kw, 3),
        delivered_wh=None if counted is None or delivered is None else delivered + scaled(counted, 3),
        shortfall_wh=None if counted is None else earlier.shortfall_wh,
        intervals=earlier.intervals + 1,
        valid_intervals=earlier.valid_intervals + bool(counted),
        lost_fen=earlier.lost_fen + _call_lost_fen(call),
    )


def _call_lost_fen(call: Call) -> int:
    return 0 if call.counted_kw is None else fen(max(call.called_kw - call.counted_kw, Fraction(0)) * call.price)


def call_verdict(call: Call) -> Words:
    if call.is_confirmed:
        return msg("Emergency call, confirmed")
    if call.counted_kw is None:
        return msg("Emergency call, not confirmed; too little load for an estimate")
    return msg("Emergency call, not confirmed; estimated from the load")


def account_intervals(worked: Month, day: date, account: str) -> list[Interval]:
    found = [_call_interval(call) for call in worked.calls_on(day, account)]
    if hours := hours_of_account(worked.days.get(day), account):
        settled = hours[0].settled
        assessment_fen = int(settled.assessments_fen()[settled.awards.position[account]])
        shares = apportion(assessment_fen, [each.pre_fen for each in hours]) if assessment_fen else [0] * len(hours)
        lost_fen = _lost_before_assessment_fen(settled)
        found += [
            Interval(
                4 * each.hour,
                4,
                each.award_kw,
                each.baseline_kw[0],
                each.actual_kw[0],
                each.effective_kw,
                each.valid,
                each.price,
                each.member_price,
                each.verdict(),
                int(lost_fen[each.row]) + share,
            )
            for each, share in zip(hours, shares, strict=True)
        ]
    return sorted(found, key=lambda interval: interval.first_slot)


def _call_interval(call: Call) -> Interval:
    valid = None if call.counted_kw is None else call.counted_kw > 0
    return Interval(
        4 * call.hour,
        4,
        call.called_kw,
        call.baseline_kw,
        call.actual_kw,
        call.counted_kw,
        valid,
        call.price,
        call.price,
        call_verdict(call),
        _call_lost_fen(call),
    )


def pool_intervals(worked: Month, day: date) -> list[Interval]:
    """One for each event, and one for each hour of emergency calls."""
    found = []
    if settled := worked.days.get(day):
        pooled = {each.event: each for each in settled.pool}
        for index, event in enumerate(settled.events):
            if (rows := np.flatnonzero((settled.event == index) & ~settled.direct)).size:
                found.append(_event_interval(settled, index, rows, pooled.get(event)))
    calls = worked.called.get(day, [])
    for hour in sorted({call.hour for call in calls}):
        found.append(_calls_interval([call for call in calls if call.hour == hour]))
    return sorted(found, key=lambda interval: interval.first_slot)


def _event_interval(settled: DayAhead, index: int, rows: np.ndarray, pool: PoolEvent | None) -> Interval:
    measures = settled.measures
    event = settled.events[index]

    def all_kw(power: np.ndarray, known: np.ndarray) -> Fraction | None:
        return settled.total_kw(power, rows) if known[rows].all() else None

    lacking = int((~settled.complete[rows]).sum())
    lost_fen = 0
    verdict: Words
    if pool is None or lacking:
        verdict = msg("Cannot be worked out yet for {lacking} of {count} accounts", lacking=lacking, count=len(rows))
        valid = None
    else:
        verdict = _pool_verdict(pool, total(measures.valid[rows]))
        valid = not pool.assessed_kw
        lost_fen = pool.assessment_fen + fen(max(pool.award_kw - pool.effective_kw, Fraction(0)) * (event.price or 0))
    if event.region:
        verdict = msg("{region}: {verdict}", region=event.region, verdict=verdict)
    return Interval(
        4 * event.hour,
        4,
        settled.total_kw(settled.award, rows),
        all_kw(measures.average, measures.has_average),
        all_kw(measures.actual_average, measures.has_actual),
        all_kw(settled.effective, measures.known),
        valid,
        event.price,
        None,
        verdict,
        lost_fen,
    )


def _pool_verdict(pool: PoolEvent, valid: int) -> Words:
    share = f"{float(pool.effective_kw / pool.award_kw):.1%}"
    said = msg(
        "{valid} of {count} accounts valid; {share} of the award counted",
        valid=valid,
        count=len(pool.rows),
        share=share,
    )
    if pool.event.cancelled:
        return msg("{verdict}; the gap was cancelled, so nothing is assessed", verdict=said)
    if pool.assessed_kw:
        return msg("{verdict}; {kw} kW is assessed", verdict=said, kw=roughly(pool.assessed_kw))
    return msg("{verdict}; nothing is assessed", verdict=said)


def _calls_interval(calls: list[Call]) -> Interval:
    def all_kw(name: str) -> Fraction | None:
        values = [getattr(call, name) for call in calls]
        return None if None in values else sum(values, Fraction(0))

    counted = all_kw("counted_kw")
    prices = {call.price for call in calls}
    confirmed = sum(call.is_confirmed for call in calls)
    return Interval(
        4 * calls[0].hour,
        4,
        all_kw("called_kw"),
        all_kw("baseline_kw"),
        all_kw("actual_kw"),
        counted,
        None if counted is None else counted > 0,
        prices.pop() if len(prices) == 1 else None,
        None,
        msg("Emergency calls: {confirmed} of {count} confirmed", confirmed=confirmed, count=len(calls)),
        sum(map(_call_lost_fen, calls)),
    )
