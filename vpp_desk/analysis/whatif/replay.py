"""Real months settled again under a scenario."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from vpp_desk.analysis.overlay import Overlay, Scenario
from vpp_desk.analysis.whatif.inputs import above_cap
from vpp_desk.analysis.whatif.margins import margin_by_account
from vpp_desk.core.clock import first_day
from vpp_desk.core.findings import Refused
from vpp_desk.core.ledger import OPERATOR_PARTY, Line, Unsettled, totals
from vpp_desk.core.progress import Progress, silent
from vpp_desk.markets.interface.market import Market
from vpp_desk.markets.interface.settlement import Settlement


class Sides(NamedTuple):
    members_fen: int
    operator_fen: int

    @property
    def market_fen(self) -> int:
        return self.members_fen + self.operator_fen


@dataclass(frozen=True)
class Outcome:
    lines: Sequence[Line]
    by_month: Mapping[str, Sides]  # of the scenario's accounts, with the margin that comes from them
    unsettled: Sequence[Unsettled]

    @property
    def total(self) -> Sides:
        return Sides(*map(sum, zip(*self.by_month.values(), strict=True)))


class Replay:
    """`months` are the settlements as they stand, in order; there is at least one."""

    def __init__(self, market: Market, months: Sequence[Settlement], progress: Progress = silent) -> None:
        self.market = market
        self.months = months
        self._progress = progress

    def actual(self, accounts: Collection[str] | None = None) -> Outcome:
        return self._outcome([(month, month.lines) for month in self.months], accounts)

    def under(self, scenario: Scenario) -> Outcome:
        """Adjustments and accepted differences are not the rules' work, so they are carried over as they are."""
        last = self.months[-1]
        prices = {"price": scenario.terms.get("price"), "market_price": scenario.price}
        day = first_day(last.month)
        if problems := [f for id, value in prices.items() for f in above_cap(self.market, last.source, day, value, id)]:
            raise Refused(*problems)
        replayed = []
        for done, month in enumerate(self.months):
            self._progress(done, len(self.months))
            again = self.market.settle(Overlay(month.source, self.market, scenario), month.month)
            booked = [line for line in month.lines if line.item not in self.market.items]
            replayed.append((again, sorted([*again.lines, *booked]) if booked else again.lines))
        return self._outcome(replayed, scenario.accounts)

    def _outcome(
        self, months: Sequence[tuple[Settlement, Sequence[Line]]], accounts: Collection[str] | None
    ) -> Outcome:
        return Outcome(
            [line for _, lines in months for line in lines],
            {month.month: self._sides(month, lines, accounts) for month, lines in months},
            [cause for month, _ in months for cause in month.unsettled],
        )

    def _sides(self, month: Settlement, lines: Sequence[Line], accounts: Collection[str] | None) -> Sides:
        paid = totals(lines, lambda line: line.party)
        operator_fen = paid.pop(OPERATOR_PARTY, 0)
        if accounts is None:
            return Sides(sum(paid.values()), operator_fen)
        margins = margin_by_account(self.market, month)
        return Sides(*(sum(amounts.get(account, 0) for account in accounts) for amounts in (paid, margins)))

    def by_member(self, outcome: Outcome) -> Counter[str]:
        """In fen, by member key."""
        keys = {number: each.member_key for month in self.months for number, each in month.source.accounts.items()}
        paid: Counter[str] = Counter()
        for party, amount_fen in totals(outcome.lines, lambda line: line.party).items():
            if party != OPERATOR_PARTY:
                paid[keys.get(party, party)] += amount_fen
        return paid
