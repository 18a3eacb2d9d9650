"""The sample days behind an account's baseline in one hour: used, dropped and why."""

from datetime import date
from fractions import Fraction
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
from vpp_desk.markets.sichuan.sampling import Fate, Method, Samples, by_slot

_ONLY_ROW = np.arange(1)


def method_in_words(method: Method) -> Words:
    days = msg("workdays") if method.workday else msg("non-workdays")
    return msg(
        "Each quarter hour's baseline is the mean of {count} earlier {days}, newest first. Response days and excluded "
        "days are left out, and a point outside {low} to {high} of the samples' mean is replaced by an older one "
        "({article}).",
        count=method.count, days=days, low=percent(method.low), high=percent(method.high), article=article("7"),
    )  # fmt: skip


def points_and_samples(meter: Meter, method: Method, day: date, hour: int) -> list[Grid | Words]:
    """`meter` holds the one account."""
    samples = by_slot(meter, method, _ONLY_ROW, [hour], traced=True)
    times = [slot_time(s) for s in slots_of([hour])]
    rows: list[list[Any]] = []
    for index, (candidate, fates) in enumerate(zip(method.candidates, samples.fates, strict=False)):
        points = [kw(point) for point in meter.points(candidate, _ONLY_ROW, [hour])[0]]
        shown = [point if fate != Fate.NOT_NEEDED else None for point, fate in zip(points, fates[0], strict=True)]
        remark = _fate_in_words(meter, samples, index, times)
        rows.append([candidate, *shown, _with_fitted(remark, meter, candidate, hour)])
    baseline = [
        Fraction(int(total), method.count * LOAD_SCALE) if found else None
        for total, found in zip(samples.sums[0], samples.found[0], strict=True)
    ]
    rows.append([msg("Our baseline"), *baseline, msg("Mean of the samples used")])
    actual = [kw(point) for point in meter.points(day, _ONLY_ROW, [hour])[0]]
    rows.append([msg("Actual load"), *actual, _with_fitted(str(day), meter, day, hour)])
    parts: list[Grid | Words] = [
        Grid(msg("Sample days and metered points"), [f.DAY, *map(f.power, times), Field(msg("Used or not"))], rows)
    ]
    if samples.ran_out.any():
        named = ", ".join(time for time, marked in zip(times, samples.ran_out[0], strict=True) if marked)
        parts.append(
            msg("At {times} the candidates ran out before the outliers did, so the first samples stand.", times=named)
        )
    if halved(samples).any():
        parts.append(msg("Dropping outliers halved this baseline, or more. The grid's figure may well differ."))
    return parts


def _with_fitted(remark: Words, meter: Meter, day: date, hour: int) -> Words:
    marks = meter.fitted(day, _ONLY_ROW, [hour])[0]
    named = ", ".join(slot_time(slot) for slot, fitted in zip(slots_of([hour]), marks, strict=True) if fitted)
    return msg("{remark}; {times} fitted by us on a straight line", remark=remark, times=named) if named else remark


def _fate_in_words(meter: Meter, samples: Samples, index: int, times: list[str]) -> Words:
    method, fates = samples.method, samples.fates[index][0]
    if reason := meter.response_days.reason(meter.accounts[0], method.candidates[index]):
        return msg("Left out: {reason}", reason=reason)
    if len(kinds := set(fates.tolist())) == 1 and Fate.OUTLIER not in kinds:
        return msg("Used") if Fate.USED in kinds else msg("Left out: {reason}", reason=msg("points missing"))
    said: list[Words] = []
    for fate, time, against in zip(fates, times, samples.against[index][0], strict=True):
        if fate == Fate.OUTLIER:
            mean = figure(Fraction(int(against), method.count * LOAD_SCALE), 2)
            said.append(msg("{time} dropped as an outlier against a mean of {mean}", time=time, mean=mean))
        elif fate == Fate.GAP:
            said.append(msg("{time} missing", time=time))
    if used := [time for fate, time in zip(fates, times, strict=True) if fate == Fate.USED]:
        said.append(msg("{times} used", times=", ".join(used)))
    joined = said[0]
    for more in said[1:]:
        joined = msg("{first}; {second}", first=joined, second=more)
    return joined
