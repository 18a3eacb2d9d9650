"""A day's chart of baseline against actual load, for one account or for all that hold an award."""

from collections.abc import Iterator, Sequence
from datetime import date

import numpy as np

from vpp_desk.core.charts import DayChart, Role, Series
from vpp_desk.core.clock import SLOTS, SLOTS_PER_HOUR
from vpp_desk.core.curves import LOAD_SCALE, for_drawing
from vpp_desk.core.i18n import Words, msg
from vpp_desk.markets.common.words import account_day
from vpp_desk.markets.interface.settlement import Interval
from vpp_desk.markets.mengxi.baseline.notes import sample_notes
from vpp_desk.markets.mengxi.baseline.sampling import History
from vpp_desk.markets.mengxi.pay.day import EventDay
from vpp_desk.markets.mengxi.words import ALL_HOURS, DAY_AHEAD, HOURS_PER_DAY, MARKET_ID


def chart(
    history: History,
    day: date,
    account: str | None,
    *,
    event: EventDay | None,
    intervals: Sequence[Interval],
    samples: bool,
) -> DayChart:
    """`event` is None for a day without awards. With `samples`, an account's sample days are drawn too."""
    title: Words
    if account:
        accounts = [account]
        title = account_day(history.source, account, day)
    else:
        accounts = event.accounts if event else []
        title = msg("All awarded accounts, {day}", day=day)
    points, fitted = history.source.fitted_load(MARKET_ID, accounts, [day])
    stages = [_stage_by_hour(event, each) for each in accounts]
    actual_kw = np.full(SLOTS, np.nan)
    baseline_kw = np.full(SLOTS, np.nan)
    if accounts:
        actual_kw = for_drawing(points[:, 0]).sum(axis=0)
        baseline_kw = _baseline_kw(history, day, accounts, np.array(stages))
    target_kw = np.full(SLOTS, np.nan)
    event_slots: list[int] = []
    for interval in intervals:
        slots = range(interval.first_slot, interval.first_slot + interval.slots)
        target_kw[slots] = baseline_kw[slots] - float(interval.award_kw or 0)
        event_slots += slots
    series = [
        Series(msg("Actual load"), Role.ACTUAL, actual_kw),
        Series(msg("Baseline"), Role.BASELINE, baseline_kw),
        Series(msg("Load that delivers the award"), Role.TARGET, target_kw),
    ]
    if samples and account:
        stage_at_midnight = _stage_by_hour(event, account)[0]
        series += _sample_series(history, day, account, stage_at_midnight)
    fitted_slots = np.flatnonzero(fitted.any(axis=(0, 1))).tolist()
    return DayChart(title, "kW", series, event_slots=event_slots, fitted_slots=fitted_slots)


def _stage_by_hour(event: EventDay | None, account: str) -> list[str]:
    """The stage whose baseline each hour shows. An hour without an award takes that of the account's first award."""
    awards = [event.awards.rows[row] for row in event.rows_of(account)] if event else []
    awarded_stages = {award.hour: award.stage for award in awards}
    usual_stage = awards[0].stage if awards else DAY_AHEAD
    return [awarded_stages.get(hour, usual_stage) for hour in ALL_HOURS]


def _baseline_kw(history: History, day: date, accounts: Sequence[str], stages: np.ndarray) -> np.ndarray:
    """The accounts' baselines added up. `stages` is shaped (accounts, 24)."""
    total_kw = np.zeros(HOURS_PER_DAY)
    for stage in np.unique(stages).tolist():
        is_shown = stages == stage
        rows = np.flatnonzero(is_shown.any(axis=1))
        baselines = history.baselines(day, stage, [accounts[row] for row in rows.tolist()])
        hourly_kw = np.where(baselines.known, baselines.sums / (baselines.points * LOAD_SCALE), np.nan)
        total_kw += np.where(is_shown[rows], hourly_kw, 0).sum(axis=0)
    return total_kw.repeat(SLOTS_PER_HOUR)


def _sample_series(history: History, day: date, account: str, stage: str) -> Iterator[Series]:
    baselines = history.baselines(day, stage, [account], explained_hours=ALL_HOURS)
    notes = sample_notes(history, baselines, row=0, account=account, hours=ALL_HOURS)
    (points,) = history.source.load_for(MARKET_ID, [account], [note.day for note in notes])
    for note, curve in zip(notes, for_drawing(points), strict=True):
        label = msg("{day}: {use}", day=note.day, use=note.use)
        yield Series(label, Role.SAMPLE if note.used else Role.DROPPED, curve)
