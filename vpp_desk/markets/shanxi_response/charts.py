"""A day's chart: the pool with its pass marks and clawback bands, or one account with its part of the call."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from fractions import Fraction

import numpy as np

from vpp_desk.core.charts import DayChart, Role, Series
from vpp_desk.core.clock import SLOTS, month_of
from vpp_desk.core.curves import for_drawing
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.money import plain
from vpp_desk.markets.common.charts import drawn
from vpp_desk.markets.common.words import account_day
from vpp_desk.markets.shanxi_response.baseline import BaselineBook, sample_days
from vpp_desk.markets.shanxi_response.month import Month
from vpp_desk.markets.shanxi_response.shares import Shares
from vpp_desk.markets.shanxi_response.terms import DOWN, MARKET_ID
from vpp_desk.markets.shanxi_response.window import Window


def _only_in(slots: Sequence[int], values: np.ndarray) -> np.ndarray:
    return np.where(np.isin(np.arange(SLOTS), slots), values, np.nan)


def _summed(points: np.ndarray, per_unit: int) -> np.ndarray:
    """Over the first axis, with a gap wherever one account has one."""
    return for_drawing(points).sum(axis=0) / per_unit if len(points) else np.full(points.shape[1:], np.nan)


def chart(month: Month, day: date, account: str | None, samples: bool) -> DayChart:
    accounts = list(month.combinations.on(day).accounts) if account is None else [account]
    unit, per_unit = ("MW", 1000) if account is None else ("kW", 1)
    book = month.book
    if any(each not in book.row_of for each in accounts):
        book = BaselineBook(month.source, accounts, month.combinations)
    rows = [book.row_of[each] for each in accounts]
    period = month_of(day)
    points, fitted = (each[:, 0] for each in month.source.fitted_load(MARKET_ID, accounts, [day]))
    series = [
        Series(msg("Actual load"), Role.ACTUAL, _summed(points, per_unit)),
        Series(msg("Monthly baseline"), Role.BASELINE, _summed(book.own(period).points[rows], per_unit)),
    ]
    if published := np.flatnonzero(book.published(period).known[rows].any(axis=0)).tolist():
        in_force = _summed(book.in_force(period).points[rows], per_unit)
        series.append(Series(msg("Baseline with published values"), Role.PUBLISHED, _only_in(published, in_force)))
    windows = month.days[day].windows if day in month.days else []
    if account is None:
        series += _pool_marks([each.window for each in windows])
    elif windows and (row := month.days[day].row_of(account)) is not None:
        series.append(Series(msg("Its part of the call"), Role.TARGET, drawn(dict(_member_targets(windows, row)))))
    else:
        windows = []
    if samples:
        series += _samples(book, period, accounts, per_unit)
    title: Words = msg("The combination, {day}", day=day)
    if account is not None:
        title = account_day(month.source, account, day)
    called = [(slot.slot, each.window.rules.direction) for each in windows for slot in each.window.called]
    return DayChart(
        title,
        unit,
        [each for each in series if each.role in (Role.ACTUAL, Role.BASELINE) or not np.isnan(each.values).all()],
        [slot for slot, _ in called],
        np.flatnonzero(fitted.any(axis=0)).tolist(),
        [slot for slot, direction in called if direction == DOWN],
    )


def _member_targets(windows: Iterable[Shares], row: int) -> Iterator[tuple[int, Fraction]]:
    for shares in windows:
        for slot in shares.window.called:
            if (baseline := shares.baseline.kw(row, slot.column)) is not None:
                yield (
                    slot.slot,
                    baseline + shares.window.rules.sign * shares.committed.share(row) * slot.called_mw * 1000,
                )


def _pool_marks(windows: Sequence[Window]) -> Iterator[Series]:
    """Of the bands, those that the load crossed and the next one: the outer ones would flatten the chart."""
    slots = [(w.rules, slot, slot.baseline_mw) for w in windows for slot in w.slots if slot.baseline_mw is not None]
    marks = {s.slot: base + rules.sign * rules.pass_ratio * s.called_mw for rules, s, base in slots if s.called_mw}
    yield Series(msg("Pass mark"), Role.TARGET, drawn(marks))
    standing = [(rules, slot, base) for rules, slot, base in slots if not slot.called_mw]
    for band in range(min(max((slot.band or 0 for _, slot, _ in standing), default=-1) + 1, 3)):
        label = msg("Beyond this, {share}% is clawed back", share=plain(standing[0][0].factors[band + 1] * 100))
        for side in (1, -1):
            edge = {slot.slot: base + side * rules.band_edges_mw(base)[band] for rules, slot, base in standing}
            yield Series(label, Role.BAND, drawn(edge))


def _samples(book: BaselineBook, month: str, accounts: Sequence[str], per_unit: int) -> Iterator[Series]:
    called = book.called_slots(month)
    for day in sample_days(book.rules, month):
        load = _summed(book.source.fitted_load(MARKET_ID, accounts, [day])[0][:, 0], per_unit)
        if day in called and not book.combinations.on(day).row_of.keys().isdisjoint(accounts):
            label = msg("{day}: called, so its baseline stands in", day=day)
            yield Series(label, Role.DROPPED, _only_in(called[day], load))
            load[called[day]] = np.nan
        yield Series(day.isoformat(), Role.SAMPLE, load)
