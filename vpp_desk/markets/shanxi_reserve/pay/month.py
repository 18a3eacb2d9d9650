"""A month's awards against its dispatch records, and whether its cancelled periods void it (Art. 50)."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from fractions import Fraction

from vpp_desk.core.clock import first_day, last_day
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.source import Source
from vpp_desk.core.typed_rows import as_records
from vpp_desk.markets.shanxi_reserve.pay.dispatch import Dispatch, DispatchRecord
from vpp_desk.markets.shanxi_reserve.tables import AWARDS, DISPATCH, AwardRow, DispatchRow
from vpp_desk.markets.shanxi_reserve.words import MARKET_ID, Period, periods


@dataclass(frozen=True, kw_only=True)
class Award:
    """One period's result, with the reasons for which its pay is cancelled, if there are any."""

    day: date
    period: Period
    cleared_mw: Fraction
    forced_mw: Fraction  # 强制分配容量 (Art. 38)
    price: Fraction  # the marginal price
    upper_mw: Fraction
    regulating: bool  # whether the supplier won frequency regulation in this period
    cancellations: Sequence[Words]

    @property
    def won_mw(self) -> Fraction:
        """中标备用容量, which includes what was forced (Art. 38)."""
        return self.cleared_mw + self.forced_mw

    @property
    def name(self) -> str:
        return f"{self.day} {self.period.name}"

    @property
    def reasons(self) -> str:
        return " / ".join(map(str, self.cancellations))


class Monitoring:
    """A month's awards, each judged by its dispatch records. It reads no member, so the desk page can afford it."""

    def __init__(self, source: Source, month: str) -> None:
        self.rules = source.rules(MARKET_ID)
        first = first_day(month)
        last = last_day(month)

        records_by_day: dict[date, dict[int, DispatchRecord]] = defaultdict(dict)
        for recorded in as_records(DispatchRow, source.rows(DISPATCH, first, last)):
            records_by_day[recorded.day][recorded.time] = DispatchRecord.of(recorded)
        award_rows = as_records(AwardRow, source.rows(AWARDS, first, last))
        self.award_days = sorted({row.day for row in award_rows})
        days = {*self.award_days, *records_by_day}
        self.dispatch = {day: Dispatch(self.rules, day, records_by_day[day]) for day in days}

        self.awards: list[Award] = []
        self.strays: list[AwardRow] = []  # awards for a period that the rule parameters have since moved
        periods_by_day = {day: periods(self.rules, day) for day in self.award_days}
        for row in award_rows:
            if period := periods_by_day[row.day].get(row.period):
                self.awards.append(self._judged(row, period))
            else:
                self.strays.append(row)

        # Art. 50(3): three cancelled periods cancel the whole month.
        self.cancelled = [award for award in self.awards if award.cancellations]
        self.voiding_count = self.rules.whole("voiding_periods", first)
        self.is_void = len(self.cancelled) >= self.voiding_count

    def _judged(self, row: AwardRow, period: Period) -> Award:
        return Award(
            day=row.day,
            period=period,
            cleared_mw=Fraction(row.cleared_mw or 0),
            forced_mw=Fraction(row.forced_mw or 0),
            price=Fraction(row.price or 0),
            upper_mw=Fraction(row.upper_mw or 0),
            regulating=row.regulating,
            cancellations=self.dispatch[row.day].cancellations(period),
        )

    def awards_on(self, day: date) -> list[Award]:
        return [award for award in self.awards if award.day == day]

    def alarm(self) -> Words | None:
        """The warning for a month that is void, or that one more cancelled period would void."""
        count = len(self.cancelled)
        names = " / ".join(award.name for award in self.cancelled)
        if self.is_void:
            return msg(
                "{count} periods are cancelled, which voids the whole month's pay (Art. 50): {periods}",
                count=count,
                periods=names,
            )
        if count and count + 1 == self.voiding_count:
            return msg(
                "{count} periods are cancelled. One more voids the whole month's pay (Art. 50): {periods}",
                count=count,
                periods=names,
            )
        return None
