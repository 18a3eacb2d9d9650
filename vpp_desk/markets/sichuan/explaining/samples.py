"""The sample days behind an account's baseline in one hour: used, dropped and why."""

from collections.abc import Sequence
from datetime import date
from fractions import Fraction
from functools import reduce
from itertools import compress
from typing import Any

import numpy as np

from vpp_desk.core.clock import slot_time
from vpp_desk.core.curves import LOAD_SCALE, kw
from vpp_desk.core.explanations import figure
from vpp_desk.core.grids import Field, Grid
from vpp_desk.core.i18n import Words, msg
from vpp_desk.markets.sichuan import fields as f
from vpp_desk.markets.sichuan.baseline import halved
from vpp_desk.markets.sichuan.explaining.words import percent
from vpp_desk.markets.sichuan.meter import Meter, slots_of
from vpp_desk.markets.sichuan.rates import article
from vpp_desk.markets.sichuan.sampling import Fate, Method, by_slot

_ONLY_ROW = np.arange(1)


def method_in_words(method: Method) -> Words:
    days = msg("workdays") if method.workday else msg("non-workdays")
    return msg(
        "Each quarter hour's baseline is the mean of {count} earlier {days}, newest first. Response days and excluded "
        "days are left out, and a point outside {low} to {high} of the samples' mean is replaced by an older one "
        "({article}).",
        count=method.count, days=days, low=percent(method.low), high=percent(method.high), article=article("7"),
    )  # fmt: skip


class Trace:
    """One account's baseline for a day, with what became of each candidate's points. `meter` holds the account."""

    def __init__(self, meter: Meter, method: Method, day: date, hours: Sequence[int]) -> None:
        self.meter, self.method, self.day, self.hours = meter, method, day, list(hours)
        self.samples = samples = by_slot(meter, method, _ONLY_ROW, hours, traced=True)
        self.halved = halved(samples)[0].tolist()
        days = (*method.candidates[: len(samples.fates)], day)
        self.points = {each: meter.points(each, _ONLY_ROW, hours)[0].tolist() for each in days}
        self.fitted = {each: meter.fitted(each, _ONLY_ROW, hours)[0].tolist() for each in days}

    def parts(self, hour: int) -> list[Grid | Words]:
        index, samples = self.hours.index(hour), self.samples
        quarters, times = slice(4 * index, 4 * index + 4), [slot_time(slot) for slot in slots_of([hour])]
        rows: list[list[Any]] = []
        for candidate, all_fates, against in zip(self.method.candidates, samples.fates, samples.against, strict=False):
            if any(fates := all_fates[0, quarters].tolist()):
                points = zip(self.points[candidate][quarters], fates, strict=True)
                remark = self._fate_in_words(candidate, fates, against[0, quarters].tolist(), times)
                shown = [None if fate == Fate.NOT_NEEDED else kw(point) for point, fate in points]
                rows.append([candidate, *shown, _with_fitted(remark, times, self.fitted[candidate][quarters])])
        sums = zip(samples.sums[0, quarters].tolist(), samples.found[0, quarters].tolist(), strict=True)
        baseline = [self._mean_kw(total) if found else None for total, found in sums]
        rows.append([msg("Our baseline"), *baseline, msg("Mean of the samples used")])
        remark = _with_fitted(str(self.day), times, self.fitted[self.day][quarters])
        rows.append([msg("Actual load"), *map(kw, self.points[self.day][quarters]), remark])
        fields = [f.DAY, *map(f.power, times), Field(msg("Used or not"))]
        parts: list[Grid | Words] = [Grid(msg("Sample days and metered points"), fields, rows)]
        if named := ", ".join(compress(times, samples.ran_out[0, quarters].tolist())):
            parts.append(
                msg(
                    "At {times} the candidates ran out before the outliers did, so the first samples stand.",
                    times=named,
                )
            )
        if self.halved[index]:
            parts.append(msg("Dropping outliers halved this baseline, or more. The grid's figure may well differ."))
        return parts

    def _mean_kw(self, total: int) -> Fraction:
        return Fraction(total, self.method.count * LOAD_SCALE)

    def _fate_in_words(self, candidate: date, fates: list[int], against: list[int], times: list[str]) -> Words:
        if reason := self.meter.response_days.reason(self.meter.accounts[0], candidate):
            return msg("Left out: {reason}", reason=reason)
        if len(kinds := set(fates)) == 1 and Fate.OUTLIER not in kinds:
            return msg("Used") if Fate.USED in kinds else msg("Left out: {reason}", reason=msg("points missing"))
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


def _with_fitted(remark: Words, times: list[str], marks: list[bool]) -> Words:
    named = ", ".join(compress(times, marks))
    return msg("{remark}; {times} fitted by us on a straight line", remark=remark, times=named) if named else remark
