"""Rows of the tables as typed records."""

from dataclasses import dataclass
from datetime import date
from fractions import Fraction

from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.source import Source
from vpp_desk.markets.sichuan.tables.declared import EVENTS


@dataclass(frozen=True)
class Event:
    day: date
    hour: int
    region: str  # blank for the whole province
    price: Fraction | None
    cancelled: bool

    def covers(self, region: str | None) -> bool:
        return not self.region or self.region == region

    @property
    def area(self) -> Words:
        return self.region or msg("Whole province")


def events_between(source: Source, first: date, last: date) -> list[Event]:
    return [
        Event(
            row["day"],
            row["hour"],
            row["region"] or "",
            None if row["clearing_price"] is None else Fraction(row["clearing_price"]),
            row["gap_cancelled"],
        )
        for row in source.rows(EVENTS, first, last)
    ]


def is_retailer(source: Source) -> bool:
    return source.operator is not None and source.operator["operator_kind"] == "retailer"
