"""The sample days behind an account's baseline in one hour: used, dropped and why."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cache, lru_cache, reduce
from itertools import compress
from typing import Any

import numpy as np

from vpp_desk.core.clock import slot_time
from vpp_desk.core.curves import LOAD_PLACES, LOAD_SCALE, MISSING
from vpp_desk.core.explanations import figure
from vpp_desk.core.grids import Field, Grid
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.money import unscaled
from vpp_desk.markets.common.formatting import percent
from vpp_desk.markets.sichuan import words as f
from vpp_desk.markets.sichuan.baseline.meter import Meter, slots_of
from vpp_desk.markets.sichuan.baseline.own import halved
from vpp_desk.markets.sichuan.baseline.sampling import Fate, Method, by_slot
from vpp_desk.markets.sichuan.words import article

_ALL_USED = [Fate.USED] * 4
_USED = msg("Used")


def method_in_words(method: Method) -> Words:
    days = msg("workdays") if method.workday else msg("non-workdays")
    return msg(
        "Each quarter hour's baseline is the mean of {count} earlier {days}, newest first. Response days and excluded "
        "days are left out, and a point outside {low} to {high} of the samples' mean is replaced by an older one "
        "({article}).",
        count=method.count,
        days=days,
        low=percent(method.low),
        high=percent(method.high),
        article=article("7"),
    )


class Traces:
    """Some accounts' baselines for a day, with what became of each candidate's points. `meter` holds the accounts."""

    def __init__(self, meter: Meter, method: Method, day: date, accounts: Sequence[str], hours: Sequence[int]) -> None:
        self.response_days = meter.response_days
        self.method = method
        self.day = day
        self.hours = list(hours)
        self.position = {account: row for row, account in enumerate(accounts)}
        rows = meter.rows(accounts)
        self.samples = samples = by_slot(meter, method, rows, hours, traced=True)
        self.halved = halved(samples)
        days = (*method.candidates[: len(samples.fates)], day)
        # By account, day and slot. The day itself comes last, and has no fates.
        self.points = np.stack([meter.points(each, rows, hours) for each in days], axis=1)
        self.fitted = np.stack([meter.fitted(each, rows, hours) for each in days], axis=1)
        none = np.zeros_like(samples.sums)
        self.fates, self.against = (np.stack([*each, none], axis=1) for each in (samples.fates, samples.against))

    def parts(self, account: str, hour: int) -> list[Grid | Words]:
        row = self.position[account]
        index = self.hours.index(hour)
        samples = self.samples
        quarters = slice(4 * index, 4 * index + 4)
        (times, fields) = _headings(hour)
        points, fitted, all_fates, against = (
            each[row, :, quarters].tolist() for each in (self.points, self.fitted, self.fates, self.against)
        )
        rows: list[list[Any]] = []
        for at, fates in enumerate(all_fates):
            if any(fates):
                candidate = self.method.candidates[at]
                remark = self._fate_in_words(account, candidate, fates, against[at], times)
                shown = [_kw(point) if fate else None for point, fate in zip(points[at], fates, strict=True)]
                rows.append([candidate, *shown, _with_fitted(remark, times, fitted[at])])
        sums = zip(samples.sums[row, quarters].tolist(), samples.found[row, quarters].tolist(), strict=True)
        baseline = [self._mean_kw(total) if found else None for total, found in sums]
        rows.append([msg("Our baseline"), *baseline, msg("Mean of the samples used")])
        rows.append([msg("Actual load"), *map(_kw, points[-1]), _with_fitted(str(self.day), times, fitted[-1])])
        parts: list[Grid | Words] = [Grid(msg("Sample days and metered points"), fields, rows)]
        if named := ", ".join(compress(times, samples.ran_out[row, quarters].tolist())):
            parts.append(
                msg(
                    "At {times} the candidates ran out before the outliers did, so the first samples stand.",
                    times=named,
                )
            )
        if self.halved[row, index]:
            parts.append(msg("Dropping outliers halved this baseline, or more. The grid's figure may well differ."))
        return parts

    def _mean_kw(self, total: int) -> Fraction:
        return Fraction(total, self.method.count * LOAD_SCALE)

    def _fate_in_words(
        self, account: str, candidate: date, fates: list[int], against: list[int], times: Sequence[str]
    ) -> Words:
        if fates == _ALL_USED:
            return _USED
        if reason := self.response_days.reason(account, candidate):
            return msg("Left out: {reason}", reason=reason)
        if set(fates) == {Fate.GAP}:
            return msg("Left out: {reason}", reason=msg("points missing"))
        said: list[Words] = []
        for fate, time, total in zip(fates, times, against, strict=True):
            if fate == Fate.OUTLIER:
                mean = figure(self._mean_kw(total))
                said.append(msg("{time} dropped as an outlier against a mean of {mean}", time=time, mean=mean))
            elif fate == Fate.GAP:
                said.append(msg("{time} missing", time=time))
        if used := [time for fate, time in zip(fates, times, strict=True) if fate == Fate.USED]:
            said.append(msg("{times} used", times=", ".join(used)))
        return reduce(lambda first, second: msg("{first}; {second}", first=first, second=second), said)


@lru_cache(4096)  # a month's events share their sample days
def _kw(point: int) -> Decimal | None:
    return None if point == MISSING else unscaled(point, LOAD_PLACES)


@cache
def _headings(hour: int) -> tuple[Sequence[str], Sequence[Field]]:
    times = tuple(slot_time(slot) for slot in slots_of([hour]))
    return times, (f.DAY, *map(f.power, times), Field(msg("Used or not")))


def _with_fitted(remark: Words, times: Sequence[str], marks: list[bool]) -> Words:
    if not any(marks):
        return remark
    named = ", ".join(compress(times, marks))
    return msg("{remark}; {times} fitted by us on a straight line", remark=remark, times=named)
