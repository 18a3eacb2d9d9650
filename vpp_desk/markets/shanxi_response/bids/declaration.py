"""The combination behind a bid: the one already declared for its days, or else one that the bid declares (Art. 24)."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal

from vpp_desk.core.clock import hours_of
from vpp_desk.core.columns import Choice, Column, Kind, Row
from vpp_desk.core.findings import Finding, Refused, error
from vpp_desk.core.grids import Grid, grid_of
from vpp_desk.core.i18n import msg
from vpp_desk.core.money import rounded
from vpp_desk.core.portfolio_tables import COMBINATIONS
from vpp_desk.core.source import Source
from vpp_desk.markets.common.combinations import Combination, Combinations
from vpp_desk.markets.common.eligibility import cautions, first_bar
from vpp_desk.markets.common.roster import CombinationRoster
from vpp_desk.markets.common.words import MEMBER
from vpp_desk.markets.shanxi_response.entry import eligibility
from vpp_desk.markets.shanxi_response.entry_tables import RESOURCES
from vpp_desk.markets.shanxi_response.lock import binding_periods
from vpp_desk.markets.shanxi_response.tables import AWARDS, BIDS
from vpp_desk.markets.shanxi_response.terms import DIRECTIONS, MARKET_ID, MONTHLY, period_of, window_hours

AS_BEFORE = "as_before"
EVERYONE = "everyone"
MAKE_UP = Column(
    "make_up",
    "聚合组合",
    "Combination",
    Kind.CHOICE,
    True,
    choices=(
        Choice(AS_BEFORE, "沿用上期组合", "As last declared"),
        Choice(EVERYONE, "全部符合条件的户号", "Every eligible account"),
    ),
    note=msg("Where the next step starts, unless one is entered for these days already"),
)


class Declaration:
    def __init__(self, source: Source, first: date, last: date, demand: Row, period_column: str) -> None:
        self.source = source
        self.first = first
        self.last = last
        self.combinations = Combinations(source, MARKET_ID)
        if day := self.combinations.first_change(first, last):
            cause = msg("The combination entered changes on {day}; a bid needs one for all its days (Art. 24)", day=day)
            raise Refused(error("combination-changes", cause, column=period_column))
        self._findings = eligibility(source, first)
        at_the_end = eligibility(source, last)
        self._bars = {each: first_bar(self._findings, each) or first_bar(at_the_end, each) for each in self._findings}
        self.combination = self.combinations.on(first)
        self.is_new = not self.combination.accounts
        if self.is_new:
            self.combination = Combination.of(list(self._proposed(demand.get("make_up") != EVERYONE)))
        if not self.combination.accounts:
            cause = msg("No account can take part. Each needs a contract in this market, and its maximum response.")
            raise Refused(error("nobody", cause, column=period_column))

    def _proposed(self, as_before: bool) -> Iterator[Row]:
        before = self.combinations.latest_before(self.first)
        rules = self.source.rules(MARKET_ID)
        resources = {row["account"]: row for row in self.source.rows(RESOURCES)}
        windows = [hours_of(window_hours(rules, self.first, direction)) for direction in DIRECTIONS]
        for number, bar in self._bars.items():
            if bar:
                continue
            account = self.source.accounts[number]
            data = resources.get(number, {})
            if as_before and before.accounts:
                if (row := before.row_of.get(number)) is None:
                    continue
                sides = [rounded(side.kw(row), 6) for side in (before.up, before.down)]
            else:
                most = (account.max_kw or Decimal(0)) if data.get("most_up_kw") is None else data["most_up_kw"]
                sides = [most, most if data.get("most_down_kw") is None else data["most_down_kw"]]
            up, down = (
                kw if all(map(account.is_available, hours)) else Decimal(0)
                for kw, hours in zip(sides, windows, strict=True)
            )
            if up or down:
                yield {"account": number, "committed_kw": up, "committed_down_kw": down}

    def roster(self) -> CombinationRoster:
        bound = any(
            start <= self.first <= end
            for start, end, _ in binding_periods(self.source, *period_of(MONTHLY, self.first))
        )
        sold = any(row["award_mw"] for row in self.source.rows(AWARDS, self.first, self.last))
        bid = any(row["bid_mw"] for row in self.source.rows(BIDS, self.first, self.last))
        cause = msg("An earlier bid has bound it (Art. 24). To correct a mistake, edit it under “Combinations”.")
        lock = cause if not self.is_new and (bound or sold or bid) else None
        return CombinationRoster(
            self.source, MARKET_ID, self.first, self.last, self.combination, self._bars, True, lock
        )

    def warnings(self) -> list[Finding]:
        """An account that was declared stays in, whatever would bar it now."""
        never = [error("no-contract", msg("No contract is in force on this day"))]
        found = {
            account: [error("barred", bar)] if (bar := self._bars.get(account)) else self._findings.get(account, never)
            for account in self.combination.accounts
        }
        return list(cautions(found, self.combination.accounts))

    def rows(self) -> Sequence[Row]:
        period = {"market": MARKET_ID, "start": self.first, "end": self.last}
        held = self.combination
        return [
            {**period, "account": account, "committed_kw": held.up.kw(row), "committed_down_kw": held.down.kw(row)}
            for row, account in enumerate(held.accounts)
        ]

    def grid(self) -> Grid:
        account, *rest = (
            COMBINATIONS.by_id[n] for n in ("account", "start", "end", "committed_kw", "committed_down_kw")
        )
        rows = ({**row, "member": self.source.accounts[row["account"]].member} for row in self.rows())
        return grid_of(COMBINATIONS.label, (account, MEMBER, *rest), rows)
