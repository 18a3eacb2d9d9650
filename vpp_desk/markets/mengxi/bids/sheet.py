"""The wizard's sheet for one invitation (Art. 14, 20)."""

from collections.abc import Sequence
from dataclasses import asdict
from decimal import Decimal

from vpp_desk.core.clock import month_of
from vpp_desk.core.columns import ACCOUNT, DAY, Row, megawatts
from vpp_desk.core.findings import Finding, error, warning
from vpp_desk.core.grids import Grid, grid_of
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.source import Source
from vpp_desk.core.tables import Records
from vpp_desk.markets.common.eligibility import cautions
from vpp_desk.markets.common.formatting import quantity
from vpp_desk.markets.interface.bidding import BidSheet, Entry, Notice
from vpp_desk.markets.mengxi.bids.limits import Bidder, Bidders, capacity_findings, time_findings
from vpp_desk.markets.mengxi.bids.notices import bid_notices, result_notices
from vpp_desk.markets.mengxi.bids.results import SHARE_WON, result_entry, with_share_won, won_kw
from vpp_desk.markets.mengxi.bids.rows import BID_COLUMNS, KEY, bids_made, has_bid
from vpp_desk.markets.mengxi.calculators.clearing import CLEARING
from vpp_desk.markets.mengxi.deadlines.invitations import timetable
from vpp_desk.markets.mengxi.deadlines.unanswered import count_unanswered, missed_days
from vpp_desk.markets.mengxi.eligibility import operator_shortfall
from vpp_desk.markets.mengxi.tables import ANSWERED, AWARDS, INVITATIONS, STAGE
from vpp_desk.markets.mengxi.tables.records import Demand, periods_of
from vpp_desk.markets.mengxi.words import CAPACITY, DAY_AHEAD, INTRADAY, LONGEST, MARKET_ID, SHORTEST

_STEP_MW = Decimal("0.001")
_MOST = megawatts("most_mw", "最大响应能力", "Maximum response")
_BASELINE = megawatts("baseline_mw", "时段最低基线", "Lowest baseline", low=None)


class InvitationSheet(BidSheet):
    repairs = True
    result_shortcut = (SHARE_WON,)

    def __init__(self, source: Source, stage: str, demand: Demand) -> None:
        self.source = source
        self.stage = stage
        self.demand = demand
        self.day = demand.day
        self.title = msg("{stage} {day} {hours}", stage=STAGE.shown(stage), day=self.day, hours=demand.demand_hours)
        self.month = month_of(self.day)
        rules = source.rules(MARKET_ID)
        self.times = timetable(rules, self.day, stage, first_hour=demand.hours[0], invited_at=demand.invited_at)
        self.deadline = self.times.closes
        # The count is as of the invitation's arrival, so that this invitation is not in it.
        self.unanswered = count_unanswered(rules, missed_days(source, self.day, self.times.opens), self.day)
        self.shortfall = operator_shortfall(source, self.day)
        self.bidders = Bidders(source, stage, demand)
        self.left_out = self.bidders.left_out
        self.entry = Entry(
            columns=(*BID_COLUMNS, _MOST, _BASELINE),
            rows=[_starting_row(period_text, bidder) for (_, period_text), bidder in self.bidders.by_key.items()],
            editable=frozenset((CAPACITY.id, SHORTEST.id, LONGEST.id)),
            key=KEY,
            steps={CAPACITY.id: _STEP_MW},
        )

    def check(self, bids: Sequence[Row]) -> list[Finding]:
        findings = []
        if self.unanswered.barred:
            findings.append(error("barred", self.unanswered.barred))
        made = bids_made(bids)
        for position, bid in made.items():
            bidder = self.bidders.of(bid)
            findings += capacity_findings(bidder, bid, position)
            findings += time_findings(bidder, bid, position)
        if not made:
            findings.append(error("empty-bid", msg("No account bids any capacity")))
            if caution := self.unanswered.warning():
                findings.append(warning("unanswered", caution))
        if self.shortfall:
            findings.append(warning("below-entry", self.shortfall))
        bidding_accounts = dict.fromkeys(bid.account for bid in made.values())
        return [*findings, *cautions(self.bidders.findings, bidding_accounts)]

    def repaired(self, bids: Sequence[Row]) -> Sequence[Row]:
        rows = list(bids)
        for position, bid in bids_made(bids).items():
            bidder = self.bidders.of(bid)
            legal = bidder.legal_cells(bid.bid_mw, shortest_hours=bid.shortest_hours, longest_hours=bid.longest_hours)
            rows[position - 1] = rows[position - 1] | legal
        return rows

    def summary(self, bids: Sequence[Row]) -> Sequence[tuple[Words, Words]]:
        made = bids_made(bids).values()
        bidding_accounts = {bid.account for bid in made}
        all_accounts = {row[ACCOUNT.id] for row in bids}
        figures: list[tuple[Words, Words]] = [
            (msg("Accounts bidding"), f"{len(bidding_accounts):,} / {len(all_accounts):,}")
        ]
        for period_text in periods_of(self.demand.demand_hours):
            offered_mw = sum(bid.bid_mw for bid in made if bid.demand_hours == period_text)
            figures.append((msg("Capacity for {hours}", hours=period_text), quantity(offered_mw, "MW")))
        most_mwh = Decimal(0)
        for bid in made:
            most_hours = min(bid.longest_hours or 0, len(self.bidders.of(bid).period))
            most_mwh += bid.bid_mw * most_hours
        return [*figures, (msg("Energy if all is won"), quantity(most_mwh, "MWh"))]

    def export(self, bids: Sequence[Row]) -> Sequence[Grid]:
        rows = [{**row, "day": self.day, "stage": self.stage} for row in bids if has_bid(row)]
        return [grid_of(msg("Response bids"), (DAY, STAGE, *BID_COLUMNS), rows)]

    def simulation(self, bids: Sequence[Row]) -> tuple[str, Row, Sequence[Row]]:
        inputs = {"demand_hours": self.demand.demand_hours, "demand_mw": self.demand.demand_mw}
        rows = [
            {
                "bidder": bid.account,
                "ours": True,
                "bid_at": None,
                "demand_hours": bid.demand_hours,
                "bid_mw": bid.bid_mw,
                "shortest_hours": bid.shortest_hours,
                "longest_hours": bid.longest_hours,
            }
            for bid in bids_made(bids).values()
        ]
        return CLEARING.id, inputs, rows

    def on_submit(self, bids: Sequence[Row]) -> Sequence[Records]:
        """A cell of the demand that was left blank keeps what the recorded invitation holds."""
        given = {name: value for name, value in asdict(self.demand).items() if value is not None}
        return [Records.of(INVITATIONS, [{**given, "stage": self.stage, "answer": ANSWERED}])]

    def result_entry(self, bids: Sequence[Row]) -> Entry:
        return result_entry(self.bidders, bids)

    def fill_results(self, bids: Sequence[Row], results: Sequence[Row], shortcut: Row) -> Sequence[Row]:
        won_pct = shortcut.get(SHARE_WON.id)
        return results if won_pct is None else with_share_won(results, won_pct)

    def awards(self, bids: Sequence[Row], results: Sequence[Row]) -> Sequence[Records]:
        """Hours that were not won are not written, because the other stage may hold an award for them."""
        awards = [
            {"day": self.day, "hour": hour, "account": account, "stage": self.stage, "award_kw": award_kw}
            for account, hourly_kw in won_kw(self.bidders, results).items()
            for hour, award_kw in hourly_kw.items()
        ]
        invitation = {"day": self.day, "stage": self.stage, "demand_hours": self.demand.demand_hours, "result_in": True}
        return [Records.of(AWARDS, awards), Records.of(INVITATIONS, [invitation])]

    def taken_over(self, present: Source) -> Sequence[Records]:
        """An hour whose day-ahead award was cancelled may have been won again intraday."""
        if self.stage != DAY_AHEAD:
            return ()
        won = [row for row in present.rows(AWARDS, self.day, self.day, stage=INTRADAY) if row["award_kw"]]
        return [Records.of(AWARDS, won)]

    def bid_notices(self, bids: Sequence[Row]) -> Sequence[Notice]:
        return bid_notices(self.source, self.day, bids_made(bids).values(), self.times.closes)

    def result_notices(self, bids: Sequence[Row], results: Sequence[Row]) -> Sequence[Notice]:
        return result_notices(self.source, self.day, self.stage, won_kw(self.bidders, results))


def _starting_row(period_text: str, bidder: Bidder) -> Row:
    return {
        "account": bidder.account.account,
        "member": bidder.account.member,
        "demand_hours": period_text,
        **bidder.starting_cells(),
        _MOST.id: bidder.most_mw,
        _BASELINE.id: bidder.baseline_mw,
    }
