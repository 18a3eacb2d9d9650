"""Instructed against delivered. Dispatch measures only the whole, so an account shows its part of it."""

from collections.abc import Iterator
from datetime import date
from fractions import Fraction

import numpy as np

from vpp_desk.core.charts import DayChart, Role, Series
from vpp_desk.core.explanations import figure
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.money import exact_sum, fen, round_div
from vpp_desk.markets.common.charts import drawn
from vpp_desk.markets.interface.settlement import Interval, Performance
from vpp_desk.markets.shanxi_reserve.monitoring import Dispatch, Monitoring, Record
from vpp_desk.markets.shanxi_reserve.pay import PeriodPay, ReserveDay
from vpp_desk.markets.shanxi_reserve.terms import CAPACITY_FEE, ITEMS, SLOT_HOURS, SURPLUS_FEE


def _limit(dispatch: Dispatch, record: Record) -> Fraction:
    return dispatch.test_limit if record.tested else dispatch.routine_limit


def _beyond_limit_mw(dispatch: Dispatch, record: Record) -> Fraction:
    return max(min(record.shortfall_rate, Fraction(1)) - _limit(dispatch, record), Fraction(0)) * record.instructed_mw


def _keeps_up(pay: PeriodPay, record: Record) -> bool:
    return record.available and record.shortfall_rate <= _limit(pay.dispatch, record)


def verdict(pay: PeriodPay, record: Record) -> Words:
    rate = figure(record.shortfall_rate * 100, 2)
    if record.tested:
        text = msg("Spot test: {rate}% short", rate=rate)
    elif pay.award.period.is_evening:
        text = msg("Routine monitoring: {rate}% short", rate=rate)
    else:
        text = msg("{rate}% short; not monitored", rate=rate)
    if not record.available:
        text = msg("Unavailable, so not paid. {verdict}", verdict=text)
    return text if pay.is_paid else msg("{verdict}; the period's pay is cancelled", verdict=text)


def intervals(day: ReserveDay, account: str | None) -> Iterator[Interval]:
    """The baseline of a supplier is its instruction."""
    row = day.payees.combination.row_of.get(account or "")
    if account is not None and row is None:
        return
    terms = None if row is None else day.payees.terms[row]
    share = Fraction(1) if row is None else day.payees.combination.up.share(row)
    for pay in day.periods:
        member_price = pay.rate(CAPACITY_FEE, terms) if terms else None
        price = pay.mean_price if row is None else member_price or 0
        kept = 1 if row is None else pay.rate(SURPLUS_FEE, terms) if terms else 0
        won_kw = pay.award.won_mw * share * 1000
        to_kw = share * 1000
        for slot in pay.award.period.slots:
            if (record := pay.dispatch.records.get(slot)) is None:
                yield Interval(
                    slot, 1, won_kw, None, None, None, None, pay.mean_price, member_price, msg("No dispatch record")
                )
                continue
            paid = pay.is_paid and record.available
            hourly = pay.award.won_mw * price + pay.surplus_mw(record) * pay.award.price * pay.surplus_factor * kept
            yield Interval(
                slot,
                1,
                won_kw,
                record.instructed_mw * to_kw,
                record.actual_mw * to_kw,
                won_kw if paid else Fraction(0),
                _keeps_up(pay, record),
                pay.mean_price,
                member_price,
                verdict(pay, record),
                0 if paid else fen(hourly * share * SLOT_HOURS),
            )


def _lost_fen(pay: PeriodPay) -> np.ndarray:
    """The pay of a cancelled period, and the capacity pay of slots lost to an outage."""
    committed = pay.committed
    lost = np.zeros_like(committed.weights) if pay.is_paid else np.sum([pay.earned_fen[item] for item in ITEMS], axis=0)
    if out := len(pay.records) - len(pay.available):
        unit = pay.award.won_mw * out * SLOT_HOURS / (committed.total or 1)
        lost = lost + pay.payees.amounts_fen(
            committed.weights * unit.numerator, unit.denominator, lambda terms: pay.rate(CAPACITY_FEE, terms)
        )
    return lost


def performance(day: ReserveDay) -> Iterator[Performance]:
    committed = day.payees.combination.up
    asked = [(pay, record) for pay in day.periods for record in pay.records if record.instructed_mw > 0]
    passes = sum(_keeps_up(pay, record) for pay, record in asked)
    per_weight = SLOT_HOURS * 10**6 / (committed.total or 1)
    due = exact_sum(record.instructed_mw for _, record in asked) * per_weight
    given = exact_sum(min(max(record.actual_mw, Fraction(0)), record.instructed_mw) for _, record in asked) * per_weight
    short = exact_sum(_beyond_limit_mw(pay.dispatch, record) for pay, record in asked) * per_weight
    measured = not any(pay.dispatch.gaps(pay.award.period) for pay in day.periods)
    lost = sum(map(_lost_fen, day.periods), np.zeros_like(committed.weights))
    for account, weight, lost_fen in zip(day.payees.combination.accounts, committed.weights, lost, strict=True):
        due_wh, given_wh, short_wh = (round_div(weight * e.numerator, e.denominator) for e in (due, given, short))
        delivered, shortfall = (given_wh, short_wh) if measured else (None, None)
        yield Performance(account, day.day, due_wh, delivered, shortfall, len(asked), passes, int(lost_fen))


def chart(monitoring: Monitoring, day: date, account: str | None) -> DayChart:
    dispatch = monitoring.dispatch.get(day) or Dispatch(monitoring.rules, day, {})
    awards = [each for each in monitoring.awards if each.day == day]
    records = dispatch.records
    evening = {slot for each in awards if each.period.is_evening for slot in each.period.slots}
    judged = [slot for slot, record in records.items() if record.tested or slot in evening]
    least = {slot: records[slot].instructed_mw * (1 - _limit(dispatch, records[slot])) for slot in judged}
    series = [
        Series(msg("Power delivered"), Role.ACTUAL, drawn({slot: each.actual_mw for slot, each in records.items()})),
        Series(
            msg("Power instructed"), Role.TARGET, drawn({slot: each.instructed_mw for slot, each in records.items()})
        ),
        Series(
            msg("Least that keeps within the limit"), Role.BAND, drawn({s: mw for s, mw in least.items() if mw > 0})
        ),
        Series(msg("Reserve won"), Role.CEILING, drawn({s: each.won_mw for each in awards for s in each.period.slots})),
    ]
    title = msg("The combination, {day}", day=day)
    if account is not None:
        title = msg("The combination, {day}: dispatch does not measure single accounts", day=day)
    return DayChart(title, "MW", series, judged, measures_delivery=True)
