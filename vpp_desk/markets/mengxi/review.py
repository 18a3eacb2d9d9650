"""Baseline against actual: an event day's intervals, scores and chart."""

from collections.abc import Iterator, Sequence
from datetime import date
from fractions import Fraction

import numpy as np

from vpp_desk.core.charts import DayChart, Role, Series
from vpp_desk.core.clock import SLOTS
from vpp_desk.core.curves import LOAD_SCALE, for_drawing
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.money import round_div
from vpp_desk.markets.common.formatting import quantity
from vpp_desk.markets.common.words import account_day
from vpp_desk.markets.interface.settlement import Interval, Performance
from vpp_desk.markets.mengxi.baseline import History
from vpp_desk.markets.mengxi.evaluation import EventDay
from vpp_desk.markets.mengxi.samples import sample_notes
from vpp_desk.markets.mengxi.terms import DAY_AHEAD, MARKET_ID


def performance(event: EventDay) -> Iterator[Performance]:
    ones = np.ones(len(event.awards), dtype=np.int64)
    figures = (event.award, event.paid, ones, ones * event.measured, ones * (event.paid > 0), event.lost_fen)
    for account, award, paid, hours, measured, valid, lost in zip(
        event.accounts, *map(event.by_account, figures), strict=True
    ):
        award_wh, paid_wh = (round_div(energy * 1000, event.scale) for energy in (award, paid))
        delivered, short = (paid_wh, award_wh - paid_wh) if measured == hours else (None, None)
        yield Performance(account, event.day, award_wh, delivered, short, hours, valid, lost)


def _verdict(award_kw: Fraction, paid_kw: Fraction | None, has_baseline: bool) -> Words:
    if paid_kw is None:
        return msg("Cannot be judged: load is missing") if has_baseline else msg("Cannot be judged: no baseline")
    if not paid_kw:
        return msg("Load was not below the baseline")
    if paid_kw < award_kw:
        return msg(
            "{short} short of the award; paid for what was delivered", short=quantity(award_kw - paid_kw, "kW", 2)
        )
    return msg("Delivered in full; paid up to the award")


def account_intervals(event: EventDay, account: str) -> list[Interval]:
    return [
        Interval(
            4 * each.hour,
            4,
            each.award_kw,
            each.baseline_kw,
            each.load_kw,
            each.effective_kwh,
            None if each.paid_kwh is None else each.paid_kwh > 0,
            each.price,
            each.member_price,
            _verdict(each.award_kw, each.paid_kwh, each.baseline_kw is not None),
            each.lost_fen,
        )
        for each in event.account_hours(account)
    ]


def pool_intervals(event: EventDay) -> list[Interval]:
    return [_pool_interval(event, int(hour)) for hour in np.unique(event.hour)]


def _pool_interval(event: EventDay, hour: int) -> Interval:
    """Each account is judged by itself, so one's surplus never makes up another's shortfall."""
    rows = np.flatnonzero(event.hour == hour)

    def whole(values: np.ndarray, known: np.ndarray) -> Fraction | None:
        return event.kw_of(values[rows]) if known[rows].all() else None

    award_kw = event.kw_of(event.award[rows])
    baseline_kw = whole(event.baseline, event.has_baseline)
    paid_kw = whole(event.paid, event.measured)
    return Interval(
        4 * hour,
        4,
        award_kw,
        baseline_kw,
        whole(event.load, event.has_load),
        whole(event.effective, event.measured),
        None if paid_kw is None else paid_kw > 0,
        event.mean_price(rows),
        None,
        _verdict(award_kw, paid_kw, baseline_kw is not None),
        int(event.lost_fen[rows].sum()),
    )


def chart(
    history: History,
    day: date,
    account: str | None,
    samples: bool,
    intervals: Sequence[Interval],
    event: EventDay | None,
) -> DayChart:
    accounts = [account] if account else event.accounts if event else []
    points, fitted = history.source.fitted_load(MARKET_ID, accounts, [day])
    actual = for_drawing(points[:, 0]).sum(axis=0) if accounts else np.full(SLOTS, np.nan)
    stages = _hourly_stages(event, accounts)
    baseline = _baseline(history, day, accounts, stages)
    target = np.full(SLOTS, np.nan)
    for each in intervals:
        hour = slice(each.first_slot, each.first_slot + 4)
        target[hour] = baseline[hour] - float(each.award_kw or 0)
    series = [
        Series(msg("Actual load"), Role.ACTUAL, actual),
        Series(msg("Baseline"), Role.BASELINE, baseline),
        Series(msg("Load that delivers the award"), Role.TARGET, target),
    ]
    if samples and account:
        series += _samples(history, day, account, stages[0][0])
    slots = [each.first_slot + quarter for each in intervals for quarter in range(4)]
    title = account_day(history.source, account, day) if account else msg("All awarded accounts, {day}", day=day)
    return DayChart(title, "kW", series, slots, np.flatnonzero(fitted.any(axis=(0, 1))).tolist())


def _hourly_stages(event: EventDay | None, accounts: Sequence[str]) -> list[list[str]]:
    """Whose baseline each account's hours show: an awarded hour its own stage's, the others its first award's."""
    stages = []
    for account in accounts:
        held = {event.awards[row].hour: event.awards[row].stage for row in event.rows_of(account)} if event else {}
        usual = next(iter(held.values()), DAY_AHEAD)
        stages.append([held.get(hour, usual) for hour in range(24)])
    return stages


def _baseline(history: History, day: date, accounts: Sequence[str], stages: list[list[str]]) -> np.ndarray:
    if not accounts:
        return np.full(SLOTS, np.nan)
    shown = np.array(stages)
    total_kw = np.zeros(24)
    for stage in np.unique(shown):
        rows = np.flatnonzero((shown == stage).any(axis=1))
        found = history.baselines(day, str(stage), [accounts[row] for row in rows.tolist()])
        hourly_kw = np.where(found.known, found.sums / (4 * found.samples * LOAD_SCALE), np.nan)
        total_kw += np.where(shown[rows] == stage, hourly_kw, 0).sum(axis=0)
    return total_kw.repeat(4)


def _samples(history: History, day: date, account: str, stage: str) -> Iterator[Series]:
    notes = sample_notes(history, history.baselines(day, stage, [account], range(24)), 0, account, range(24))
    curves = for_drawing(history.source.load_for(MARKET_ID, [account], [note.day for note in notes])[0])
    for note, curve in zip(notes, curves, strict=True):
        label = msg("{day}: {use}", day=note.day, use=note.use)
        yield Series(label, Role.SAMPLE if note.used else Role.DROPPED, curve)
