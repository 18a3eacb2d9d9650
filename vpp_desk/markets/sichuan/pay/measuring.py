"""From load to response: each awarded hour against its baseline (§7, §8.2.2)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from vpp_desk.core.curves import LOAD_SCALE, MISSING
from vpp_desk.core.findings import Finding
from vpp_desk.markets.common.arrays import or_zero, times
from vpp_desk.markets.common.stored import KW_SCALE
from vpp_desk.markets.sichuan.baseline.meter import Meter
from vpp_desk.markets.sichuan.baseline.own import by_hour, calendar_warnings, halved, ran_out, sample_warnings
from vpp_desk.markets.sichuan.baseline.sampling import Method, sample
from vpp_desk.markets.sichuan.pay.awards import Awards


@dataclass(frozen=True)
class Measures:
    """By row of the awards. Power is a whole number of `1 ÷ per_kw` kW, and means nothing where its mask is off."""

    per_kw: int
    method: Method
    has_own: np.ndarray  # our baseline
    own_average: np.ndarray
    own_maximum: np.ndarray
    depth: np.ndarray  # the candidate days that it went through; 0 where entered figures replace it
    has_average: np.ndarray  # the baseline that counts: the published one where entered
    average: np.ndarray
    has_maximum: np.ndarray
    maximum: np.ndarray
    has_actual: np.ndarray
    actual_average: np.ndarray
    actual_maximum: np.ndarray
    peak_quarter: np.ndarray
    fitted: np.ndarray
    known: np.ndarray  # the response
    response: np.ndarray
    valid: np.ndarray
    findings: Sequence[Finding]


def measure(meter: Meter, awards: Awards, divisible_by: int = 1) -> Measures:
    """Every figure comes out a multiple of `divisible_by`, so that the caller can take shares of it exactly."""
    day = awards.day
    hours = awards.hours
    rows = meter.rows(awards.accounts)
    method = Method.of(meter.source, day)
    samples = sample(meter, method, rows, hours)
    cell = awards.who, np.searchsorted(hours, awards.hour)
    per_stored = method.count * divisible_by
    per_point = per_stored * KW_SCALE // LOAD_SCALE

    sums = by_hour(samples.sums)[cell]
    has_own = by_hour(samples.found)[cell].all(axis=1)
    own_average = times(sums.sum(axis=1), per_point // method.count // 4)
    own_maximum = times(sums.max(axis=1), per_point // method.count)
    has_average, average = _entered_or(awards.published_average, per_stored, has_own, own_average)
    has_maximum, maximum = _entered_or(awards.published_maximum, per_stored, has_own, own_maximum)

    points = by_hour(meter.points(day, rows, hours))[cell]
    has_actual = (points != MISSING).all(axis=1)
    points = or_zero(points)
    actual_average = times(points.sum(axis=1), per_point // 4)
    actual_maximum = times(points.max(axis=1), per_point)

    measured = has_average & has_maximum & has_actual
    known, response = _entered_or(awards.exchange_response, per_stored, measured, average - actual_average)
    from_exchange = awards.exchange_response != MISSING
    valid = known & (response > 0) & (from_exchange | (actual_maximum <= maximum))

    needs_ours = ~from_exchange & ((awards.published_average == MISSING) | (awards.published_maximum == MISSING))
    depth = by_hour(samples.depth).max(axis=2)[cell] * needs_ours
    ours_counts = np.zeros((len(rows), len(hours)), dtype=bool)
    ours_counts[cell] = needs_ours
    doubts = halved(samples) & ours_counts, ran_out(samples) & ours_counts
    findings = [*calendar_warnings(meter.source, day, method), *sample_warnings(day, awards.accounts, hours, *doubts)]
    return Measures(
        per_stored * KW_SCALE,
        method,
        has_own,
        own_average,
        own_maximum,
        depth,
        has_average,
        average,
        has_maximum,
        maximum,
        has_actual,
        actual_average,
        actual_maximum,
        points.argmax(axis=1).astype(np.int8),
        by_hour(meter.fitted(day, rows, hours))[cell].any(axis=1),
        known,
        response,
        valid,
        findings,
    )


def _entered_or(entered: np.ndarray, scale: int, has_ours: np.ndarray, ours: np.ndarray) -> tuple[np.ndarray, ...]:
    given = entered != MISSING
    return (
        (has_ours | given, np.where(given, times(or_zero(entered), scale), ours)) if given.any() else (has_ours, ours)
    )
