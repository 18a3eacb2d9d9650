"""The monthly reserve round (§3)."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from fractions import Fraction

from vpp_desk.core.clock import add_months, first_day, hours_text, month_of
from vpp_desk.core.columns import HOUR, MONTH, Row, amount, number
from vpp_desk.core.curves import MISSING
from vpp_desk.core.findings import Finding, warning
from vpp_desk.core.grids import Grid
from vpp_desk.core.i18n import Words, msg, tr
from vpp_desk.core.money import Exact, fen, plain, rounded, show_fen, yuan
from vpp_desk.core.source import Source
from vpp_desk.core.tables import Records
from vpp_desk.markets.common.deadlines import moment
from vpp_desk.markets.common.formatting import in_yuan
from vpp_desk.markets.common.notices import member_notices
from vpp_desk.markets.interface.bidding import BidRound, BidSheet, Entry, Notice
from vpp_desk.markets.sichuan.bids import results as outcome
from vpp_desk.markets.sichuan.bids.limits import Bidder, kw_id, reserve_bidders, reserve_sample_days, steps_below
from vpp_desk.markets.sichuan.bids.sheet import LEAST, MOST, RECORD, HourlySheet, demand_columns, kw_text
from vpp_desk.markets.sichuan.bids.track_record import track_records, usual_bids_kw
from vpp_desk.markets.sichuan.calculators import clearing as simulators
from vpp_desk.markets.sichuan.pay.reserve import Won, capacity_and_price
from vpp_desk.markets.sichuan.tables import RESERVE
from vpp_desk.markets.sichuan.tables.rows import is_retailer
from vpp_desk.markets.sichuan.words import MARKET_ID, RESERVE_PRICE_UNIT, RESERVE_ROUND

_MEAN_LOAD = number(
    "mean_load_kw", "平均负荷", "Mean load", "kW", 1, note=msg("In these hours, for a public account's limit")
)
_USUAL = number(
    "usual_kw",
    "日前申报",
    "Day-ahead bids",
    "kW",
    0,
    note=msg("Its recent mean. In a month with events, reserve above its mean bid is not paid."),
)
_REVENUE = amount("revenue_yuan", "预计备用收益", "Expected revenue")


class ReserveSheet(HourlySheet):
    price_unit = RESERVE_PRICE_UNIT
    cap_parameter = "reserve_price_cap"

    def __init__(self, source: Source, demand: Row) -> None:
        self.month = demand["month"]
        super().__init__(source, demand, first_day(self.month))
        self.title = msg("Monthly reserve {month} {where}", month=self.month, where=self.where)
        clearing_day = first_day(add_months(self.month, -1)).replace(
            day=self.rules.whole("reserve_clearing_day", self.day)
        )
        self.deadline = moment(source.rules(MARKET_ID), "reserve_clearing_time", self.day, on=clearing_day)
        self.bidders, self.left_out = reserve_bidders(source, self.month, self.hours, self.regions)
        self._retailer = is_retailer(source)
        self.sample_days = reserve_sample_days(source, self.month)
        self.result_shortcut = outcome.shortcut_columns(self)
        self._usual_kw = usual_bids_kw(source, self.day)
        records = track_records(source, self.day)
        rows = [self._starting_row(bidder, records.get(bidder.account.account)) for bidder in self.bidders]
        self.entry = self.grid((LEAST, MOST, _MEAN_LOAD, _USUAL, RECORD), rows)
        self._unmeasured = self._thin_samples()

    def _starting_row(self, bidder: Bidder, record: tuple[int, Fraction] | None) -> Row:
        hours = [hour for hour in self.hours if bidder.most_kw[hour]]
        mean = bidder.mean_load_kw(hours) if bidder.public else None
        most = self.lowered(bidder, bidder.most_kw)
        return {
            "account": bidder.account.account,
            "member": bidder.account.member,
            **{kw_id(hour): Decimal(most[hour]) for hour in self.hours},
            "price": Decimal(0),
            "least_kw": Decimal(bidder.least_kw),
            "most_kw": Decimal(max(most.values())),
            "mean_load_kw": None if mean is None else rounded(mean, 1),
            "usual_kw": rounded(usual, 0) if (usual := self._usual_kw.get(bidder.account.account)) else None,
            "record_pct": rounded(record[1] * 100, 0) if record else None,
        }

    def lowered(self, bidder: Bidder, capacities: Mapping[int, Exact]) -> dict[int, int]:
        """A public account's limit is one for all its hours; if that is too low, its lightest hour is given up."""
        legal = super().lowered(bidder, capacities)
        if bidder.share is None:
            return legal
        hours = sorted((hour for hour in legal if legal[hour]), key=lambda hour: bidder.mean_load_kw([hour]) or 0)
        while hours:
            limit = steps_below((bidder.mean_load_kw(hours) or 0) * bidder.share, self.step)
            if limit >= bidder.least_kw:
                return {hour: min(kw, limit) for hour, kw in legal.items()}
            legal[hours.pop(0)] = 0
        return legal

    def about(self, row: Row) -> Words:
        revenue = self._revenue_fen(row)
        return msg(
            "If all its hours win: {revenue} yuan, of which {member} yuan for the member",
            revenue=show_fen(revenue),
            member=show_fen(self._member_fen(row["account"], revenue)),
        )

    def _thin_samples(self) -> int:
        """Public accounts whose limit is provisional, because the last sample day has not been imported."""
        public = [bidder.account.account for bidder in self.bidders if bidder.public]
        return int((self.source.load(public, self.sample_days[-1:]) == MISSING).all(axis=(1, 2)).sum())

    def share_fault(self, bidder: Bidder, hour: int, capacities: dict[int, Decimal]) -> Words | None:
        if bidder.share is None:
            return None
        mean = bidder.mean_load_kw(list(capacities))
        if mean is None:
            return msg(
                "Its limit is a share of its load in {month}, and none is imported", month=add_months(self.month, -1)
            )
        if capacities[hour] <= mean * bidder.share:
            return None
        return msg(
            "It may bid at most {limit} kW: {share}% of its mean load of {mean} kW in the hours bid, on "
            "days 1 to {last}",
            limit=steps_below(mean * bidder.share, self.step),
            share=plain(bidder.share * 100),
            mean=kw_text(mean),
            last=len(self.sample_days),
        )

    def check(self, bids: Sequence[Row]) -> list[Finding]:
        findings = super().check(bids)
        if self._unmeasured:
            cause = msg(
                "The limits of {count} public accounts may still change: their load up to {day} is not all in",
                count=self._unmeasured,
                day=self.sample_days[-1],
            )
            findings.append(warning("thin-sample", cause))
        if {row.get("price") for row in bids if self.capacities(row)} == {0}:
            cause = msg("Every price is 0, so the bid accepts any clearing price, however low")
            findings.append(warning("all-at-zero", cause))
        return findings

    def _revenue_fen(self, row: Row, mean_bid_kw: Fraction | None = None) -> int:
        """If every hour wins, at the expected price or the account's own if that is higher."""
        capacities = self.capacities(row)
        cleared = Fraction(max(self.demand.get("expected_price") or 0, row.get("price") or 0))
        if not capacities or not cleared:
            return 0
        capacity, _ = capacity_and_price([Won(hour, Fraction(kw), cleared) for hour, kw in capacities.items()])
        return fen(min(capacity, mean_bid_kw or capacity) * cleared)

    def _member_fen(self, account: str, revenue_fen: int) -> int:
        terms = self.by_account[account].terms
        kept = 0 if self._retailer or terms.package == "direct" else terms.operator_reserve
        return fen(Fraction(revenue_fen, 100) * (1 - kept))

    def summary(self, bids: Sequence[Row]) -> Sequence[tuple[Words, Words]]:
        revenues = {row["account"]: self._revenue_fen(row) for row in bids}
        members = sum(self._member_fen(account, revenue) for account, revenue in revenues.items())
        usual = (
            sum(self._revenue_fen(row, self._usual_kw.get(row["account"])) for row in bids) if self._usual_kw else None
        )
        return [
            *self.size_figures(bids),
            (msg("Expected revenue if all is won"), in_yuan(sum(revenues.values()))),
            (msg("Of which the operator's"), in_yuan(sum(revenues.values()) - members)),
            *([] if usual is None else [(msg("With day-ahead bids as of late"), in_yuan(usual))]),
        ]

    def export(self, bids: Sequence[Row]) -> Sequence[Grid]:
        return self.export_sheets(
            [{**row, _REVENUE.id: yuan(self._revenue_fen(row))} for row in bids], MONTH, self.month, [_REVENUE]
        )

    def simulation(self, bids: Sequence[Row]) -> tuple[str, Row, Sequence[Row]]:
        return simulators.simulation(
            simulators.RESERVE_CLEARING, self.day, self.demand.get("demand_kw"), self.by_hour(bids)
        )

    def result_entry(self, bids: Sequence[Row]) -> Entry:
        return outcome.result_entry(self, bids)

    def fill_results(self, bids: Sequence[Row], results: Sequence[Row], shortcut: Row) -> Sequence[Row]:
        return outcome.filled(results, shortcut)

    def _won(self, results: Sequence[Row]) -> list[Row]:
        def auction_of(row: Row) -> tuple:
            return row["hour"], self.source.accounts[row["account"]].region if self.regions else None

        prices = outcome.clearing_prices(self, results, auction_of)
        return [
            {
                "month": self.month,
                "hour": row["hour"],
                "account": row["account"],
                "reserve_kw": row["award_kw"],
                "reserve_price": prices[auction_of(row)],
            }
            for row in results
            if row["award_kw"]
        ]

    def awards(self, bids: Sequence[Row], results: Sequence[Row]) -> Sequence[Records]:
        won = self._won(results)
        lost = {(row["account"], row["hour"]) for row in results if not row["award_kw"]}
        overruled = [  # entered by hand or imported before this bid
            {**row, "reserve_kw": Decimal(0)}
            for row in self.source.rows(RESERVE, self.day, self.day)
            if (row["account"], row["hour"]) in lost
        ]
        return [Records.of(RESERVE, won + overruled)]

    def bid_notices(self, bids: Sequence[Row]) -> Sequence[Notice]:
        opening = tr("We have bid the following reserve capacity for you for {month}.", month=self.month)
        closing = tr(
            "If you cannot deliver these, tell us before {time}. We will send the result once it is out.",
            time=f"{self.deadline:%m-%d %H:%M}",
        )
        return member_notices(self.source, self.bid_lines(bids), opening, closing)

    def result_notices(self, bids: Sequence[Row], results: Sequence[Row]) -> Sequence[Notice]:
        hours: dict[str, list[Won]] = {}
        for row in self._won(results):
            hours.setdefault(row["account"], []).append(
                Won(row["hour"], Fraction(row["reserve_kw"]), Fraction(row["reserve_price"]))
            )
        lines = {}
        for account, won in hours.items():
            capacity, mean_price = capacity_and_price(won)
            own = show_fen(self._member_fen(account, fen(capacity * mean_price)))
            lines[account] = [
                tr("Account {account}:", account=account),
                *(f"  {HOUR.shown(hour)}  {kw_text(kw)} kW  {plain(each)} {self.unit_text}" for hour, kw, each in won),
                tr(
                    "You receive up to {amount} yuan, if day-ahead bids average {capacity} kW or more.",
                    amount=own,
                    capacity=kw_text(capacity),
                ),
            ]
        closing = tr(
            "Keep this capacity ready for emergency calls. "
            "{days} event days without a day-ahead bid bring an assessment.",
            days=self.rules.whole("reserve_missed_days", self.day),
        )
        return member_notices(
            self.source, lines, tr("Your reserve bids for {month} have won.", month=self.month), closing
        )


class ReserveRound(BidRound):
    id = RESERVE_ROUND
    title = msg("Monthly reserve bid")
    description = msg("Next month's reserve for each account and hour of the day, and one price for each account.")
    demand_columns = (
        replace(MONTH, chinese="备用月份", english="Month of reserve"),
        *demand_columns(RESERVE_PRICE_UNIT),
    )

    def default_demand(self, source: Source, now: datetime) -> Row:
        month = add_months(month_of(now.date()), 1)
        held = source.read(RESERVE, last=first_day(month))
        latest = source.rows(RESERVE, month=max(held["month"])) if len(held) else []
        return {
            "month": month,
            "hours": hours_text(row["hour"] for row in latest) or "17:00-21:00",
            "regions": None,
            "demand_kw": None,
            "expected_price": latest[-1]["reserve_price"] if latest else None,
        }

    def open(self, source: Source, demand: Row) -> BidSheet:
        return ReserveSheet(source, demand)
