"""Our ledger against the exchange's statement, line by line."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from vpp_desk.analysis.month_end.causes import CauseFinder
from vpp_desk.analysis.month_end.figures import Cause
from vpp_desk.analysis.month_end.party_day import PartyDay, half_units
from vpp_desk.analysis.month_end.records import Key, is_member
from vpp_desk.analysis.month_end.statement import Statement, beyond, days_not_settled
from vpp_desk.core.findings import Finding, warning
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.ledger import OPERATOR_PARTY
from vpp_desk.core.month_end_tables import POOL
from vpp_desk.markets.interface.market import Market
from vpp_desk.markets.interface.settlement import Settlement


@dataclass(frozen=True, kw_only=True)
class Difference:
    key: Key
    ours_fen: int
    theirs_fen: int
    cause: Cause
    detail: Words
    provisional: bool = False  # our day is not settled

    @property
    def stake_fen(self) -> int:
        """Negative where the exchange pays less, or charges more, than we make it."""
        return self.theirs_fen - self.ours_fen


class Comparison:
    def __init__(self, market: Market, settlement: Settlement, statement: Statement, tolerance_fen: int) -> None:
        """`settlement` is by the market's rules alone, without what has been accepted."""
        self.market = market
        self.settlement = settlement
        self.statement = statement
        self.tolerance_fen = tolerance_fen
        self.pairs = statement.pairs(settlement)
        self.differing = beyond(self.pairs, tolerance_fen)
        self._not_settled = days_not_settled(settlement)
        self._half_units = half_units(market, statement.lines)

    @cached_property
    def differences(self) -> list[Difference]:
        """Each line that differs, with its cause, largest first."""
        largest_first = sorted(self.differing, key=lambda key: (-abs(self.pairs[key].stake_fen), key))
        finder = CauseFinder(
            market=self.market,
            settlement=self.settlement,
            statement=self.statement,
            pairs=self.pairs,
            differing=self.differing,
            party_day=self.party_day,
        )
        return [
            Difference(
                key=key,
                ours_fen=self.pairs[key].ours_fen,
                theirs_fen=self.pairs[key].theirs_fen,
                cause=diagnosis.cause,
                detail=diagnosis.detail,
                provisional=key.period in self._not_settled,
            )
            for key, diagnosis in finder.diagnose(largest_first).items()
        ]

    def party_day(self, key: Key) -> PartyDay:
        """Both sides' figures behind a line. For the operator and the market total, ours are the pool's."""
        day = self.event_day(key)
        account = key.party if is_member(key.party) else None
        intervals = self.settlement.intervals(day, account) if day else ()
        return PartyDay(self.market, intervals, self.statement.lines_with_figures(key), self._half_units)

    def event_day(self, key: Key) -> date | None:
        """The line's day, if we have an event on it and know the party."""
        if is_member(key.party) and key.party not in self.settlement.source.accounts:
            return None
        return next((day for day in self.settlement.event_days if str(day) == key.period), None)

    def explained_line(self, key: Key) -> Key | None:
        """The line of ours whose explanation bears on this one: itself, or else the party's first of the day.

        The market total has no line of ours, but the operator's explanation shows it.
        """
        party = OPERATOR_PARTY if key.party == POOL else key.party
        our_items = self._our_items.get((party, key.period), ())
        for item in (key.item, *self.market.items):
            if item in our_items:
                return Key(party, key.period, item)
        return None

    @cached_property
    def _our_items(self) -> dict[tuple[str, str], list[str]]:
        """The items that we have a line for, by party and period."""
        items = defaultdict(list)
        for line in (*self.settlement.lines, *self.settlement.provisional):
            items[line.party, line.day].append(line.item)
        return items

    def at_stake_fen(self) -> tuple[int, int]:
        """What is against us, and what is in our favour. A market total counts only for what its parties' do not."""
        stakes_fen = {key: self.pairs[key].stake_fen for key in self.differing}
        for key in self.differing:
            market_total = Key(POOL, key.period, key.item)
            if key != market_total and market_total in stakes_fen:
                stakes_fen[market_total] -= stakes_fen[key]
        against_fen = -sum(stake_fen for stake_fen in stakes_fen.values() if stake_fen < 0)
        in_favour_fen = sum(stake_fen for stake_fen in stakes_fen.values() if stake_fen > 0)
        return against_fen, in_favour_fen

    def notes(self) -> list[Finding]:
        """What was left out of the comparison."""
        found = []
        periods = self.statement.published.keys()
        for day in sorted(self._not_settled & periods):
            cause = msg("Our {day} is not settled, so only members' provisional amounts were compared", day=day)
            found.append(warning("not-settled", cause))
        our_items = {line.item for line in self.settlement.lines if line.day in periods}
        for item in sorted(our_items - self.statement.items):
            cause = msg("The statement has no {item}, so ours was not compared", item=self.market.items[item])
            found.append(warning("item-absent", cause))
        return found
