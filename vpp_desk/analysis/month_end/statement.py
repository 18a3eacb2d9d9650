"""The exchange's statement for a month, and which of our lines it answers for."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import NamedTuple

from vpp_desk.analysis.month_end.figures import FIGURES
from vpp_desk.analysis.month_end.records import ExchangeLine, Key, is_member
from vpp_desk.core.ledger import OPERATOR_PARTY, Line
from vpp_desk.core.money import fen
from vpp_desk.core.month_end_tables import POOL
from vpp_desk.markets.interface.settlement import Settlement

_ANY_MEMBER = "member"


class Amounts(NamedTuple):
    """One line's amount in our ledger and on the exchange's statement."""

    ours_fen: int
    theirs_fen: int

    @property
    def stake_fen(self) -> int:
        """Negative where the exchange pays less, or charges more, than we make it."""
        return self.theirs_fen - self.ours_fen


def beyond(pairs: Mapping[Key, Amounts], tolerance_fen: int) -> set[Key]:
    """The lines that differ by more than the tolerance. A difference of exactly the tolerance is within it."""
    return {key for key, amounts in pairs.items() if abs(amounts.stake_fen) > tolerance_fen}


def days_not_settled(settlement: Settlement) -> set[str]:
    return {cause.day for cause in settlement.unsettled}


class Statement:
    """A month's lines from the exchange.

    It answers for the days, items and kinds of party (members, operator, market total) that it has. There, a line of
    ours that it lacks is a difference, unless `listed_only`.
    """

    def __init__(self, lines: Sequence[ExchangeLine], listed_only: bool = False) -> None:
        self.lines = lines
        self.listed_only = listed_only
        self.amounts: dict[Key, int] = defaultdict(int)  # in fen
        self.published: dict[str, date] = {}  # the latest publication of each period
        self._by_party_day: dict[tuple[str, str], list[ExchangeLine]] = defaultdict(list)
        for line in lines:
            self.amounts[line.key] += fen(line.amount)
            self.published[line.period] = max(line.published_on, self.published.get(line.period, date.min))
            self._by_party_day[line.party, line.period].append(line)
        self.items = {key.item for key in self.amounts}
        self._kinds = {(_kind_of(party), period) for party, period in self._by_party_day}

    def lists(self, party: str, period: str) -> bool:
        return (party, period) in self._by_party_day

    def lists_members_and_operator(self, period: str) -> bool:
        return (_ANY_MEMBER, period) in self._kinds and (OPERATOR_PARTY, period) in self._kinds

    def lines_with_figures(self, key: Key) -> list[ExchangeLine]:
        """One for each span, in order of time: the item's own lines, or else the party's other lines of the day."""
        of_the_day = self._by_party_day.get((key.party, key.period), ())
        with_figures = [line for line in of_the_day if any(figure.is_stated(line) for figure in FIGURES)]
        own = [line for line in with_figures if line.item == key.item]
        by_span: dict[str, ExchangeLine] = {}
        for line in own or with_figures:
            by_span.setdefault(line.span, line)
        return [by_span[span] for span in sorted(by_span)]

    def pairs(self, settlement: Settlement) -> dict[Key, Amounts]:
        """Our amount and theirs. On a day not settled, only members with a provisional amount are compared."""
        not_settled = days_not_settled(settlement)
        ours_fen = _with_market_totals(settlement.lines)
        for line in settlement.provisional:
            if line.day in not_settled:
                ours_fen[Key(line.party, line.day, line.item)] = line.amount_fen
        keys = set(self.amounts)
        if not self.listed_only:
            keys.update(key for key in ours_fen if self._answers_for(key))
        return {
            key: Amounts(ours_fen.get(key, 0), self.amounts.get(key, 0))
            for key in sorted(keys)
            if key.period not in not_settled or (is_member(key.party) and key in ours_fen)
        }

    def _answers_for(self, key: Key) -> bool:
        return key.item in self.items and (_kind_of(key.party), key.period) in self._kinds


def _kind_of(party: str) -> str:
    return _ANY_MEMBER if is_member(party) else party


def _with_market_totals(lines: Iterable[Line]) -> dict[Key, int]:
    amounts_fen: dict[Key, int] = defaultdict(int)
    for line in lines:
        amounts_fen[Key(line.party, line.day, line.item)] += line.amount_fen
        amounts_fen[Key(POOL, line.day, line.item)] += line.amount_fen
    return amounts_fen
