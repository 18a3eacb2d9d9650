"""One stage's bid: a capacity and a price for each day and direction."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta
from fractions import Fraction

from vpp_desk.core.clock import month_of
from vpp_desk.core.columns import DAY, Choice, Column, Kind, Row, megawatts, price, unit_label
from vpp_desk.core.findings import Finding, Refused, error, warning
from vpp_desk.core.grids import Grid, grid_of
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.money import exact_sum, fen, rounded
from vpp_desk.core.portfolio_tables import COMBINATIONS
from vpp_desk.core.source import Source
from vpp_desk.core.tables import Records
from vpp_desk.markets.common.combinations import Payees
from vpp_desk.markets.common.formatting import in_mw, in_yuan, quantity
from vpp_desk.markets.common.margins import below_break_even
from vpp_desk.markets.common.price_cap import cap_error
from vpp_desk.markets.interface.advice import REASON
from vpp_desk.markets.interface.bidding import BidSheet, Entry, Notice
from vpp_desk.markets.shanxi_response.bids import outcome
from vpp_desk.markets.shanxi_response.bids.declaration import Declaration
from vpp_desk.markets.shanxi_response.bids.openings import STEP_MW, Opening, openings, stepped
from vpp_desk.markets.shanxi_response.calculators.clearing import CLEARING
from vpp_desk.markets.shanxi_response.capacity import TestedCapacity
from vpp_desk.markets.shanxi_response.entry import conditions
from vpp_desk.markets.shanxi_response.registration import end_of
from vpp_desk.markets.shanxi_response.tables import AWARDS, BIDS
from vpp_desk.markets.shanxi_response.terms import (
    DIRECTION,
    DIRECTIONS,
    LISTING,
    MARKET_ID,
    MONTHLY,
    PRICE_UNIT,
    STAGE,
    commitments,
    last_trading_day,
    period_of,
    trade_name,
)

_DAY_KIND = Column(
    "day_kind",
    "日期类型",
    "Kind of day",
    Kind.CHOICE,
    choices=(Choice("workday", "工作日", "Workday"), Choice("day_off", "休息日", "Day off")),
)
_HOURS = Column("hours", "响应时段", "Window", Kind.HOURS)
_BID = replace(BIDS.by_id["bid_mw"], required=False)
_PRICE = BIDS.by_id["bid_price"]
_BESIDE = (
    megawatts("won_mw", "已中标", "Won already"),
    megawatts("room_mw", "尚可申报", "Room left"),
    price("cap", "价格上限", "Price cap", PRICE_UNIT),
)
_RECENT = timedelta(92)


class StageSheet(BidSheet):
    repairs = True
    unadvised = frozenset({_PRICE.id})

    def __init__(self, source: Source, stage: str, day: date, demand: Row) -> None:
        self.source = source
        self.stage = stage
        self.demand = demand
        self.first, self.last = period_of(stage, day)
        self.title = trade_name(stage, day)
        self.month = month_of(day)
        self.deadline = demand.get("closes_at") or end_of(last_trading_day(stage, self.first))
        self.declaration = Declaration(source, self.first, self.last, demand, "month" if stage == MONTHLY else "day")
        self.combination = self.declaration.combination
        self.roster = self.declaration.roster()
        self.withdrawal_undoes = not self.declaration.is_new  # later bids may rest on a combination that this declares
        self.openings = openings(source, stage, self.first, self.last, self.combination)
        if all(each.bar for each in self.openings.values()):  # a draft of zeros would outlast the cure
            raise Refused(*dict.fromkeys(str(each.bar) for each in self.openings.values()))
        payees = Payees(source, MARKET_ID, self.combination, self.first)
        tested = TestedCapacity(source)
        sides = {direction: commitments(self.combination, direction) for direction in DIRECTIONS}
        self.break_even = {direction: payees.break_even(side) for direction, side in sides.items()}
        self._retests = {
            direction: tested.retest(self.first, direction, side.total_mw) for direction, side in sides.items()
        }
        self._standing = [*self._unmet_conditions(), *self.declaration.warnings()]
        self.result_shortcut = () if stage == LISTING else outcome.SHORTCUT
        recent = [row for row in source.rows(AWARDS, self.first - _RECENT, self.last) if row["award_mw"]]
        self._last_prices = {row["direction"]: row["price"] for row in recent if row["stage"] == stage}
        self.entry = Entry(
            (DAY, _DAY_KIND, DIRECTION, _HOURS, _BID, _PRICE, *_BESIDE, REASON),
            [self._starting_row(each) for each in self.openings.values()],
            frozenset({_BID.id} if stage == LISTING else {_BID.id, _PRICE.id}),
            ("day", "direction"),
            steps={_BID.id: STEP_MW},
        )

    def _unmet_conditions(self) -> Iterator[Finding]:
        for each in conditions(self.source, self.first):
            if each.met is False:
                yield warning("condition-not-met", msg("Not met: {condition} (Art. 11)", condition=each.name))

    def _starting_row(self, opening: Opening) -> Row:
        """What the members have committed and is not yet sold, at the price that last won in this stage."""
        rules = opening.rules
        cap = rounded(rules.listing_price if self.stage == LISTING else rules.price_cap, 6)
        return {
            "day": rules.day,
            "day_kind": "workday" if self.source.calendar.is_workday(rules.day) else "day_off",
            "direction": rules.direction,
            "hours": rules.hours,
            "bid_mw": stepped(self.most_mw(opening)),
            "bid_price": cap if self.stage == LISTING else min(self._last_prices.get(rules.direction, cap), cap),
            "won_mw": rounded(opening.won_mw, 9),
            "room_mw": opening.shown_room_mw,
            "cap": cap,
            "reason": None,
        }

    def most_mw(self, opening: Opening) -> Fraction:
        """The most that is worth proposing."""
        demand = self.demand.get(f"{opening.rules.direction}_demand_mw")
        return opening.backed_mw if demand is None else min(opening.backed_mw, Fraction(demand))

    def opening(self, row: Row) -> Opening:
        return self.openings[row["day"], row["direction"]]

    def about(self, row: Row) -> Words:
        opening = self.opening(row)
        even = self.break_even[row["direction"]]
        if opening.bar:
            return "" if row.get(REASON.id) == str(opening.bar) else opening.bar  # the reason is shown with it
        return msg(
            "The test allows {limit} in all; {won} is won, {committed} committed. Break-even price: {even}",
            limit=in_mw(opening.limit_mw),
            won=in_mw(opening.won_mw),
            committed=in_mw(opening.committed_mw),
            even="—" if even is None else quantity(even, unit_label(PRICE_UNIT), 2),
        )

    def check(self, bids: Sequence[Row]) -> list[Finding]:
        found = [each for position, row in enumerate(bids, 1) for each in self._row_findings(row, position)]
        if not (directions := {row["direction"] for row in bids if row["bid_mw"]}):
            bars = dict.fromkeys(each.bar for each in self.openings.values() if each.bar)
            found += [
                error("nothing-bid", msg("No capacity is bid for any window")),
                *(warning("barred", bar) for bar in bars),
            ]
        retests = (text for direction, text in self._retests.items() if text and direction in directions)
        return [*found, *(warning("retest", text) for text in retests), *self._standing]

    def _row_findings(self, row: Row, position: int) -> Iterator[Finding]:
        opening = self.opening(row)
        bid = Fraction(row["bid_mw"] or 0)
        asked = row["bid_price"]
        yield from cap_error(asked, Fraction(row["cap"]), position, _PRICE.id)
        if not bid:
            return
        if opening.bar:
            yield error("barred", opening.bar, position, _BID.id)
        elif bid > opening.room_mw:
            cause = msg(
                "At most {room}: the test allows {limit} in all, and {won} is won already (Art. 23)",
                room=in_mw(opening.room_mw),
                limit=in_mw(opening.limit_mw),
                won=in_mw(opening.won_mw),
            )
            yield error("above-tested-limit", cause, position, _BID.id)
        elif bid + opening.pending_mw > opening.room_mw:
            cause = msg(
                "Above the limit if the {pending} bid in another stage wins too", pending=in_mw(opening.pending_mw)
            )
            yield warning("above-limit-with-pending", cause, position, _BID.id)
        elif bid + opening.won_mw > opening.committed_mw:
            cause = msg(
                "A full call would be above the {committed} that the members have committed",
                committed=in_mw(opening.committed_mw),
            )
            yield warning("above-committed", cause, position, _BID.id)
        elif (demand := self.demand.get(f"{row['direction']}_demand_mw")) is not None and bid > demand:
            yield warning(
                "above-demand", msg("Above the whole demand of {demand}", demand=in_mw(demand)), position, _BID.id
            )
        if asked is None:
            yield error("no-price", msg("A bid needs a price"), position, _PRICE.id)
        else:
            yield from below_break_even(asked, self.break_even[row["direction"]], position, _PRICE.id)

    def repaired(self, bids: Sequence[Row]) -> Sequence[Row]:
        limits = {_BID.id: "room_mw", _PRICE.id: "cap"}
        return [row | {name: row[name] and min(row[name], row[most]) for name, most in limits.items()} for row in bids]

    def summary(self, bids: Sequence[Row]) -> Sequence[tuple[Words, Words]]:
        offered = [row for row in bids if row["bid_mw"]]
        figures: list[tuple[Words, Words]] = []
        for direction in DIRECTIONS:
            sizes = [row["bid_mw"] for row in offered if row["direction"] == direction]
            text = msg("{days} days, up to {most}", days=len(sizes), most=in_mw(max(sizes))) if sizes else "—"
            figures.append((DIRECTION.shown(direction), text))
        hours = (self.opening(row).rules.duration_hours for row in offered)
        pay = exact_sum(
            Fraction(row["bid_mw"] * (row["bid_price"] or 0)) * each for row, each in zip(offered, hours, strict=True)
        )
        count = len(self.combination.accounts)
        new = msg("{count} accounts, declared with this bid", count=count)
        declared = msg("{count} accounts, declared already", count=count)
        return [
            *figures,
            (msg("Compensation if all is won"), in_yuan(fen(pay))),
            (COMBINATIONS.label, new if self.declaration.is_new else declared),
        ]

    def export(self, bids: Sequence[Row]) -> Sequence[Grid]:
        rows = [row for row in bids if row["bid_mw"]]
        return [grid_of(STAGE.shown(self.stage), (DAY, DIRECTION, _HOURS, _BID, _PRICE), rows), self.declaration.grid()]

    def on_submit(self, bids: Sequence[Row]) -> Sequence[Records]:
        """A window left empty is written too if an earlier bid of this stage had filled it."""
        earlier = {
            (row["day"], row["direction"]) for row in self.source.rows(BIDS, self.first, self.last, stage=self.stage)
        }
        made = [
            {
                "stage": self.stage,
                "bid_mw": row["bid_mw"] or 0,
                **{n: row[n] for n in ("day", "direction", "bid_price")},
            }
            for row in bids
            if row["bid_mw"] or (row["day"], row["direction"]) in earlier
        ]
        return [
            Records.of(COMBINATIONS, self.declaration.rows() if self.declaration.is_new else []),
            Records.of(BIDS, made),
        ]

    def simulation(self, bids: Sequence[Row]) -> tuple[str, Row, Sequence[Row]] | None:
        """The largest of the bids: each window clears by itself."""
        priced = [row for row in bids if row["bid_mw"] and row["bid_price"] is not None]
        if self.stage == LISTING or not priced:
            return None
        row = max(priced, key=lambda row: row["bid_mw"])
        inputs = {
            "direction": row["direction"],
            "day": row["day"],
            "demand_mw": self.demand.get(f"{row['direction']}_demand_mw"),
        }
        name = (self.source.operator or {}).get("operator_name") or str(msg("Operator"))
        return CLEARING.id, inputs, [{"bidder": name, "ours": True, "bid_mw": row["bid_mw"], "price": row["bid_price"]}]

    def result_entry(self, bids: Sequence[Row]) -> Entry:
        return outcome.entry(bids, self.stage == LISTING)

    def fill_results(self, bids: Sequence[Row], results: Sequence[Row], shortcut: Row) -> Sequence[Row]:
        return outcome.filled(results, shortcut)

    def awards(self, bids: Sequence[Row], results: Sequence[Row]) -> Sequence[Records]:
        return outcome.records(self.stage, self.openings, results)

    def result_notices(self, bids: Sequence[Row], results: Sequence[Row]) -> Sequence[Notice]:
        return outcome.notices(self.source, self.title, self.combination, self.openings, results)
