"""Shortfall rates, routine monitoring and spot tests, and the periods that they cancel (Art. 49–50)."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from functools import cached_property
from itertools import groupby

from vpp_desk.core.clock import SLOTS, first_day, last_day
from vpp_desk.core.columns import Row
from vpp_desk.core.explanations import figure
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.money import exact_sum, plain
from vpp_desk.core.rules import Rules
from vpp_desk.core.source import Source
from vpp_desk.markets.common.formatting import slots_text
from vpp_desk.markets.shanxi_reserve.tables import AWARDS, DISPATCH
from vpp_desk.markets.shanxi_reserve.terms import MARKET_ID, Period, periods


@dataclass(frozen=True)
class Record:
    slot: int
    instructed_mw: Fraction
    actual_mw: Fraction
    spot_mw: Fraction
    interprovincial_mw: Fraction
    available: bool
    tested: bool

    @classmethod
    def of(cls, row: Row) -> "Record":
        powers = (Fraction(row[name] or 0) for name in ("instructed_mw", "actual_mw", "spot_mw", "interprovincial_mw"))
        instructed, actual, spot, interprovincial = powers
        return cls(row["time"], instructed, actual, spot, interprovincial, not row["unavailable"], row["tested"])

    @cached_property
    def shortfall_rate(self) -> Fraction:
        if self.instructed_mw <= max(self.actual_mw, Fraction(0)):
            return Fraction(0)
        return (self.instructed_mw - self.actual_mw) / self.instructed_mw


@dataclass(frozen=True)
class SpotTest:
    slots: Sequence[int]
    short_slots: Sequence[int]
    failed: bool


class Dispatch:
    """One day's records."""

    def __init__(self, rules: Rules, day: date, records: Mapping[int, Record]) -> None:
        self.day = day
        self.records = records
        self.routine_limit = rules.number("routine_limit_pct", day) / 100
        self.test_limit = rules.number("test_limit_pct", day) / 100
        self.tests = list(self._tests(rules.whole("test_failures", day)))

    def _tests(self, failures: int) -> Iterator[SpotTest]:
        for tested, run in groupby(range(SLOTS), key=lambda slot: slot in self.records and self.records[slot].tested):
            if tested:
                slots = list(run)
                short = [slot for slot in slots if self.records[slot].shortfall_rate > self.test_limit]
                yield SpotTest(slots, short, len(short) >= failures)

    def gaps(self, period: Period) -> list[int]:
        return [slot for slot in period.slots if slot not in self.records]

    def mean_rate(self, period: Period) -> Fraction:
        return exact_sum(self.records[slot].shortfall_rate for slot in period.slots) / len(period.slots)

    def cancellations(self, period: Period) -> list[Words]:
        """Why the period's pay is cancelled. A period that lacks a record is not judged."""
        if self.gaps(period):
            return []
        reasons: list[Words] = []
        if period.is_evening and (mean := self.mean_rate(period)) > self.routine_limit:
            rates = {"mean": figure(mean * 100, 3), "limit": plain(self.routine_limit * 100)}
            reasons.append(msg("The mean shortfall rate of {mean}% is above {limit}%", **rates))
        for test in self.tests:
            if test.failed and any(slot in period.slots for slot in test.short_slots):
                reason = msg(
                    "In the spot test of {times}, {count} slots fell more than {limit}% short",
                    times=slots_text(test.slots),
                    count=len(test.short_slots),
                    limit=plain(self.test_limit * 100),
                )
                reasons.append(reason)
        return reasons


@dataclass(frozen=True)
class Award:
    day: date
    period: Period
    cleared_mw: Fraction
    forced_mw: Fraction
    price: Fraction
    upper_mw: Fraction
    regulating: bool
    cancellations: Sequence[Words]

    @property
    def won_mw(self) -> Fraction:
        return self.cleared_mw + self.forced_mw

    @property
    def name(self) -> str:
        return f"{self.day} {self.period.name}"

    @property
    def reasons(self) -> str:
        return " / ".join(map(str, self.cancellations))


class Monitoring:
    """A month's awards against its dispatch records. It needs no member, so the desk page can afford it."""

    def __init__(self, source: Source, month: str) -> None:
        self.rules = source.rules(MARKET_ID)
        span = (first_day(month), last_day(month))
        records: dict[date, dict[int, Record]] = defaultdict(dict)
        for row in source.rows(DISPATCH, *span):
            records[row["day"]][row["time"]] = Record.of(row)
        rows = source.rows(AWARDS, *span)
        self.days = sorted({row["day"] for row in rows})
        self.dispatch = {day: Dispatch(self.rules, day, records[day]) for day in {*self.days, *records}}
        self.awards: list[Award] = []
        self.strays: list[Row] = []  # awards for a period that the rule parameters have since moved
        known = {day: periods(self.rules, day) for day in self.days}
        for row in rows:
            if period := known[row["day"]].get(row["period"]):
                cleared, forced, price, upper = (
                    Fraction(row[n] or 0) for n in ("cleared_mw", "forced_mw", "price", "upper_mw")
                )
                reasons = self.dispatch[row["day"]].cancellations(period)
                self.awards.append(Award(row["day"], period, cleared, forced, price, upper, row["regulating"], reasons))
            else:
                self.strays.append(row)
        self.cancelled = [award for award in self.awards if award.cancellations]
        self.voiding_count = self.rules.whole("voiding_periods", span[0])
        self.void = len(self.cancelled) >= self.voiding_count

    def alarm(self) -> Words | None:
        """Once the month is void, or one period from it."""
        values = {"count": len(self.cancelled), "periods": " / ".join(award.name for award in self.cancelled)}
        if self.void:
            return msg(
                "{count} periods are cancelled, which voids the whole month's pay (Art. 50): {periods}", **values
            )
        if self.cancelled and len(self.cancelled) + 1 == self.voiding_count:
            return msg(
                "{count} periods are cancelled. One more voids the whole month's pay (Art. 50): {periods}", **values
            )
        return None
