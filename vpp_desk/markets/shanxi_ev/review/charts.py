"""A day's chart of baseline against actual load, for one station or for all that have a plan."""

from collections.abc import Iterator
from datetime import date

import numpy as np

from vpp_desk.core.charts import DayChart, Role, Series
from vpp_desk.core.clock import SLOTS
from vpp_desk.core.curves import LOAD_SCALE, for_drawing
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.money import plain
from vpp_desk.markets.common.words import account_day
from vpp_desk.markets.shanxi_ev.baseline.notes import sample_notes
from vpp_desk.markets.shanxi_ev.baseline.sampling import History, Samples
from vpp_desk.markets.shanxi_ev.pay.day import EventDay
from vpp_desk.markets.shanxi_ev.words import MARKET_ID


def chart(history: History, day: date, account: str | None, *, event: EventDay | None, samples: bool) -> DayChart:
    """`event` is None for a day without plans. With `samples`, a station's sample days are drawn too."""
    title: Words
    if account:
        accounts = [account]
        title = account_day(history.source, account, day)
    else:
        accounts = event.accounts if event else []
        title = msg("All stations with a plan, {day}", day=day)
    points, fitted = history.source.fitted_load(MARKET_ID, accounts, [day])
    baselines = event.measures.samples if event and not account else history.samples(day, accounts)
    actual_kw = np.full(SLOTS, np.nan)
    baseline_kw = np.full(SLOTS, np.nan)
    if accounts:
        actual_kw = for_drawing(points[:, 0]).sum(axis=0)
        baseline_kw = _baseline_kw(baselines)
    planned_kw = _planned_kw(event, account)
    series = [
        Series(msg("Actual load"), Role.ACTUAL, actual_kw),
        Series(msg("Baseline"), Role.BASELINE, baseline_kw),
        Series(msg("Baseline + planned increase"), Role.TARGET, baseline_kw + planned_kw),
    ]
    if not account:
        mark_pct = history.rules.number("valid_pct", day)
        label = msg("Pass mark: {mark}% of the plan", mark=plain(mark_pct))
        series.append(Series(label, Role.BAND, baseline_kw + planned_kw * float(mark_pct) / 100))
    elif samples:
        series += _sample_series(history, day, account, baselines)
    event_slots = np.flatnonzero(~np.isnan(planned_kw)).tolist()
    fitted_slots = np.flatnonzero(fitted.any(axis=(0, 1))).tolist()
    return DayChart(title, "kW", series, event_slots=event_slots, fitted_slots=fitted_slots, raises_load=event_slots)


def _baseline_kw(baselines: Samples) -> np.ndarray:
    """The stations' baselines added up. It is NaN if one of them has none."""
    sample_days = np.where(baselines.counts, baselines.counts, np.nan)
    means = baselines.sums / sample_days[:, np.newaxis]
    return means.sum(axis=0) / LOAD_SCALE


def _planned_kw(event: EventDay | None, account: str | None) -> np.ndarray:
    """The station's or the pool's planned increase, with NaN where there is none."""
    planned_kw = np.full(SLOTS, np.nan)
    if event is None:
        return planned_kw
    if account:
        for slot, station in event.slots_of(account):
            planned_kw[slot.index] = station.planned_kw
    else:
        for slot in event.slots:
            planned_kw[slot.index] = slot.planned_kw
    return planned_kw


def _sample_series(history: History, day: date, account: str, baselines: Samples) -> Iterator[Series]:
    notes = sample_notes(history, day, baselines, row=0, account=account)
    points, _ = history.source.fitted_load(MARKET_ID, [account], [note.day for note in notes])
    for note, curve in zip(notes, for_drawing(points[0]), strict=True):
        label = msg("{day}: {use}", day=note.day, use=note.use)
        yield Series(label, Role.SAMPLE if note.used else Role.DROPPED, curve)
