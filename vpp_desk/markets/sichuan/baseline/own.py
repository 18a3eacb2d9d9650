"""Our own baselines for a day, and the warnings that go with them (§7)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from fractions import Fraction

import numpy as np

from vpp_desk.core.clock import hours_text
from vpp_desk.core.curves import LOAD_SCALE
from vpp_desk.core.findings import Finding, Place, warning
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.source import Source
from vpp_desk.markets.interface.market import Baselines
from vpp_desk.markets.sichuan.baseline.barred_days import barred_days
from vpp_desk.markets.sichuan.baseline.meter import ALL_HOURS, Meter
from vpp_desk.markets.sichuan.baseline.sampling import Method, Samples, sample

_BATCH = 2000  # accounts at a time, which bounds the load held in memory
_NAMED = 5  # accounts named in a warning about many


def baselines(source: Source, day: date, accounts: Sequence[str] | None = None) -> Baselines:
    accounts = list(source.accounts) if accounts is None else list(accounts)
    method = Method.of(source, day)
    response_days = barred_days(source)
    parts = []
    for start in range(0, len(accounts) or 1, _BATCH):
        batch = accounts[start : start + _BATCH]
        parts.append(sample(Meter(source, batch, ALL_HOURS, response_days), method, np.arange(len(batch)), ALL_HOURS))
    samples = Samples(method, *map(np.concatenate, zip(*(part.arrays for part in parts), strict=True)))
    findings = [
        *calendar_warnings(source, day, method),
        *sample_warnings(day, accounts, ALL_HOURS, halved(samples), ran_out(samples)),
    ]
    return Baselines(accounts, samples.sums, samples.found * method.count, findings=findings)


def by_hour(slots: np.ndarray) -> np.ndarray:
    """(accounts, slots) as (accounts, hours, 4)."""
    return slots.reshape(slots.shape[0], slots.shape[1] // 4, 4)


@dataclass(frozen=True)
class HourlyBaselines:
    """`row` counts `baselines.accounts` from 0. An hour needs all four of its slots."""

    sums: np.ndarray  # (accounts, 24): of the hour's four slots
    peaks: np.ndarray
    counts: np.ndarray

    def average_kw(self, row: int, hour: int) -> Fraction | None:
        count = int(self.counts[row, hour])
        return Fraction(int(self.sums[row, hour]), 4 * count * LOAD_SCALE) if count else None

    def maximum_kw(self, row: int, hour: int) -> Fraction | None:
        count = int(self.counts[row, hour])
        return Fraction(int(self.peaks[row, hour]), count * LOAD_SCALE) if count else None


def hourly(found: Baselines) -> HourlyBaselines:
    sums = by_hour(found.sums)
    return HourlyBaselines(sums.sum(axis=2), sums.max(axis=2), by_hour(found.counts).min(axis=2))


def halved(samples: Samples) -> np.ndarray:
    """By account and hour: dropping outliers took half of the baseline or more, as it can for a charger."""
    kept, whole = (np.abs(by_hour(sums).sum(axis=2)) for sums in (samples.sums, samples.unfiltered))
    return by_hour(samples.found).all(axis=2) & (whole > 0) & (2 * kept <= whole)


def ran_out(samples: Samples) -> np.ndarray:
    """By account and hour: the unfiltered samples stand in one of its slots."""
    return by_hour(samples.ran_out).sum(axis=2) > 0


def calendar_warnings(source: Source, day: date, method: Method) -> Iterator[Finding]:
    for year in sorted({each.year for each in (day, *method.candidates) if not source.calendar.covers(each)}):
        cause = msg("The holidays of {year} are not known yet; check its workdays under Settings", year=year)
        yield warning("calendar-unknown", cause, place=Place("settings", "calendar_days"))


def sample_warnings(
    day: date, accounts: Sequence[str], hours: Sequence[int], was_halved: np.ndarray, unfiltered: np.ndarray
) -> Iterator[Finding]:
    """The masks are by account and hour."""
    for marked, code in ((was_halved, "baseline-halved"), (unfiltered, "baseline-unfiltered")):
        rows = np.flatnonzero(marked.any(axis=1))
        if not rows.size:
            continue
        named = [f"{accounts[row]} ({hours_text(np.array(hours)[marked[row]].tolist())})" for row in rows[:_NAMED]]
        who: Words = ", ".join(named)
        if len(rows) > _NAMED:
            who = msg("{named} and others, {count} accounts in all", named=who, count=len(rows))
        if marked is was_halved:
            cause = msg(
                "{day}: dropping outliers halved the baseline, or more, of {who}; the grid's figure may well differ",
                day=day,
                who=who,
            )
        else:
            cause = msg(
                "{day}: no set of samples without an outlier was found for {who}, so the first ones stand unfiltered",
                day=day,
                who=who,
            )
        yield warning(code, cause, place=Place("review", day=day, account=accounts[rows[0]]))
