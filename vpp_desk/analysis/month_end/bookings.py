"""What the user books on top of any market's rules: adjustments, and figures accepted from the exchange."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from vpp_desk.analysis.ledger.items import ACCEPTED, ADJUSTMENT, BOOKED_ITEMS
from vpp_desk.core.charts import DayChart
from vpp_desk.core.clock import first_day
from vpp_desk.core.explanations import Explanation, Section, Step
from vpp_desk.core.grids import Field, Grid
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.ledger import OPERATOR_PARTY, Line, summed, totals
from vpp_desk.core.money import fen, show_fen, yuan
from vpp_desk.core.month_end_tables import ADJUSTMENTS, DECISIONS, POOL, is_booked
from vpp_desk.core.source import Source
from vpp_desk.markets.interface.market import Market
from vpp_desk.markets.interface.settlement import CheckBlock, Interval, Performance, Settlement, round_formula


def settle_with_bookings(market: Market, source: Source, month: str) -> Settlement:
    """The market's own settlement, untouched, where the user has booked nothing."""
    ruled = market.settle(source, month)
    day = first_day(month)
    adjustments = [
        _Adjustment(row["account"], row["reason"], fen(row["adjustment_yuan"]))
        for row in source.rows(ADJUSTMENTS, day, day, market=market.id)
    ]
    accepted = list(_accepted(market, ruled))
    return Booked(ruled, adjustments, accepted) if adjustments or accepted else ruled


def as_ruled(settlement: Settlement) -> Settlement:
    """An open month without what the user has booked."""
    return settlement.ruled if isinstance(settlement, Booked) else settlement


@dataclass(frozen=True)
class _Adjustment:
    account: str
    reason: str
    amount_fen: int


@dataclass(frozen=True)
class _Acceptance:
    party: str
    day: str
    item: Words
    theirs_fen: int
    ours_fen: int
    grounds: str


def _accepted(market: Market, ruled: Settlement) -> Iterator[_Acceptance]:
    """The difference is taken against our figure of today, so it vanishes once our own data is put right."""
    day = first_day(ruled.month)
    rows = [row for row in ruled.source.rows(DECISIONS, day, day, market=market.id) if is_booked(row)]
    if not rows:
        return
    not_settled = {each.day for each in ruled.unsettled}
    ours = totals(ruled.lines, lambda line: line[:3])
    pool = defaultdict(int, totals(ruled.lines, lambda line: (line.day, line.item)))
    for row in sorted(rows, key=lambda row: row["party"] == POOL):  # the pool's last: it includes the others
        party = row["party"]
        period = row["period"]
        item = row["item"]
        theirs_fen = fen(row["exchange_yuan"])
        known = party in (POOL, OPERATOR_PARTY) or party in ruled.source.accounts
        ours_fen = pool[period, item] if party == POOL else ours.get((party, period, item), 0)
        if known and period not in not_settled and theirs_fen != ours_fen:
            pool[period, item] += theirs_fen - ours_fen
            name = market.items.get(item, item)
            label = msg("{item}, market total", item=name) if party == POOL else name
            yield _Acceptance(party or OPERATOR_PARTY, period, label, theirs_fen, ours_fen, row["grounds"] or "")


class Booked(Settlement):
    def __init__(self, ruled: Settlement, adjustments: Sequence[_Adjustment], accepted: Sequence[_Acceptance]) -> None:
        self.ruled = ruled
        self._adjustments = adjustments
        self._accepted = accepted
        self.source = ruled.source
        self.month = ruled.month
        self.event_days = ruled.event_days
        self.provisional = ruled.provisional
        self.unsettled = ruled.unsettled
        self.findings = ruled.findings
        booked = [Line(each.party, each.day, ACCEPTED, each.theirs_fen - each.ours_fen) for each in accepted]
        for each in adjustments:
            booked.append(Line(each.account, self.month, ADJUSTMENT, each.amount_fen))
            booked.append(Line(OPERATOR_PARTY, self.month, ADJUSTMENT, -each.amount_fen))
        self.lines = sorted([*ruled.lines, *summed(booked)])

    def explain(self, party: str, day: str, item: str) -> Explanation:
        if item == ADJUSTMENT:
            return self._explain_adjustments(party)
        return self._explain_accepted(party, day) if item == ACCEPTED else self.ruled.explain(party, day, item)

    def _explain_adjustments(self, party: str) -> Explanation:
        sign = -1 if party == OPERATOR_PARTY else 1
        entries = [each for each in self._adjustments if party in (each.account, OPERATOR_PARTY)]
        rows = [(each.account, each.reason, yuan(sign * each.amount_fen)) for each in entries]
        fields = (Field(msg("Account")), Field(msg("Reason for the adjustment")), Field(msg("Amount (yuan)"), 2))
        basis = msg("Agreed between the member and the operator: what one receives, the other pays.")
        section = Section(msg("Adjustments entered"), (basis, Grid("", fields, rows)))
        title = msg("{item}, {period}", item=BOOKED_ITEMS[ADJUSTMENT], period=self.month)
        return Explanation(title, sign * sum(each.amount_fen for each in entries), (section,))

    def _explain_accepted(self, party: str, day: str) -> Explanation:
        entries = [each for each in self._accepted if (each.party, each.day) == (party, day)]
        parts: list[Step | Words] = [msg("The exchange's figure was accepted: this line is its amount less ours.")]
        for each in entries:
            working = f"{show_fen(each.theirs_fen)} − ({show_fen(each.ours_fen)})"
            parts.append(
                Step(each.item, working, msg("{amount} yuan", amount=show_fen(each.theirs_fen - each.ours_fen)))
            )
            parts.extend([each.grounds] if each.grounds else [])
        title = msg("{item}, {period}", item=BOOKED_ITEMS[ACCEPTED], period=day)
        amount_fen = sum(each.theirs_fen - each.ours_fen for each in entries)
        return Explanation(title, amount_fen, (Section(msg("Reconciliation with the exchange"), parts),))

    def checks(self, accounts: Sequence[str]) -> Sequence[CheckBlock]:
        blocks = list(self.ruled.checks(accounts))
        account = Field(msg("Account"))
        amount = Field(msg("Amount (yuan)"), 2)
        rows: list[Sequence[Any]] = [
            (each.party, each.day, each.item, yuan(each.theirs_fen), yuan(each.ours_fen))
            for each in self._accepted
            if each.party in accounts
        ]
        if rows:
            sides = (Field(msg("The exchange's (yuan)"), 2), Field(msg("Ours (yuan)"), 2))
            inputs = Grid(BOOKED_ITEMS[ACCEPTED], (account, Field(msg("Day")), Field(msg("Item")), *sides), rows)
            blocks.append(CheckBlock(inputs, ((amount, round_formula("{3}-{4}")),)))
        if rows := [(a.account, a.reason, yuan(a.amount_fen)) for a in self._adjustments if a.account in accounts]:
            fields = (account, Field(msg("Reason for the adjustment")), Field(msg("Agreed (yuan)"), 2))
            blocks.append(CheckBlock(Grid(BOOKED_ITEMS[ADJUSTMENT], fields, rows), ((amount, round_formula("{2}")),)))
        return blocks

    def performance(self) -> Sequence[Performance]:
        return self.ruled.performance()

    def intervals(self, day: date, account: str | None) -> Sequence[Interval]:
        return self.ruled.intervals(day, account)

    def chart(self, day: date, account: str | None, samples: bool = False) -> DayChart:
        return self.ruled.chart(day, account, samples)

    def sample_days(self, day: date) -> Mapping[str, Collection[date]]:
        return self.ruled.sample_days(day)

    def details(self, accounts: Sequence[str]) -> Sequence[Grid]:
        return self.ruled.details(accounts)

    def operator_details(self) -> Sequence[Grid]:
        return self.ruled.operator_details()
