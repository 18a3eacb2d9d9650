"""Baseline against actual: a day's intervals, scores and chart."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal, localcontext
from fractions import Fraction

import numpy as np

from vpp_desk.core.charts import DayChart, Role, Series
from vpp_desk.core.clock import SLOTS
from vpp_desk.core.curves import LOAD_SCALE, for_drawing
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.money import fen, plain, round_div
from vpp_desk.markets.event_days import KW_SCALE, quantity
from vpp_desk.markets.settlement import Interval, Performance
from vpp_desk.markets.shanxi_ev.baseline import History, Samples
from vpp_desk.markets.shanxi_ev.evaluation import EventDay, margin_yuan_per_kwh
from vpp_desk.markets.shanxi_ev.slots import LONG, Slot, Station, long, trusted
from vpp_desk.markets.shanxi_ev.terms import MARKET_ID


def _missed_yuan(
    event: EventDay, held: Sequence[tuple[Slot, Station]], added_kwh: Decimal, cost_yuan: Decimal
) -> Decimal:
    """Had every station met its plan, this one's added energy and its purchase would both have been the plan's."""
    if (day := event.stations.get(held[0][1].account)) is None:
        return Decimal()
    judged = [(each.planned, slot.price) for slot, each in held if slot.valid is not None and slot.price is not None]
    planned_kwh = Decimal(sum(planned for planned, _ in judged)) / (4 * KW_SCALE)
    full_cost_yuan = sum((planned * long(price) for planned, price in judged), Decimal()) / (4 * KW_SCALE * 1000)
    return (planned_kwh - added_kwh) * long(margin_yuan_per_kwh(day.bill.terms)) - (full_cost_yuan - cost_yuan)


def _lost_in_slot_fen(event: EventDay, slot: Slot, stations: Sequence[Station]) -> int:
    missed_yuan = Decimal()
    with localcontext(LONG):
        for each in stations:
            added_kwh, _, cost_yuan = slot.part(each, LONG.divide) if slot.pays else (Decimal(),) * 3
            missed_yuan += _missed_yuan(event, [(slot, each)], added_kwh, cost_yuan)
    return max(fen(trusted(missed_yuan)), 0)


def _lost_in_day_fen(event: EventDay, account: str) -> int:
    if (day := event.stations.get(account)) is None:
        return 0
    with localcontext(LONG):
        missed_yuan = _missed_yuan(
            event, event.held[account], long(day.bill.part.added_kwh), long(day.bill.part.cost_yuan)
        )
    return max(fen(trusted(missed_yuan)), 0)


def performance(event: EventDay) -> Iterator[Performance]:
    """A station is scored on its own increase, up to its plan: a slot may be void through others' fault."""
    for account in event.accounts:
        held = event.held[account]
        counted = [each for _, station in held if (each := station.counted) is not None]
        planned_wh = round_div(sum(station.planned for _, station in held) * 250, KW_SCALE)
        delivered_wh = short_wh = None
        if len(counted) == len(held):
            delivered_wh = round_div(sum(counted) * 250, KW_SCALE * held[0][1].samples)
            short_wh = planned_wh - delivered_wh
        lost = _lost_in_day_fen(event, account)
        valid = sum(bool(slot.valid) for slot, _ in held)
        yield Performance(account, event.day, planned_wh, delivered_wh, short_wh, len(held), valid, lost)


def verdict(slot: Slot) -> Words:
    if slot.measured_kw is None:
        return msg("Cannot be judged: a station lacks load or a baseline")
    # Cut, not rounded, so that 69.99% never shows as the pass mark.
    rate = plain(Fraction(slot.measured_kw / slot.planned_kw * 1000 // 1, 10))
    if slot.valid:
        return msg("Valid: the stations together reached {rate}% of the plan", rate=rate)
    return msg(
        "Void: the stations together reached {rate}% of the plan, below {mark}%",
        rate=rate, mark=plain(slot.pass_mark * 100),
    )  # fmt: skip


def _station_verdict(slot: Slot, station: Station, counted_kw: Fraction | None) -> Words:
    if counted_kw is None:
        return verdict(slot)
    if counted_kw == station.planned_kw:
        return msg("Plan met. {verdict}", verdict=verdict(slot))
    short = quantity(station.planned_kw - counted_kw, "kW", 1)
    return msg("{short} short. {verdict}", verdict=verdict(slot), short=short)


def account_intervals(event: EventDay, account: str) -> list[Interval]:
    intervals = []
    for slot, station in event.held.get(account, ()):
        counted_kw = None if station.counted is None else Fraction(station.counted, station.samples * KW_SCALE)
        figures = station.planned_kw, station.baseline_kw, station.load_kw, counted_kw
        lost = _lost_in_slot_fen(event, slot, [station])
        words = _station_verdict(slot, station, counted_kw)
        intervals.append(Interval(slot.index, 1, *figures, slot.valid, slot.price, None, words, lost))
    return intervals


def pool_intervals(event: EventDay) -> list[Interval]:
    intervals = []
    for slot in event.slots:
        figures = slot.planned_kw, slot.baseline_kw, slot.load_kw, None if slot.valid is None else slot.bought_kwh * 4
        lost = _lost_in_slot_fen(event, slot, slot.stations)
        intervals.append(Interval(slot.index, 1, *figures, slot.valid, slot.price, None, verdict(slot), lost))
    return intervals


def chart(history: History, day: date, account: str | None, samples: bool, event: EventDay | None) -> DayChart:
    accounts = [account] if account else event.accounts if event else []
    points, fitted = history.source.fitted_load(MARKET_ID, accounts, [day])
    found = event.samples if event and not account else history.samples(day, accounts)
    actual, baseline, planned = np.full((3, SLOTS), np.nan)
    if accounts:
        actual = for_drawing(points[:, 0]).sum(axis=0)
        baseline = (found.sums / np.where(found.counts, found.counts, np.nan)[:, None]).sum(axis=0) / LOAD_SCALE
    if event:
        for slot, each in event.held.get(account, ()) if account else ((slot, slot) for slot in event.slots):
            planned[slot.index] = each.planned_kw
    series = [
        Series(msg("Actual load"), Role.ACTUAL, actual),
        Series(msg("Baseline"), Role.BASELINE, baseline),
        Series(msg("Baseline + planned increase"), Role.TARGET, baseline + planned),
    ]
    if not account:
        mark = history.rules.number("valid_pct", day)
        label = msg("Pass mark: {mark}% of the plan", mark=plain(mark))
        series.append(Series(label, Role.BAND, baseline + planned * float(mark) / 100))
    elif samples:
        series += _samples(history, day, account, found)
    slots = np.flatnonzero(~np.isnan(planned)).tolist()
    title = f"{account} {day}" if account else msg("All stations with a plan, {day}", day=day)
    return DayChart(title, "kW", series, slots, np.flatnonzero(fitted.any(axis=(0, 1))).tolist(), raises_load=slots)


def _samples(history: History, day: date, account: str, found: Samples) -> Iterator[Series]:
    notes = history.notes(day, account, found, 0)
    curves = for_drawing(history.source.fitted_load(MARKET_ID, [account], [note.day for note in notes])[0][0])
    for note, curve in zip(notes, curves, strict=True):
        label = msg("{day}: {use}", day=note.day, use=note.use)
        yield Series(label, Role.SAMPLE if note.used else Role.DROPPED, curve)
