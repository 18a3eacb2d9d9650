"""Baseline against actual load on an event day."""

from collections.abc import Iterator, Sequence
from datetime import date

import numpy as np

from vpp_desk.core.charts import DayChart, Role, Series
from vpp_desk.core.clock import SLOTS
from vpp_desk.core.curves import LOAD_SCALE, MISSING, for_drawing
from vpp_desk.core.i18n import Words, msg
from vpp_desk.markets.common.words import account_day
from vpp_desk.markets.sichuan.baseline.meter import ALL_HOURS, Meter, slots_of
from vpp_desk.markets.sichuan.baseline.sampling import Fate, Method, Samples, by_slot, sample
from vpp_desk.markets.sichuan.pay.month import Month

_BATCH = 2000  # accounts at a time, which bounds the load held in memory


def _baseline_kw(samples: Samples) -> np.ndarray:
    return np.where(samples.found, samples.sums / (samples.method.count * LOAD_SCALE), np.nan)


def _hourly(worked: Month, day: date, accounts: Sequence[str]) -> dict[Role, np.ndarray]:
    """The hours' marks, by account and hour; NaN outside an account's awards and calls."""
    marks = {role: np.full((len(accounts), 24), np.nan) for role in (Role.TARGET, Role.CEILING, Role.PUBLISHED)}
    position = {account: index for index, account in enumerate(accounts)}
    for call in worked.calls_on(day, accounts[0]) if len(accounts) == 1 else worked.called.get(day, ()):
        if call.account in position and call.baseline_kw is not None:
            marks[Role.TARGET][position[call.account], call.hour] = call.baseline_kw - call.called_kw
    if settled := worked.days.get(day):
        awards = settled.awards
        measures = settled.measures
        pairs = [(at, row) for at, account in enumerate(accounts) for row in awards.rows_of(account)]
        at, rows = np.array(pairs, dtype=np.intp).reshape(-1, 2).T
        for role, power, known in (
            (Role.TARGET, measures.average[rows] - settled.award[rows], measures.has_average[rows]),
            (Role.CEILING, measures.maximum[rows], measures.has_maximum[rows]),
            (Role.PUBLISHED, measures.average[rows], awards.published_average[rows] != MISSING),
        ):
            marks[role][at, awards.hour[rows]] = np.where(known, power.astype(float) / settled.per_kw, np.nan)
    return marks


def _event_slots(worked: Month, day: date, account: str | None) -> list[int]:
    calls = worked.called.get(day, []) if account is None else worked.calls_on(day, account)
    hours = {call.hour for call in calls}
    if settled := worked.days.get(day):
        awards = settled.awards
        hours.update(awards.hours if account is None else awards.hour[awards.rows_of(account)].tolist())
    return slots_of(sorted(hours))


def account_chart(worked: Month, day: date, account: str, with_samples: bool) -> DayChart:
    meter = Meter(worked.source, [account], ALL_HOURS, worked.response_days)
    rows = np.arange(1)
    samples = by_slot(meter, Method.of(worked.source, day), rows, ALL_HOURS, with_samples)
    event_slots = _event_slots(worked, day, account)
    series = [
        Series(msg("Actual load"), Role.ACTUAL, for_drawing(meter.points(day, rows, ALL_HOURS)[0])),
        Series(msg("Our baseline"), Role.BASELINE, _baseline_kw(samples)[0]),
    ]
    labels = {
        Role.TARGET: msg("Average load that delivers the award"),
        Role.CEILING: msg("Baseline maximum"),
        Role.PUBLISHED: msg("Published baseline average"),
    }
    for role, values in _hourly(worked, day, [account]).items():
        if not np.isnan(values).all():
            series.append(Series(labels[role], role, np.repeat(values[0], 4)))
    series += _sample_series(meter, samples, event_slots or list(range(SLOTS)))
    title = account_day(worked.source, account, day)
    return DayChart(title, "kW", series, event_slots, np.flatnonzero(meter.fitted(day, rows, ALL_HOURS)[0]).tolist())


def _sample_series(meter: Meter, samples: Samples, slots: Sequence[int]) -> Iterator[Series]:
    """Each candidate day that the baseline reached in `slots`."""
    for day, all_fates in zip(samples.method.candidates, samples.fates, strict=False):
        fates = set(all_fates[0, slots].tolist()) - {Fate.NOT_NEEDED}
        values = for_drawing(meter.points(day, np.arange(1), ALL_HOURS)[0])
        if not fates or np.isnan(values).all():
            continue
        reason: Words | None = meter.response_days.reason(meter.accounts[0], day)
        if reason is None and fates != {Fate.USED}:
            reason = msg("an outlier") if Fate.OUTLIER in fates else msg("points missing")
        if reason is None:
            yield Series(str(day), Role.SAMPLE, values)
        elif Fate.USED in fates:
            yield Series(msg("{day}, used in part: {reason}", day=day, reason=reason), Role.SAMPLE, values)
        else:
            yield Series(msg("{day}, dropped: {reason}", day=day, reason=reason), Role.DROPPED, values)


def _pool_accounts(worked: Month, day: date) -> list[str]:
    """Those in the day-ahead pool; on a day without one, whoever took part."""
    called = {call.account for call in worked.called.get(day, ())}
    if not (settled := worked.days.get(day)):
        return sorted(called)
    pooled = np.unique(settled.awards.who[~settled.direct]).tolist()
    return [settled.awards.accounts[index] for index in pooled] or sorted(called.union(settled.awards.accounts))


def pool_chart(worked: Month, day: date) -> DayChart:
    """Sums over the accounts whose curves are whole, since a missing point is not zero; the title says how many."""
    accounts = _pool_accounts(worked, day)
    method = Method.of(worked.source, day)
    actual, baseline = np.empty((2, len(accounts), SLOTS))
    for start in range(0, len(accounts), _BATCH):
        batch = slice(start, start + _BATCH)
        meter = Meter(worked.source, accounts[batch], ALL_HOURS, worked.response_days)
        rows = np.arange(len(meter.accounts))
        actual[batch] = for_drawing(meter.points(day, rows, ALL_HOURS))
        baseline[batch] = _baseline_kw(sample(meter, method, rows, ALL_HOURS))
    whole = ~np.isnan(actual + baseline).any(axis=1)
    if not whole.any():
        whole = ~whole
    event_slots = _event_slots(worked, day, None)
    series = []
    if accounts:
        series = [
            Series(msg("Actual load"), Role.ACTUAL, actual[whole].sum(axis=0)),
            Series(msg("Our baseline"), Role.BASELINE, baseline[whole].sum(axis=0)),
        ]
        targets = _hourly(worked, day, accounts)[Role.TARGET][whole]
        idle = baseline[whole].reshape(-1, 24, 4).mean(axis=2)
        summed = np.where(np.isnan(targets).all(axis=0), np.nan, np.where(np.isnan(targets), idle, targets).sum(axis=0))
        series.append(Series(msg("Average load that delivers the award"), Role.TARGET, np.repeat(summed, 4)))
    title = msg("The pool on {day}, {count} accounts", day=day, count=len(accounts))
    if not whole.all():
        title = msg(
            "The pool on {day}: the {whole} of {count} accounts whose data is complete",
            day=day,
            whole=int(whole.sum()),
            count=len(accounts),
        )
    return DayChart(title, "kW", series, event_slots)
