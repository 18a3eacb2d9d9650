"""One invitation, from bids to result (Art. 14–16, 20–22)."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal

from vpp_desk.core.clock import hours_of, hours_text, month_of
from vpp_desk.core.columns import ACCOUNT, DAY, Column, Kind, Row, megawatts, percent
from vpp_desk.core.findings import Finding, Refused, error, warning
from vpp_desk.core.grids import Grid, grid_of
from vpp_desk.core.i18n import Words, msg, tr
from vpp_desk.core.money import plain
from vpp_desk.core.source import Source
from vpp_desk.core.tables import Records
from vpp_desk.markets.common.eligibility import cautions
from vpp_desk.markets.common.formatting import clock_text, quantity
from vpp_desk.markets.common.notices import member_notices
from vpp_desk.markets.common.words import MEMBER
from vpp_desk.markets.interface.bidding import BidSheet, Entry, Notice
from vpp_desk.markets.mengxi import invitations
from vpp_desk.markets.mengxi.bidders import Bidder, Bidders
from vpp_desk.markets.mengxi.clearing import placed
from vpp_desk.markets.mengxi.entry import operator_shortfall
from vpp_desk.markets.mengxi.simulator import CAPACITY, CLEARING, LONGEST, SHORTEST, SHORTEST_ABOVE_LONGEST, bid_of
from vpp_desk.markets.mengxi.tables import ANSWERED, AWARDS, INVITATIONS, PERIOD, STAGE, periods_of
from vpp_desk.markets.mengxi.targets import target_lines
from vpp_desk.markets.mengxi.terms import DAY_AHEAD, INTRADAY, MARKET_ID

_KEY = (ACCOUNT.id, PERIOD.id)
_STEP_MW = Decimal("0.001")
_BID = (ACCOUNT, MEMBER, PERIOD, CAPACITY, SHORTEST, LONGEST)
_MOST = megawatts("most_mw", "最大响应能力", "Maximum response")
_BASELINE = megawatts("baseline_mw", "时段最低基线", "Lowest baseline", low=None)
_AWARD = megawatts("award_mw", "中标容量", "Award", note=msg("Blank or 0 if the bid was not taken"))
_HELD = Column("award_hours", "中标时段", "Hours won", Kind.HOURS)


class InvitationSheet(BidSheet):
    repairs = True
    result_shortcut = (percent("won_pct", "中标比例", "Share won", note=msg("100 if every bid was taken")),)

    def __init__(self, source: Source, stage: str, demand: Row) -> None:
        self.source = source
        self.stage = stage
        self.demand = demand
        self.day: date = demand["day"]
        hours = demand["demand_hours"]
        rules = source.rules(MARKET_ID)
        self.title = msg("{stage} {day} {hours}", stage=STAGE.shown(stage), day=self.day, hours=hours)
        self.month = month_of(self.day)
        opened = invitations.opening(rules, self.day, stage, hours, demand.get("invited_at"))
        self.closes = self.deadline = invitations.deadlines(rules, self.day, stage, opened)[0]
        self.standing = invitations.standing(rules, invitations.missed_days(source, self.day, opened), self.day)
        self.shortfall = operator_shortfall(source, self.day)
        self.bidders = Bidders(source, self.day, stage, hours, demand.get("region"))
        self.left_out = self.bidders.left_out
        rows = [_starting_row(text, bidder) for (_, text), bidder in self.bidders.by_key.items()]
        editable = frozenset(column.id for column in (CAPACITY, SHORTEST, LONGEST))
        self.entry = Entry((*_BID, _MOST, _BASELINE), rows, editable, _KEY, steps={CAPACITY.id: _STEP_MW})

    def _bidder(self, row: Row) -> Bidder:
        return self.bidders.by_key[row["account"], row["demand_hours"]]

    def check(self, bids: Sequence[Row]) -> list[Finding]:
        findings = [error("barred", self.standing.barred)] if self.standing.barred else []
        for position, row in enumerate(bids, 1):
            if row.get("bid_mw"):
                findings += _capacity_findings(self._bidder(row), row["bid_mw"], position)
                findings += _time_findings(self._bidder(row), row, position)
        if not (bidding := dict.fromkeys(row["account"] for row in _made(bids))):
            findings.append(error("empty-bid", msg("No account bids any capacity")))
            findings += [warning("unanswered", caution)] if (caution := self.standing.warning()) else []
        if self.shortfall:
            findings.append(warning("below-entry", self.shortfall))
        return [*findings, *cautions(self.bidders.findings, bidding)]

    def repaired(self, bids: Sequence[Row]) -> Sequence[Row]:
        return [{**row, **_legal(self._bidder(row), row)} if row.get("bid_mw") else row for row in bids]

    def summary(self, bids: Sequence[Row]) -> Sequence[tuple[Words, Words]]:
        made = _made(bids)
        counts = (len({row["account"] for row in rows}) for rows in (made, bids))
        figures: list[tuple[Words, Words]] = [(msg("Accounts bidding"), "{:,} / {:,}".format(*counts))]
        for text in periods_of(self.demand["demand_hours"]):
            offered_mw = sum(row["bid_mw"] for row in made if row["demand_hours"] == text)
            figures.append((msg("Capacity for {hours}", hours=text), quantity(offered_mw, "MW")))
        most_mwh = sum(row["bid_mw"] * min(row["longest_hours"] or 0, len(self._bidder(row).period)) for row in made)
        return [*figures, (msg("Energy if all is won"), quantity(most_mwh, "MWh"))]

    def export(self, bids: Sequence[Row]) -> Sequence[Grid]:
        rows = ({**row, "day": self.day, "stage": self.stage} for row in _made(bids))
        return [grid_of(msg("Response bids"), (DAY, STAGE, *_BID), rows)]

    def simulation(self, bids: Sequence[Row]) -> tuple[str, Row, Sequence[Row]]:
        names = [column.id for column in _BID[2:]]
        rows = [{"bidder": r["account"], "ours": True, "bid_at": None, **{n: r[n] for n in names}} for r in _made(bids)]
        return CLEARING.id, {name: self.demand.get(name) for name in ("demand_hours", "demand_mw")}, rows

    @property
    def _invitation(self) -> Row:
        return {name: value for name, value in self.demand.items() if value is not None} | {"stage": self.stage}

    def on_submit(self, bids: Sequence[Row]) -> Sequence[Records]:
        return [Records.of(INVITATIONS, [{**self._invitation, "answer": ANSWERED}])]

    def result_entry(self, bids: Sequence[Row]) -> Entry:
        rows = []
        for row in _made(bids):
            period = self._bidder(row).period
            hours = hours_text(placed(bid_of(row), period.start, period))
            rows.append({**{column.id: row[column.id] for column in _BID}, "award_mw": None, "award_hours": hours})
        return Entry((*_BID, _AWARD, _HELD), rows, frozenset((_AWARD.id, _HELD.id)), _KEY)

    def fill_results(self, bids: Sequence[Row], results: Sequence[Row], shortcut: Row) -> Sequence[Row]:
        won_pct = shortcut.get("won_pct")
        return results if won_pct is None else [{**row, "award_mw": row["bid_mw"] * won_pct / 100} for row in results]

    def _won(self, results: Sequence[Row]) -> dict[str, dict[int, Decimal]]:
        """kW by account and hour."""
        won: dict[str, dict[int, Decimal]] = defaultdict(dict)
        faults = []
        for position, row in enumerate(results, 1):
            if not row.get("award_mw"):
                continue
            hours = hours_of(row.get("award_hours") or "")
            if row["award_mw"] > row["bid_mw"]:
                cause = msg("The award is above the bid of {bid} MW", bid=plain(row["bid_mw"]))
                faults.append(error("above-bid", cause, position, _AWARD.id))
            if not hours or not set(hours) <= set(self._bidder(row).period):
                cause = msg("Give the hours won, within {hours}", hours=row["demand_hours"])
                faults.append(error("outside-period", cause, position, _HELD.id))
            won[row["account"]].update(dict.fromkeys(hours, row["award_mw"] * 1000))
        if faults:
            raise Refused(*faults)
        return won

    def awards(self, bids: Sequence[Row], results: Sequence[Row]) -> Sequence[Records]:
        """Hours that were not won are not written: the other stage may hold an award for them."""
        rows = [
            {"day": self.day, "hour": hour, "account": account, "stage": self.stage, "award_kw": kw}
            for account, hours in self._won(results).items()
            for hour, kw in hours.items()
        ]
        invitation = {name: self._invitation[name] for name in INVITATIONS.key}
        return [Records.of(AWARDS, rows), Records.of(INVITATIONS, [{**invitation, "result_in": True}])]

    def taken_over(self, present: Source) -> Sequence[Records]:
        """An hour whose day-ahead award was cancelled may have been won again intraday."""
        if self.stage != DAY_AHEAD:
            return ()
        won = [row for row in present.rows(AWARDS, self.day, self.day, stage=INTRADAY) if row["award_kw"]]
        return [Records.of(AWARDS, won)]

    def bid_notices(self, bids: Sequence[Row]) -> Sequence[Notice]:
        lines = defaultdict(list)
        for row in _made(bids):
            line = tr(
                "Account {account}, {hours}: {capacity} MW for {shortest} to {longest} hours",
                account=row["account"],
                hours=row["demand_hours"],
                capacity=plain(row["bid_mw"]),
                shortest=row["shortest_hours"],
                longest=row["longest_hours"],
            )
            lines[row["account"]].append(line)
        opening = tr("We have bid the following load reductions for you for {day}.", day=self.day)
        closing = tr(
            "If you cannot deliver these, tell us before {time}. We will send the result once it is out.",
            time=clock_text(self.closes),
        )
        return member_notices(self.source, lines, opening, closing)

    def result_notices(self, bids: Sequence[Row], results: Sequence[Row]) -> Sequence[Notice]:
        lines = target_lines(self.source, self.day, self.stage, self._won(results))
        opening = tr("Your bids for {day} have won. Please keep your load as follows.", day=self.day)
        closing = tr("We will tell you if the grid cancels or reduces this.") if self.stage == DAY_AHEAD else ""
        return member_notices(self.source, lines, opening, closing)


def _made(bids: Sequence[Row]) -> list[Row]:
    return [row for row in bids if row.get("bid_mw")]


def _legal(bidder: Bidder, row: Row) -> Row:
    bid_mw = min(row["bid_mw"], bidder.most_mw)
    longest = min(row.get("longest_hours") or 24, bidder.longest_hours)
    times = {"shortest_hours": min(row.get("shortest_hours") or 1, longest), "longest_hours": longest}
    return {"bid_mw": bid_mw if bid_mw >= bidder.least_mw else Decimal(0), **times}


def _starting_row(period: str, bidder: Bidder) -> Row:
    """No more than the account uses; nothing if it could not be settled, or could be placed where it cannot respond."""
    usable_mw = max(bidder.baseline_mw or 0, 0) if bidder.longest_hours == len(bidder.period) else 0
    names = {"account": bidder.account.account, "member": bidder.account.member, "demand_hours": period}
    limits = {"most_mw": bidder.most_mw, "baseline_mw": bidder.baseline_mw}
    return {**names, **_legal(bidder, {"bid_mw": Decimal(usable_mw)}), **limits}


def _capacity_findings(bidder: Bidder, bid_mw: Decimal, position: int) -> Iterator[Finding]:
    if not bidder.least_mw <= bid_mw <= bidder.most_mw:
        cause = msg("It can bid from {least} to {most} MW", least=plain(bidder.least_mw), most=plain(bidder.most_mw))
        yield error("capacity", cause, position, CAPACITY.id)
    elif bidder.baseline_mw is None:
        cause = msg("It has no baseline in this period, so the day cannot be settled until its load is imported")
        yield warning("no-baseline", cause, position, CAPACITY.id)
    elif bid_mw > bidder.baseline_mw and bidder.account.category != "storage":
        cause = msg("The bid is above its lowest baseline of {baseline} MW", baseline=plain(bidder.baseline_mw))
        yield warning("above-baseline", cause, position, CAPACITY.id)


def _time_findings(bidder: Bidder, row: Row, position: int) -> Iterator[Finding]:
    if blank := [column.id for column in (SHORTEST, LONGEST) if not row.get(column.id)]:
        yield error("required", msg("A bid needs its shortest and longest time"), position, blank[0])
    elif row["shortest_hours"] > row["longest_hours"]:
        yield error("duration", SHORTEST_ABOVE_LONGEST, position, SHORTEST.id)
    elif row["shortest_hours"] > len(bidder.period):
        yield warning("passed-over", msg("Passed over: its shortest time exceeds the period"), position, SHORTEST.id)
    elif bidder.longest_hours < len(bidder.period):
        available = bidder.account.available_hours
        cause = msg("It is available only {hours}, and the grid may place it anywhere in the period", hours=available)
        too_long = row["longest_hours"] > bidder.longest_hours
        yield (error if too_long else warning)("availability", cause, position, LONGEST.id)
