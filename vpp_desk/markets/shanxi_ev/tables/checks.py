"""Checks of the tables' rows. What dispatch decided is a fact: a broken rule is a warning, and nonsense an error."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from vpp_desk.core.clock import SLOTS_PER_HOUR, month_of
from vpp_desk.core.findings import Finding, error, warning
from vpp_desk.core.i18n import msg
from vpp_desk.core.money import plain
from vpp_desk.core.source import Source
from vpp_desk.core.tables import Records
from vpp_desk.core.typed_rows import as_records
from vpp_desk.markets.common.award_checks import award_warnings
from vpp_desk.markets.shanxi_ev.tables.declared import LISTINGS
from vpp_desk.markets.shanxi_ev.tables.records import Listed, Period
from vpp_desk.markets.shanxi_ev.words import MARKET_ID


@dataclass(frozen=True, kw_only=True)
class _ListingRow(Listed):
    month: str


@dataclass(frozen=True, kw_only=True)
class _SupplyRow:
    day: date
    generator: str
    traded_kw: Decimal | None
    price: Decimal | None


def check_plans(source: Source, records: Records) -> Iterable[Finding]:
    hours = (slot // SLOTS_PER_HOUR for slot in records["time"])
    return award_warnings(source, MARKET_ID, records, "increase_kw", hours)


def check_supply(source: Source, records: Records) -> Iterator[Finding]:
    """A generator that trades at another price than it listed is named once for the month."""
    listings = as_records(_ListingRow, source.rows(LISTINGS))
    listed_prices = {(each.month, each.generator): each.listing_price for each in listings}
    for position, trade in enumerate(as_records(_SupplyRow, records.rows()), 1):
        key = (month_of(trade.day), trade.generator)
        if trade.traded_kw and key in listed_prices and listed_prices[key] != trade.price:
            cause = msg(
                "{generator} is listed at {price} for this month; the price given here is the one settled",
                generator=trade.generator,
                price=plain(listed_prices.pop(key)),
            )
            yield warning("not-as-listed", cause, position, "price")


def check_periods(source: Source, records: Records) -> Iterator[Finding]:
    for position, period in enumerate(as_records(Period, records.rows()), 1):
        if period.end and period.end < period.start:
            yield error("ends-before-start", msg("It ends before it starts"), position, "end")
