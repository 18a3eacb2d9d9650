"""The day-ahead round: a capacity and a price for each of the five periods (Art. 16, 26–29)."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, datetime, timedelta
from fractions import Fraction

from vpp_desk.core.clock import month_of
from vpp_desk.core.columns import DAY, Row, megawatts, price
from vpp_desk.core.findings import Finding, Refused, warning
from vpp_desk.core.grids import Grid, grid_of
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.money import exact_sum, fen, plain, rounded
from vpp_desk.core.source import Source
from vpp_desk.core.tables import Records
from vpp_desk.markets.common.combinations import Combinations, Payees
from vpp_desk.markets.common.deadlines import moment
from vpp_desk.markets.common.eligibility import cautions, first_bar
from vpp_desk.markets.common.formatting import in_mw, in_yuan
from vpp_desk.markets.common.margins import below_break_even
from vpp_desk.markets.interface.bidding import BidRound, BidSheet, Entry, Notice
from vpp_desk.markets.shanxi_reserve import outcome
from vpp_desk.markets.shanxi_reserve.declaration import roster
from vpp_desk.markets.shanxi_reserve.entry import capability_on, eligibility, supplier_findings
from vpp_desk.markets.shanxi_reserve.limits import Limits, bid_faults
from vpp_desk.markets.shanxi_reserve.monitoring import Monitoring
from vpp_desk.markets.shanxi_reserve.simulator import CLEARING
from vpp_desk.markets.shanxi_reserve.tables import (
    AWARDS,
    BID,
    BID_PRICE,
    BIDS,
    LOWER,
    PERIOD,
    RAMP,
    UPPER,
    range_faults,
)
from vpp_desk.markets.shanxi_reserve.tasks import ROUND_ID, next_bidding_day
from vpp_desk.markets.shanxi_reserve.terms import MARKET_ID, PRICE_UNIT, periods

_CAP = price("cap", "价格上限", "Price cap", PRICE_UNIT)


class DayAheadSheet(BidSheet):
    repairs = withdrawal_undoes = True

    def __init__(self, source: Source, demand: Row) -> None:
        self.source = source
        self.demand = demand
        self.day = demand["day"]
        self.rules = source.rules(MARKET_ID)
        if faults := range_faults(demand, None):
            raise Refused(*faults)
        self.title = msg("Up reserve, {day}", day=self.day)
        self.month = month_of(self.day)
        self.deadline = moment(self.rules, "bid_close_time", self.day, self.day - timedelta(1))
        self.periods = periods(self.rules, self.day)
        findings = eligibility(source, self.day)
        combinations = Combinations(source, MARKET_ID)
        self.combination = combinations.on(self.day)
        if findings or self.combination.accounts:
            self.roster = roster(source, combinations, self.day, {each: first_bar(findings, each) for each in findings})
        self.break_even = Payees(source, MARKET_ID, self.combination, self.day).break_even(self.combination.up)
        self._standing = [
            *supplier_findings(source, self.day),
            *cautions(findings, self.combination.accounts),
            *self._cautions(),
        ]
        self.result_shortcut = outcome.shortcut(self.periods)
        self._last_prices = {
            row["period"]: row["price"] for row in source.rows(AWARDS, self.day - timedelta(31), self.day)
        }
        self.entry = Entry(
            (PERIOD, outcome.SPAN, BID, BID_PRICE, UPPER, LOWER, _CAP),
            [self._starting_row(hour) for hour in self.periods],
            frozenset(column.id for column in (BID, BID_PRICE, UPPER, LOWER)),
            (PERIOD.id,),
            steps={BID.id: rounded(self.rules.number("capacity_step_mw", self.day), 6)},
        )

    def _cautions(self) -> Iterator[Finding]:
        if not self.combination.accounts:
            cause = msg("No combination is declared for this day; set one in step 2, or the day cannot be settled")
            yield warning("no-combination", cause)
        if alarm := Monitoring(self.source, self.month).alarm():
            yield warning("month-at-risk", alarm)

    def _limits(self, row: Row) -> Limits:
        return Limits.of(self.rules, self.day, self.periods[row["period"]], row | {"ramp_mw": self.demand["ramp_mw"]})

    def _starting_row(self, hour: int) -> Row:
        """The most that the limits allow and the members have committed, at the period's last price."""
        row = {"period": hour, "span": self.periods[hour].name, **{n: self.demand[n] for n in (UPPER.id, LOWER.id)}}
        limits = self._limits(row)
        bid = min(limits.most_mw, self.combination.up.total_mw) if self.combination.accounts else limits.most_mw
        asked = max(Fraction(self._last_prices.get(hour, limits.price_cap)), self.break_even or Fraction(0))
        asked = min(-(-asked // limits.price_step) * limits.price_step, limits.price_cap)
        figures = {"bid_mw": bid // limits.step_mw * limits.step_mw, "bid_price": asked, "cap": limits.price_cap}
        return row | {name: rounded(value, 6) for name, value in figures.items()}

    def _complete(self, bids: Sequence[Row]) -> list[Row]:
        return [row for row in bids if row[UPPER.id] is not None and row[LOWER.id] is not None]

    def _as_cleared(self, bids: Sequence[Row]) -> list[Row]:
        """With the default in place of each bid left blank."""
        pairs = ((row, self._limits(row).as_cleared(row)) for row in self._complete(bids))
        return [row | {"day": self.day, "bid_mw": rounded(mw, 6), "bid_price": rounded(p, 6)} for row, (mw, p) in pairs]

    def about(self, row: Row) -> Words:
        if not self._complete([row]):
            return ""
        limits = self._limits(row)
        powers = {"most": limits.most_mw, "range": limits.range_mw, "ramp": limits.ramp_mw or 0}
        return msg(
            "At most {most}: the range is {range}, the ramp {ramp}. 0 offers nothing; a blank is the default bid.",
            **{name: in_mw(mw) for name, mw in powers.items()},
        )

    def check(self, bids: Sequence[Row]) -> list[Finding]:
        found = []
        committed = self.combination.up.total_mw
        for position, row in enumerate(bids, 1):
            limits = self._limits(row)
            if faults := list(bid_faults(limits, row, position)):
                found += faults
            elif row["bid_mw"] is None:
                cause = msg(
                    "No bid: the exchange enters {most} at the cap of {cap} (Art. 29). Enter 0 to offer nothing.",
                    most=in_mw(limits.most_mw),
                    cap=plain(limits.price_cap),
                )
                found.append(warning("default-bid", cause, position, BID.id))
            elif row["bid_mw"]:
                found += below_break_even(row["bid_price"], self.break_even, position, BID_PRICE.id)
                if self.combination.accounts and row["bid_mw"] > committed:
                    cause = msg("Above the {committed} that the members have committed", committed=in_mw(committed))
                    found.append(warning("above-committed", cause, position, BID.id))
        return found + self._standing

    def repaired(self, bids: Sequence[Row]) -> Sequence[Row]:
        def lowered(row: Row) -> Row:
            limits = self._limits(row)
            bounds = {BID.id: (limits.most_mw, limits.step_mw), BID_PRICE.id: (limits.price_cap, limits.price_step)}
            return {
                n: rounded(min(Fraction(row[n]), most) // step * step, 6)
                for n, (most, step) in bounds.items()
                if row[n]
            }

        return [row | lowered(row) if self._complete([row]) else row for row in bids]

    def summary(self, bids: Sequence[Row]) -> Sequence[tuple[Words, Words]]:
        rows = [(row, len(self.periods[row["period"]].slots) // 4) for row in self._as_cleared(bids)]
        pay = exact_sum(row["bid_mw"] * row["bid_price"] * hours for row, hours in rows)
        return [
            (msg("Periods offered"), str(sum(bool(row["bid_mw"]) for row, _ in rows))),
            (msg("Largest offer"), in_mw(max((row["bid_mw"] for row, _ in rows), default=0))),
            (msg("Least pay if all is won"), in_yuan(fen(pay))),
        ]

    def export(self, bids: Sequence[Row]) -> Sequence[Grid]:
        rows = [row | {"ramp_mw": self.demand["ramp_mw"]} for row in self._as_cleared(bids)]
        return [grid_of(msg("Up reserve"), (DAY, outcome.SPAN, BID, BID_PRICE, UPPER, LOWER, RAMP), rows)]

    def on_submit(self, bids: Sequence[Row]) -> Sequence[Records]:
        return [Records.of(BIDS, [{name: row[name] for name in BIDS.by_id} for row in self._as_cleared(bids)])]

    def simulation(self, bids: Sequence[Row]) -> tuple[str, Row, Sequence[Row]] | None:
        """The evening period, which is the dearest."""
        evening = next((row for row in self._complete(bids) if self.periods[row["period"]].is_evening), None)
        if evening is None:
            return None
        ours = {
            "bidder": (self.source.operator or {}).get("operator_name") or str(msg("Operator")),
            "zone": (capability_on(self.source, self.day) or {}).get("zone"),
            **{column.id: evening[column.id] for column in (BID, BID_PRICE, UPPER, LOWER)},
            **{"ours": True, "stopped": False, "headroom_mw": None, "ramp_mw": self.demand["ramp_mw"]},
        }
        return (
            CLEARING.id,
            {"period": evening["period"], "day": self.day, "demand_mw": self.demand.get("demand_mw")},
            [ours],
        )

    def result_entry(self, bids: Sequence[Row]) -> Entry:
        return outcome.entry(self._as_cleared(bids))

    def fill_results(self, bids: Sequence[Row], results: Sequence[Row], shortcut: Row) -> Sequence[Row]:
        return list(outcome.filled(results, shortcut))

    def awards(self, bids: Sequence[Row], results: Sequence[Row]) -> Sequence[Records]:
        return [outcome.records(self.day, self.periods, results)]

    def result_notices(self, bids: Sequence[Row], results: Sequence[Row]) -> Sequence[Notice]:
        return outcome.notices(self.source, self.day, self.combination, results)


class DayAheadRound(BidRound):
    id = ROUND_ID
    title = msg("Day-ahead reserve")
    description = msg("Five periods, on the morning before. Without a bid, the most is offered at the cap.")
    demand_columns = (
        DAY,
        UPPER,
        LOWER,
        replace(RAMP, note=msg("As declared in the spot market. These three start from “Reserve capability”.")),
        megawatts("demand_mw", "全网备用需求", "System demand for reserve", note=msg("Optional: for the simulator")),
    )

    def default_demand(self, source: Source, now: datetime) -> Row:
        return self.demand_on(source, now, next_bidding_day(source, now))

    def demand_on(self, source: Source, now: datetime, day: date) -> Row:
        held = capability_on(source, day) or {}
        return {column.id: held.get(column.id) for column in self.demand_columns} | {"day": day}

    def open(self, source: Source, demand: Row) -> DayAheadSheet:
        return DayAheadSheet(source, demand)
