"""Emergency response: paid on the signed confirmation, wholly to the member, and never assessed (§5, §8.3)."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from fractions import Fraction

from vpp_desk.core.money import fen
from vpp_desk.core.source import Source
from vpp_desk.core.tables import Records
from vpp_desk.markets.common.sampling import BarredDays
from vpp_desk.markets.sichuan.baseline.meter import Meter
from vpp_desk.markets.sichuan.pay.awards import Awards
from vpp_desk.markets.sichuan.pay.measuring import measure
from vpp_desk.markets.sichuan.tables import AWARDS, EMERGENCY
from vpp_desk.markets.sichuan.words import MARKET_ID


@dataclass(frozen=True)
class Call:
    account: str
    day: date
    hour: int
    called_kw: Fraction
    clearing_price: Fraction
    price_share: Fraction
    confirmed_kw: Fraction | None
    baseline_kw: Fraction | None  # the hour's averages, where the load allows
    actual_kw: Fraction | None

    @property
    def price(self) -> Fraction:
        return self.clearing_price * self.price_share

    @property
    def is_confirmed(self) -> bool:
        return self.confirmed_kw is not None

    @property
    def counted_kw(self) -> Fraction | None:
        """The confirmed figure, or else our estimate from the load."""
        if self.confirmed_kw is not None or self.baseline_kw is None or self.actual_kw is None:
            return self.confirmed_kw
        return max(self.baseline_kw - self.actual_kw, Fraction(0))

    @property
    def fee_fen(self) -> int:
        return fen((self.counted_kw or 0) * self.price)


def calls_between(source: Source, first: date, last: date, response_days: BarredDays) -> list[Call]:
    by_day = defaultdict(list)
    for row in source.rows(EMERGENCY, first, last):
        by_day[row["day"]].append(row)
    return [call for day, rows in by_day.items() for call in _calls(source, day, rows, response_days)]


def _calls(source: Source, day: date, rows: Sequence[dict], response_days: BarredDays) -> list[Call]:
    """A call is measured as an award would be."""
    columns = {"hour": [row["hour"] for row in rows], "account": [row["account"] for row in rows]}
    asked = Awards.of(day, Records(AWARDS, {**columns, "award_kw": [1] * len(rows)}))
    found = measure(Meter(source, asked.accounts, asked.hours, response_days), asked)
    share = source.rules(MARKET_ID).number("emergency_price_pct", day) / 100
    return [
        Call(
            row["account"],
            day,
            row["hour"],
            Fraction(row["called_kw"]),
            Fraction(row["clearing_price"]),
            share,
            None if row["confirmed_kw"] is None else Fraction(row["confirmed_kw"]),
            Fraction(int(found.average[at]), found.per_kw) if found.has_average[at] else None,
            Fraction(int(found.actual_average[at]), found.per_kw) if found.has_actual[at] else None,
        )
        for at, row in enumerate(rows)
    ]
