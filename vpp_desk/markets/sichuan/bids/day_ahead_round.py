"""The day-ahead round (§4)."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

from vpp_desk.core.clock import hours_text, month_of
from vpp_desk.core.columns import DAY, Row, number, price
from vpp_desk.core.findings import Finding, Refused, error, warning
from vpp_desk.core.grids import Grid
from vpp_desk.core.i18n import Words, msg, tr
from vpp_desk.core.money import fen, plain, rounded
from vpp_desk.core.parties import Terms
from vpp_desk.core.source import Source
from vpp_desk.core.tables import Records
from vpp_desk.markets.common import margins
from vpp_desk.markets.common.deadlines import moment
from vpp_desk.markets.common.formatting import in_yuan
from vpp_desk.markets.common.notices import member_notices
from vpp_desk.markets.interface.advice import REASON
from vpp_desk.markets.interface.bidding import BidRound, BidSheet, Entry, Notice, PastBid
from vpp_desk.markets.sichuan.bids import past_bids
from vpp_desk.markets.sichuan.bids import results as outcome
from vpp_desk.markets.sichuan.bids.limits import Bidder, day_ahead_bidders, kw_id
from vpp_desk.markets.sichuan.bids.notices import target_line
from vpp_desk.markets.sichuan.bids.reserve_holders import ReserveHolders
from vpp_desk.markets.sichuan.bids.sheet import LEAST, MOST, RECORD, HourlySheet, demand_columns, kw_text
from vpp_desk.markets.sichuan.bids.track_record import track_records
from vpp_desk.markets.sichuan.calculators import clearing as simulators
from vpp_desk.markets.sichuan.tables import AWARDS, EVENTS
from vpp_desk.markets.sichuan.words import DAY_AHEAD_ROUND, MARKET_ID, PRICE_UNIT

_PUBLISHED = ("baseline_avg_kw", "baseline_max_kw")
_PUBLISHED_COLUMNS = [
    replace(AWARDS.by_id[name], english=english)
    for name, english in zip(_PUBLISHED, ("Baseline average", "Baseline maximum"), strict=True)
]
_BESIDE = (
    price("break_even", "保本价", "Break-even", "", note=msg("Below this price the operator pays the difference")),
    number("baseline_kw", "基线", "Baseline", "kW", 0, note=msg("The lowest baseline average among these hours")),
    LEAST,
    MOST,
    RECORD,
    number("reserve_kw", "备用", "Reserve", "kW", 0),
    REASON,
)


def _shown(value: Fraction | None, places: int) -> Decimal | None:
    return None if value is None else rounded(value, places)


class DayAheadSheet(HourlySheet):
    price_unit = PRICE_UNIT
    cap_parameter = "price_cap"

    def __init__(self, source: Source, demand: Row) -> None:
        super().__init__(source, demand, demand["day"])
        self.title = msg("Day-ahead {day} {where}", day=self.day, where=self.where)
        self.month = month_of(self.day)
        self.deadline = moment(source.rules(MARKET_ID), "bid_close_time", self.day, on=self.day - timedelta(1))
        events = source.rows(EVENTS, self.day, self.day)
        if clash := [e["hour"] for e in events if e["hour"] in self.hours and bool(e["region"]) != bool(self.regions)]:
            cause = msg(
                "A province-wide and a regional event cannot share an hour, and the other kind is recorded for {hours}",
                hours=hours_text(clash),
            )
            raise Refused(error("event-clash", cause, column="regions"))
        self.bidders, self.left_out = day_ahead_bidders(source, self.day, self.hours, self.regions)
        self.holders = ReserveHolders(source, self.day, self.hours, self.regions)
        self.result_shortcut = outcome.shortcut_columns(self)

    @cached_property
    def entry(self) -> Entry:  # type: ignore[override]
        rows = [self._starting_row(bidder, self.records.get(bidder.account.account)) for bidder in self.bidders]
        return self.grid(_BESIDE, rows)

    @cached_property
    def records(self) -> dict[str, tuple[int, Fraction]]:
        return track_records(self.source, self.day)

    def _starting_row(self, bidder: Bidder, record: tuple[int, Fraction] | None) -> Row:
        """At the price below which the operator would lose, and for no more than the account uses."""
        even = margins.break_even(bidder.terms)
        row: Row = {
            "account": bidder.account.account,
            "member": bidder.account.member,
            "price": rounded(min(even or 0, self.cap), 6),
            "break_even": _shown(even, 6),
            "record_pct": rounded(record[1] * 100, 0) if record else None,
            "reserve_kw": _shown(bidder.reserve_kw, 0),
            "baseline_kw": _shown(min((kw for kw in bidder.baseline_avg.values() if kw is not None), default=None), 0),
            "least_kw": Decimal(bidder.least_kw),
            "most_kw": Decimal(max(bidder.most_kw.values())),
            "reason": None,
        }
        used = self.lowered(bidder, {hour: bidder.baseline_avg[hour] or 0 for hour in self.hours})
        return row | {kw_id(hour): Decimal(kw) for hour, kw in used.items()}

    def about(self, row: Row) -> Words:
        bidder = self.by_account[row["account"]]
        record = self.records.get(row["account"])
        hours = [
            tr(
                "{hour}h {baseline} / {most}",
                hour=hour,
                most=kw_text(bidder.most_kw[hour]),
                baseline="—" if (average := bidder.baseline_avg[hour]) is None else kw_text(rounded(average, 1)),
            )
            for hour in self.hours
        ]
        past = tr("No past events")
        if record:
            past = tr(
                "Delivered {share}% over the last {days} event days", share=plain(record[1] * 100, 0), days=record[0]
            )
        return tr("{past}  |  Baseline / most (kW): {hours}", past=past, hours="    ".join(hours))

    def share_fault(self, bidder: Bidder, hour: int, capacities: dict[int, Decimal]) -> Words | None:
        if bidder.share is None or capacities[hour] <= bidder.most_kw[hour]:
            return None
        if (average := bidder.baseline_avg[hour]) is None:
            return msg(
                "Its limit is a share of its baseline, and there is none: import its load, or enter the "
                "published baseline"
            )
        return msg(
            "It may bid at most {share}% of its baseline of {baseline} kW",
            share=plain(bidder.share * 100),
            baseline=kw_text(average),
        )

    def row_warnings(
        self, bidder: Bidder, position: int, capacities: dict[int, Decimal], price: Decimal | None
    ) -> Iterator[Finding]:
        even = margins.break_even(bidder.terms)
        if capacities and even is not None and price is not None and price < even:
            cause = msg(
                "The member is paid at least {even}. "
                "If the market clears at this bid of {price}, the operator loses {loss} yuan.",
                even=plain(even),
                price=plain(price),
                loss=kw_text((even - Fraction(price)) * Fraction(sum(capacities.values()))),
            )
            yield warning("below-break-even", cause, position, "price")
        for hour, kw in capacities.items():
            if (average := bidder.baseline_avg[hour]) is None:
                yield warning(
                    "no-baseline",
                    msg("There is no baseline for this hour, so the day cannot be settled until one is entered"),
                    position,
                    kw_id(hour),
                )
                break
            if bidder.account.category != "storage" and 0 <= average.numerator < int(kw) * average.denominator:
                yield warning(
                    "above-baseline",
                    msg("The bid is above its whole baseline of {baseline} kW", baseline=kw_text(average)),
                    position,
                    kw_id(hour),
                )
                break
        if loss := self.holders.warning(bidder.account.account, capacities):
            yield warning("reserve-holder", loss, position, kw_id(self.hours[0]))

    def check(self, bids: Sequence[Row]) -> list[Finding]:
        absent = [
            (account, self.holders.warning(account, {}))
            for account in self.holders.held
            if account not in self.by_account
        ]
        return super().check(bids) + [
            warning("reserve-holder", msg("Account {account} is left out. {cause}", account=account, cause=cause))
            for account, cause in absent
            if cause
        ]

    def summary(self, bids: Sequence[Row]) -> Sequence[tuple[Words, Words]]:
        by_terms: dict[int, tuple[Terms, Decimal]] = {}  # by identity: hashing fractions is too slow for every edit
        for row in bids:
            if kwh := sum(self.capacities(row).values()):
                terms = self.by_account[row["account"]].terms
                by_terms[id(terms)] = terms, by_terms.get(id(terms), (terms, Decimal(0)))[1] + kwh
        energies: dict[Terms, Fraction] = {}
        for terms, total in by_terms.values():
            energies[terms] = energies.get(terms, Fraction(0)) + Fraction(total)
        figures = self.size_figures(bids)
        if (even := margins.pool_break_even(energies)) is not None:
            figures.append((msg("Operator's break-even price"), f"{plain(even, 4)} {self.unit_text}"))
        if (expected := self.demand.get("expected_price")) is not None:
            figures.append(
                (msg("Pay if all is won and delivered"), in_yuan(fen(sum(energies.values()) * Fraction(expected))))
            )
            figures.append(
                (msg("Of which the operator's"), in_yuan(fen(margins.margin_yuan(energies, Fraction(expected)))))
            )
        return figures

    def export(self, bids: Sequence[Row]) -> Sequence[Grid]:
        return self.export_sheets(bids, DAY, self.day)

    def simulation(self, bids: Sequence[Row]) -> tuple[str, Row, Sequence[Row]]:
        return simulators.simulation(
            simulators.DAY_AHEAD_CLEARING, self.day, self.demand.get("demand_kw"), self.by_hour(bids)
        )

    def _events(self) -> list[Row]:
        """A demand for several regions is their total, and belongs to no single event."""
        size = self.demand.get("demand_kw")
        given = {"demand_kw": size} if size is not None and len(self.regions) < 2 else {}
        return [
            {"day": self.day, "hour": h, "region": region, **given}
            for h in self.hours
            for region in self.regions or [""]
        ]

    def on_submit(self, bids: Sequence[Row]) -> Sequence[Records]:
        return [Records.of(EVENTS, self._events())]

    def result_entry(self, bids: Sequence[Row]) -> Entry:
        return outcome.result_entry(self, bids, _PUBLISHED_COLUMNS)

    def fill_results(self, bids: Sequence[Row], results: Sequence[Row], shortcut: Row) -> Sequence[Row]:
        return outcome.filled(results, shortcut)

    def _event_of(self, row: Row) -> tuple[int, str | None]:
        return row["hour"], self.source.accounts[row["account"]].region if self.regions else ""

    def awards(self, bids: Sequence[Row], results: Sequence[Row]) -> Sequence[Records]:
        """Losing bids are written too, since the monthly reserve counts what was bid (§8.1.1)."""
        prices = outcome.clearing_prices(self, results, self._event_of)
        halves = [
            error("half-baseline", msg("Give both published baseline figures, or neither"), position, name)
            for position, row in enumerate(results, 1)
            for name, other in (_PUBLISHED, _PUBLISHED[::-1])
            if row.get(name) is None and row.get(other) is not None
        ]
        if halves:
            raise Refused(*halves)
        names = ("hour", "account", "bid_kw", "award_kw")
        rows = [
            {"day": self.day} | {n: row[n] for n in (*names, *_PUBLISHED) if row.get(n) is not None} for row in results
        ]
        priced = [
            {**event, "clearing_price": prices[key]}
            for event in self._events()
            if (key := (event["hour"], event["region"])) in prices
        ]
        return [
            *self.on_submit(bids),
            Records.of(EVENTS, priced),
            # Apart, so that a blank here does not wipe out a baseline that was entered before.
            Records.of(AWARDS, [row for row in rows if _PUBLISHED[0] not in row]),
            Records.of(AWARDS, [row for row in rows if _PUBLISHED[0] in row]),
        ]

    def bid_notices(self, bids: Sequence[Row]) -> Sequence[Notice]:
        opening = tr("We have bid the following load reductions for you for {day}.", day=self.day)
        closing = tr(
            "If you cannot deliver these, tell us before {time}. We will send the result once it is out.",
            time=f"{self.deadline:%m-%d %H:%M}",
        )
        return member_notices(self.source, self.bid_lines(bids), opening, closing)

    def result_notices(self, bids: Sequence[Row], results: Sequence[Row]) -> Sequence[Notice]:
        prices = outcome.clearing_prices(self, results, self._event_of)
        full_pay = self.rules.number("full_pay_limit_pct", self.day) / 100
        lines: dict[str, list[str]] = {}
        for row in results:
            if row["award_kw"]:
                own = lines.setdefault(row["account"], [tr("Account {account}:", account=row["account"])])
                own.append(target_line(self.by_account[row["account"]], row, prices[self._event_of(row)], full_pay))
        closing = tr("Both limits hold in each hour: a single quarter hour above the maximum voids that hour.")
        return member_notices(
            self.source,
            lines,
            tr("Your bids for {day} have won. Please keep your load as follows.", day=self.day),
            closing,
        )


class DayAheadRound(BidRound):
    id = DAY_AHEAD_ROUND
    title = msg("Day-ahead response bid")
    description = msg("A capacity for each account and hour of tomorrow's demand, and one price for each account.")
    demand_columns = (
        replace(DAY, chinese="响应日", english="Day of response"),
        *demand_columns(PRICE_UNIT),
    )

    def default_demand(self, source: Source, now: datetime) -> Row:
        return self.demand_on(source, now, now.date() + timedelta(1))

    def demand_on(self, source: Source, now: datetime, day: date) -> Row:
        """The day's events if they are recorded already, and otherwise the hours of the latest."""
        events = source.rows(EVENTS, last=day)
        latest = [event for event in events if event["day"] == events[-1]["day"]]
        recorded = [event for event in latest if event["day"] == day]
        return {
            "day": day,
            "hours": hours_text(event["hour"] for event in latest) or "17:00-21:00",
            "regions": " ".join(sorted({event["region"] for event in recorded if event["region"]})) or None,
            "demand_kw": max((event["demand_kw"] for event in recorded if event["demand_kw"]), default=None),
            "expected_price": next(
                (e["clearing_price"] for e in reversed(events) if e["clearing_price"] is not None), None
            ),
        }

    def demo_bid(self, source: Source, now: datetime) -> PastBid | None:
        if (day := past_bids.last_settled_day(source, now.date())) is None:
            return None
        cap = rounded(source.rules(MARKET_ID).number("price_cap", day), 6)
        return past_bids.past_bid(source, self.demand_on(source, now, day) | {"demand_kw": None}, cap)

    def open(self, source: Source, demand: Row) -> BidSheet:
        return DayAheadSheet(source, demand)
