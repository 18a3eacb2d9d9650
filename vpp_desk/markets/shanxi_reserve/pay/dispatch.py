"""How one day's instructions were followed, and the periods whose pay that cancels (Art. 49–50)."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from functools import cached_property
from itertools import groupby

from vpp_desk.core.clock import SLOTS
from vpp_desk.core.explanations import figure
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.money import exact_sum, plain
from vpp_desk.core.rules import Rules
from vpp_desk.markets.common.formatting import slots_text
from vpp_desk.markets.shanxi_reserve.tables import DispatchRow
from vpp_desk.markets.shanxi_reserve.words import Period


@dataclass(frozen=True, kw_only=True)
class DispatchRecord:
    """One quarter hour, as dispatch recorded it for the operator as a whole."""

    slot: int
    instructed_mw: Fraction
    actual_mw: Fraction
    spot_mw: Fraction
    interprovincial_mw: Fraction
    available: bool
    tested: bool

    @classmethod
    def of(cls, row: DispatchRow) -> "DispatchRecord":
        return cls(
            slot=row.time,
            instructed_mw=Fraction(row.instructed_mw or 0),
            actual_mw=Fraction(row.actual_mw or 0),
            spot_mw=Fraction(row.spot_mw or 0),
            interprovincial_mw=Fraction(row.interprovincial_mw or 0),
            available=not row.unavailable,
            tested=row.tested,
        )

    @cached_property
    def shortfall_rate(self) -> Fraction:
        """备用响应不足率 (Art. 49). It is never below 0, and it is 0 where no power was asked for."""
        if self.instructed_mw <= 0 or self.actual_mw >= self.instructed_mw:
            return Fraction(0)
        return (self.instructed_mw - self.actual_mw) / self.instructed_mw


@dataclass(frozen=True, kw_only=True)
class SpotTest:
    """抽检测试: an unbroken run of tested slots within one day. It may cross from one period into the next."""

    slots: Sequence[int]
    short_slots: Sequence[int]  # those whose shortfall rate is above the limit
    failed: bool


class Dispatch:
    """One day's dispatch records, by slot."""

    def __init__(self, rules: Rules, day: date, records: Mapping[int, DispatchRecord]) -> None:
        self.day = day
        self.records = records
        self.routine_limit = rules.number("routine_limit_pct", day) / 100
        self.test_limit = rules.number("test_limit_pct", day) / 100
        self.tests = list(self._spot_tests(failing_count=rules.whole("test_failures", day)))

    def _spot_tests(self, failing_count: int) -> Iterator[SpotTest]:
        tested_slots = {slot for slot, record in self.records.items() if record.tested}
        for is_tested, run in groupby(range(SLOTS), key=lambda slot: slot in tested_slots):
            if is_tested:
                slots = list(run)
                short_slots = [slot for slot in slots if self.records[slot].shortfall_rate > self.test_limit]
                yield SpotTest(slots=slots, short_slots=short_slots, failed=len(short_slots) >= failing_count)

    def gaps(self, period: Period) -> list[int]:
        """The period's slots that have no record."""
        return [slot for slot in period.slots if slot not in self.records]

    def limit_of(self, record: DispatchRecord) -> Fraction:
        """The highest shortfall rate that goes unpunished in this slot."""
        return self.test_limit if record.tested else self.routine_limit

    def mean_shortfall_rate(self, period: Period) -> Fraction:
        return exact_sum(self.records[slot].shortfall_rate for slot in period.slots) / len(period.slots)

    def cancellations(self, period: Period) -> list[Words]:
        """The reasons for which the period's pay is cancelled. A period that lacks a record is not judged."""
        if self.gaps(period):
            return []
        return [*self._routine_cancellation(period), *self._test_cancellations(period)]

    def _routine_cancellation(self, period: Period) -> Iterator[Words]:
        """Art. 50(1): the evening period is cancelled if its mean shortfall rate is above the limit."""
        if not period.is_evening:
            return
        mean_rate = self.mean_shortfall_rate(period)
        if mean_rate > self.routine_limit:
            yield msg(
                "The mean shortfall rate of {mean}% is above {limit}%",
                mean=figure(mean_rate * 100, 3),
                limit=plain(self.routine_limit * 100),
            )

    def _test_cancellations(self, period: Period) -> Iterator[Words]:
        """Art. 50(2): a failed spot test cancels every period that holds one of its short slots."""
        for test in self.tests:
            if test.failed and any(slot in period.slots for slot in test.short_slots):
                yield msg(
                    "In the spot test of {times}, {count} slots fell more than {limit}% short",
                    times=slots_text(test.slots),
                    count=len(test.short_slots),
                    limit=plain(self.test_limit * 100),
                )
