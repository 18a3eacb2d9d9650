"""The monthly listing, in which next month's prices are agreed with generators (§2.2.2)."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from fractions import Fraction

from vpp_desk.core.clock import add_months, first_day, last_day, month_of
from vpp_desk.core.columns import MONTH, Row, unit_label
from vpp_desk.core.findings import Finding, Refused, error, warning
from vpp_desk.core.grids import Grid, grid_of
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.money import plain
from vpp_desk.core.source import Source
from vpp_desk.core.tables import Records
from vpp_desk.markets.common.contracts import market_accounts
from vpp_desk.markets.interface.bidding import BidRound, BidSheet, Entry, Wording
from vpp_desk.markets.shanxi_ev.stations import margin
from vpp_desk.markets.shanxi_ev.tables import GENERATOR, LISTINGS
from vpp_desk.markets.shanxi_ev.terms import LISTING_ROUND, MARKET_ID, PRICE_UNIT

_COLUMNS = LISTINGS.columns[1:]


def _entry(rows: Sequence[Row]) -> Entry:
    own = [{column.id: row.get(column.id) for column in _COLUMNS} for row in rows]
    return Entry(_COLUMNS, own, frozenset(column.id for column in _COLUMNS), (GENERATOR.id,), open_ended=True)


def _repeats(rows: Sequence[Row]) -> Iterator[Finding]:
    seen = set()
    for position, row in enumerate(rows, 1):
        if row["generator"] in seen:
            yield error("duplicate-key", msg("A generator has one price in a month"), position, GENERATOR.id)
        seen.add(row["generator"])


def _priced(price: Fraction) -> str:
    return f"{plain(price)} {unit_label(PRICE_UNIT)}"


class ListingSheet(BidSheet):
    def __init__(self, source: Source, month: str) -> None:
        self.source = source
        self.month = month
        self.deadline = None
        self.title = msg("Listing for {month}", month=month)
        earlier = source.rows(LISTINGS, last=first_day(month))
        self.entry = _entry([row for row in earlier if row["month"] == earlier[-1]["month"] and row["listed_kw"] != 0])
        days = first_day(month), last_day(month)
        margins = (margin(source, each.account, day) for each in market_accounts(source, MARKET_ID) for day in days)
        self.break_even = min((each for each in margins if each is not None), default=None)

    def check(self, bids: Sequence[Row]) -> list[Finding]:
        findings = list(_repeats(bids)) if bids else [error("empty-bid", msg("Add a generator and its price"))]
        for position, row in enumerate(bids, 1):
            if self.break_even is not None and (row.get("listing_price") or 0) > self.break_even:
                cause = msg(
                    "Above {price}, the lowest base price less network charges, a station's energy makes a loss",
                    price=_priced(self.break_even),
                )
                findings.append(warning("above-break-even", cause, position, "listing_price"))
        return findings

    def summary(self, bids: Sequence[Row]) -> Sequence[tuple[Words, Words]]:
        prices = [row["listing_price"] for row in bids if row.get("listing_price") is not None]
        named = [
            (msg("Cheapest listing"), min(prices, default=None)),
            (msg("Dearest listing"), max(prices, default=None)),
            (msg("Break-even purchase price"), self.break_even),
        ]
        figures = [(label, _priced(price)) for label, price in named if price is not None]
        return [(msg("Generators listed"), str(len(bids))), *figures]

    def export(self, bids: Sequence[Row]) -> Sequence[Grid]:
        return [grid_of(LISTINGS.label, LISTINGS.columns, ({**row, "month": self.month} for row in bids))]

    def result_entry(self, bids: Sequence[Row]) -> Entry:
        return _entry(bids)

    def awards(self, bids: Sequence[Row], results: Sequence[Row]) -> Sequence[Records]:
        """A generator recorded earlier for the month, and not in this result, has nothing on offer."""
        if repeats := list(_repeats(results)):
            raise Refused(*repeats)
        first = first_day(self.month)
        dropped = [{**row, "listed_kw": 0} for row in self.source.rows(LISTINGS, first, first)]
        agreed = [{**row, "month": self.month} for row in _entry(results).rows]
        return [Records.of(LISTINGS, list({row["generator"]: row for row in (*dropped, *agreed)}.values()))]


class ListingRound(BidRound):
    id = LISTING_ROUND
    wording = Wording(
        result_wanted=msg("Correct these to the prices that were agreed, and remove generators that did not trade."),
        recorded=msg("The prices are recorded, and the month's day-ahead matching will use them."),
    )
    title = msg("List next month's prices")
    description = msg("The price at which each generator's curtailed energy is bought during the month.")
    demand_columns = (replace(MONTH, chinese="执行月份", english="Month of delivery"),)

    def default_demand(self, source: Source, now: datetime) -> Row:
        return {"month": add_months(month_of(now.date()), 1)}

    def open(self, source: Source, demand: Row) -> ListingSheet:
        return ListingSheet(source, demand["month"])
