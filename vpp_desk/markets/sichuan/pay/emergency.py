"""Emergency response: paid on the signed confirmation, wholly to the member, and never assessed (§5, §8.3)."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from fractions import Fraction

from vpp_desk.core.ledger import Line
from vpp_desk.core.money import fen
from vpp_desk.core.source import Source
from vpp_desk.core.tables import Records
from vpp_desk.markets.common.sampling import BarredDays
from vpp_desk.markets.sichuan.baseline.meter import Meter
from vpp_desk.markets.sichuan.pay.awards import Awards
from vpp_desk.markets.sichuan.pay.measuring import Measures, Power, measure
from vpp_desk.markets.sichuan.tables import AWARDS
from vpp_desk.markets.sichuan.tables.records import CallRow, call_rows_by_day
from vpp_desk.markets.sichuan.words import MARKET_ID


@dataclass(frozen=True, kw_only=True)
class Call:
    """One hour of an emergency call on one account."""

    account: str
    day: date
    hour: int
    called_kw: Fraction
    clearing_price: Fraction  # the day-ahead one
    price_share: Fraction  # the emergency price's share of it
    confirmed_kw: Fraction | None  # None until the confirmation is signed
    baseline_kw: Fraction | None  # the hour's average, or None if there is too little load for it
    actual_kw: Fraction | None  # likewise

    @property
    def price(self) -> Fraction:
        """§5: the emergency price is a share of the day-ahead clearing price."""
        return self.clearing_price * self.price_share

    @property
    def is_confirmed(self) -> bool:
        return self.confirmed_kw is not None

    @property
    def estimated_kw(self) -> Fraction | None:
        """Our own figure for the response, from the load."""
        if self.baseline_kw is None or self.actual_kw is None:
            return None
        return max(self.baseline_kw - self.actual_kw, Fraction(0))

    @property
    def counted_kw(self) -> Fraction | None:
        """§8.3: the figure on the signed confirmation counts. Until there is one, our estimate is shown."""
        return self.confirmed_kw if self.is_confirmed else self.estimated_kw

    @property
    def fee_fen(self) -> int:
        counted_kw = self.counted_kw
        return 0 if counted_kw is None else fen(counted_kw * self.price)

    def line(self) -> Line:
        return Line(self.account, self.day.isoformat(), "emergency_fee", self.fee_fen)


def calls_by_day(source: Source, first: date, last: date, barred: BarredDays) -> dict[date, list[Call]]:
    """The days are in order, and each day's calls are in order of hour and account."""
    return {day: _calls(source, day, rows, barred) for day, rows in call_rows_by_day(source, first, last).items()}


def _calls(source: Source, day: date, rows: Sequence[CallRow], barred: BarredDays) -> list[Call]:
    measures = _measured_like_awards(source, day, rows, barred)
    price_share = source.rules(MARKET_ID).number("emergency_price_pct", day) / 100

    def measured_kw(power: Power, index: int) -> Fraction | None:
        return Fraction(int(power.values[index]), measures.per_kw) if power.known[index] else None

    return [
        Call(
            account=row.account,
            day=day,
            hour=row.hour,
            called_kw=Fraction(row.called_kw),
            clearing_price=Fraction(row.clearing_price),
            price_share=price_share,
            confirmed_kw=None if row.confirmed_kw is None else Fraction(row.confirmed_kw),
            baseline_kw=measured_kw(measures.baseline_average, index),
            actual_kw=measured_kw(measures.actual_average, index),
        )
        for index, row in enumerate(rows)
    ]


def _measured_like_awards(source: Source, day: date, rows: Sequence[CallRow], barred: BarredDays) -> Measures:
    """Each call is given a token award. Measuring does not look at an award's size, but passes over one of 0."""
    columns: dict[str, Sequence[object]] = {
        "hour": [row.hour for row in rows],
        "account": [row.account for row in rows],
        "award_kw": [1] * len(rows),
    }
    awards = Awards.of(day, Records(AWARDS, columns))
    meter = Meter(source, awards.accounts, awards.hours, barred)
    return measure(meter, awards)
