"""Baseline against actual: a day's intervals, scores and chart."""

from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal, localcontext
from fractions import Fraction
from itertools import repeat
from operator import mul

import numpy as np

from vpp_desk.core.charts import DayChart, Role, Series
from vpp_desk.core.clock import SLOTS
from vpp_desk.core.curves import LOAD_SCALE, for_drawing
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.money import fen, plain, round_div
from vpp_desk.markets.common.formatting import quantity
from vpp_desk.markets.common.stored import KW_SCALE
from vpp_desk.markets.common.words import account_day
from vpp_desk.markets.interface.settlement import Interval, Performance
from vpp_desk.markets.shanxi_ev.baseline import History, Samples
from vpp_desk.markets.shanxi_ev.evaluation import EventDay, margin_yuan_per_kwh, shown_part
from vpp_desk.markets.shanxi_ev.slots import LONG, Part, Slot, Station, long, trusted
from vpp_desk.markets.shanxi_ev.terms import MARKET_ID


def _counted(event: EventDay, rows: int | slice) -> np.ndarray:
    """Each station's own increase, from 0 up to its plan, × its samples. It scores the station, and makes no money."""
    samples = event.samples.counts[rows, None]
    return np.clip(event.load[rows] * samples - event.baseline_sum[rows], 0, event.planned[rows] * samples)


def _is_priced(slot: Slot) -> bool:
    return slot.valid is not None and slot.price is not None


def _margin(event: EventDay, account: str) -> Decimal | None:
    day = event.stations.get(account)
    return None if day is None else margin_yuan_per_kwh(day.bill.terms, LONG.divide)


def _missed_yuan(margin: Decimal, planned: int, planned_cost: Decimal, part: Part) -> Decimal:
    """Had every station met its plan, this one's added energy and its purchase would both have been the plan's."""
    planned_kwh = Decimal(planned) / (4 * KW_SCALE)
    full_cost_yuan = planned_cost / (4 * KW_SCALE * 1000)
    return (planned_kwh - part.added_kwh) * margin - (full_cost_yuan - part.cost_yuan)


def _lost_in_slot_fen(slot: Slot, held: Iterable[tuple[Decimal | None, int, Part]]) -> int:
    """`held` has each station's margin, plan and part."""
    if not _is_priced(slot):
        return 0
    missed = (_missed_yuan(margin, kw, kw * slot.long_price, part) for margin, kw, part in held if margin is not None)
    return max(fen(trusted(sum(missed, Decimal()))), 0)


def _lost_in_day_fen(event: EventDay) -> Iterator[int]:
    priced = [column for column, slot in enumerate(event.slots) if _is_priced(slot)]
    prices = [event.slots[column].long_price for column in priced]
    for account, planned in zip(event.accounts, event.planned[:, priced].tolist(), strict=True):
        if (margin := _margin(event, account)) is None:
            yield 0
            continue
        part = Part(*map(long, event.stations[account].bill.part))
        missed_yuan = _missed_yuan(margin, sum(planned), sum(map(mul, planned, prices), Decimal()), part)
        yield max(fen(trusted(missed_yuan)), 0)


def performance(event: EventDay) -> Iterator[Performance]:
    """A station is scored on its own increase, up to its plan: a slot may be void through others' fault."""
    held = event.planned > 0
    samples = event.samples.counts.tolist()
    planned = event.planned.tolist()
    counted = _counted(event, slice(None)).tolist()
    measured = (event.has_load | ~held).all(axis=1).tolist()
    slots = held.sum(axis=1).tolist()
    valid = (held & np.array([bool(slot.valid) for slot in event.slots])).sum(axis=1).tolist()
    with localcontext(LONG):
        lost = list(_lost_in_day_fen(event))
    for row, account in enumerate(event.accounts):
        planned_wh = round_div(sum(planned[row]) * 250, KW_SCALE)
        delivered_wh = short_wh = None
        if measured[row] and samples[row]:
            delivered_wh = round_div(sum(counted[row]) * 250, KW_SCALE * samples[row])
            short_wh = planned_wh - delivered_wh
        yield Performance(account, event.day, planned_wh, delivered_wh, short_wh, slots[row], valid[row], lost[row])


def verdict(slot: Slot) -> Words:
    if slot.measured_kw is None:
        return msg("Cannot be judged: a station lacks load or a baseline")
    # Cut, not rounded, so that 69.99% never shows as the pass mark.
    rate = plain(Fraction(slot.measured_kw / slot.planned_kw * 1000 // 1, 10))
    if slot.valid:
        return msg("Valid: the stations together reached {rate}% of the plan", rate=rate)
    return msg(
        "Void: the stations together reached {rate}% of the plan, below {mark}%",
        rate=rate,
        mark=plain(slot.pass_mark * 100),
    )


def _station_verdict(slot: Slot, station: Station, counted_kw: Fraction | None) -> Words:
    if counted_kw is None:
        return verdict(slot)
    if counted_kw == station.planned_kw:
        return msg("Plan met. {verdict}", verdict=verdict(slot))
    short = quantity(station.planned_kw - counted_kw, "kW", 1)
    return msg("{short} short. {verdict}", verdict=verdict(slot), short=short)


def account_intervals(event: EventDay, account: str) -> list[Interval]:
    if (row := event.rows.get(account)) is None:
        return []
    intervals = []
    counted = _counted(event, row)[event.planned[row] > 0].tolist()
    for (slot, station), own in zip(event.held(account), counted, strict=True):
        measured = station.load is not None and station.samples
        counted_kw = Fraction(own, station.samples * KW_SCALE) if measured else None
        figures = station.planned_kw, station.baseline_kw, station.load_kw, counted_kw
        with localcontext(LONG):
            lost = _lost_in_slot_fen(slot, [(_margin(event, account), station.planned, shown_part(slot, station))])
        words = _station_verdict(slot, station, counted_kw)
        intervals.append(Interval(slot.index, 1, *figures, slot.valid, slot.price, None, words, lost))
    return intervals


def pool_intervals(event: EventDay) -> list[Interval]:
    intervals = []
    with localcontext(LONG):
        margins = np.array([_margin(event, account) for account in event.accounts], dtype=object)
        for slot, planned in zip(event.slots, event.planned.T, strict=True):
            parts = map(Part, *slot.parts(LONG.divide)) if slot.pays else repeat(shown_part(slot, None))
            lost = _lost_in_slot_fen(
                slot, zip(margins[planned > 0], planned[planned > 0].tolist(), parts, strict=False)
            )
            effective_kw = None if slot.valid is None else slot.bought_kwh * 4
            figures = slot.planned_kw, slot.baseline_kw, slot.load_kw, effective_kw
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
        for slot, each in event.held(account) if account else ((slot, slot) for slot in event.slots):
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
    title = account_day(history.source, account, day) if account else msg("All stations with a plan, {day}", day=day)
    return DayChart(title, "kW", series, slots, np.flatnonzero(fitted.any(axis=(0, 1))).tolist(), raises_load=slots)


def _samples(history: History, day: date, account: str, found: Samples) -> Iterator[Series]:
    notes = history.notes(day, account, found, 0)
    curves = for_drawing(history.source.fitted_load(MARKET_ID, [account], [note.day for note in notes])[0][0])
    for note, curve in zip(notes, curves, strict=True):
        label = msg("{day}: {use}", day=note.day, use=note.use)
        yield Series(label, Role.SAMPLE if note.used else Role.DROPPED, curve)
