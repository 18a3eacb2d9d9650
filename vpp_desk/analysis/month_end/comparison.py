"""Our ledger against the exchange's statement, line by line."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from vpp_desk.analysis.month_end.causes import Diagnosis, PartyDay, half_units
from vpp_desk.analysis.month_end.figures import FIGURES, Cause
from vpp_desk.core.columns import Row
from vpp_desk.core.findings import Finding, warning
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.ledger import OPERATOR_PARTY, Line
from vpp_desk.core.money import fen
from vpp_desk.core.month_end_tables import POOL
from vpp_desk.markets.interface.market import Market
from vpp_desk.markets.interface.settlement import Settlement

Key = tuple[str, str, str]
"""Party, day or month, and item."""
_SHARED = (OPERATOR_PARTY, POOL)


@dataclass(frozen=True)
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


def _kind(party: str) -> str:
    return party if party in _SHARED else "member"


def _amounts(lines: Iterable[Line]) -> dict[Key, int]:
    amounts: dict[Key, int] = defaultdict(int)
    for party, day, item, amount_fen in lines:
        amounts[party, day, item] += amount_fen
        amounts[POOL, day, item] += amount_fen
    return amounts


class Statement:
    """A month's lines from the exchange.

    It answers for the days, items and kinds of party (members, operator, market total) that it has: there, a line of
    ours that it lacks is a difference, unless `listed_only`.
    """

    def __init__(self, lines: Sequence[Row], listed_only: bool = False) -> None:
        self.lines = lines
        self.listed_only = listed_only
        self.amounts: dict[Key, int] = defaultdict(int)
        self.by_party_day: dict[tuple[str, str], list[Row]] = defaultdict(list)
        self.published: dict[str, date] = {}
        for line in lines:
            self.amounts[line["party"], line["period"], line["item"]] += fen(line["amount"])
            self.by_party_day[line["party"], line["period"]].append(line)
            self.published[line["period"]] = max(line["published_on"], self.published.get(line["period"], date.min))
        self.items = {item for _, _, item in self.amounts}
        self.kinds = {(_kind(party), period) for party, period in self.by_party_day}

    def pairs(self, settlement: Settlement) -> dict[Key, tuple[int, int]]:
        """Our amount and theirs. On a day not settled, only members with a provisional amount are compared."""
        open_days = {each.day for each in settlement.unsettled}
        ours = _amounts(settlement.lines)
        ours |= {line[:3]: line[3] for line in settlement.provisional if line.day in open_days}
        answered = (key for key in ours if key[2] in self.items and (_kind(key[0]), key[1]) in self.kinds)
        return {
            key: (ours.get(key, 0), self.amounts.get(key, 0))
            for key in sorted({*self.amounts, *(() if self.listed_only else answered)})
            if key[1] not in open_days or (key in ours and key[0] not in _SHARED)
        }


class Comparison:
    def __init__(self, market: Market, settlement: Settlement, statement: Statement, tolerance_fen: int) -> None:
        """`settlement` is by the market's rules alone, without what has been accepted."""
        self.market = market
        self.settlement = settlement
        self.statement = statement
        self.tolerance_fen = tolerance_fen
        self.pairs = statement.pairs(settlement)
        self.differing = beyond(self.pairs, tolerance_fen)
        self._open_days = {each.day for each in settlement.unsettled}
        self._half_units = half_units(market, statement.lines)

    @cached_property
    def differences(self) -> list[Difference]:
        """Largest first."""
        keys = sorted(self.differing, key=lambda key: (-abs(self.pairs[key][1] - self.pairs[key][0]), key))
        own = {key: self._own_cause(key) for key in keys}
        leading: dict[tuple[str, ...], tuple[str, Cause]] = {}
        for (party, period, item), found in own.items():
            if found and party not in _SHARED:
                leading.setdefault((period, item), (party, found.cause))
                if found.cause not in (Cause.TERMS, Cause.ROUNDING):  # which leave the aggregate as it is
                    leading.setdefault((period,), (party, found.cause))
        return [
            Difference(
                key, *self.pairs[key], *(own[key] or self._shared_cause(key, leading)), key[1] in self._open_days
            )
            for key in keys
        ]

    def party_day(self, key: Key) -> PartyDay:
        """The exchange's figures are those on the line's own rows, or else on the party's other rows of the day."""
        party, period, item = key
        rows = self.statement.by_party_day.get((party, period), ())
        rows = [row for row in rows if any(row[each.column] is not None for each in FIGURES)]
        stated = {row["span"]: row for row in reversed([row for row in rows if row["item"] == item] or rows)}
        day = self.event_day(key)
        intervals = self.settlement.intervals(day, None if party in _SHARED else party) if day else ()
        return PartyDay(self.market, intervals, [stated[span] for span in sorted(stated)], self._half_units)

    def event_day(self, key: Key) -> date | None:
        """The line's day, if we have an event on it and know the party."""
        party, period, _ = key
        known = party in _SHARED or party in self.settlement.source.accounts
        return next((day for day in self.settlement.event_days if known and str(day) == period), None)

    def explained_line(self, key: Key) -> Key | None:
        """The line of ours whose explanation bears on this one: itself, or else the party's first of the day.

        The operator's explanation has the market's total in it.
        """
        party, period, item = key[0] or OPERATOR_PARTY, *key[1:]
        items = self._our_items.get((party, period), ())
        return next(((party, period, each) for each in (item, *self.market.items) if each in items), None)

    @cached_property
    def _our_items(self) -> dict[tuple[str, str], list[str]]:
        found = defaultdict(list)
        for line in (*self.settlement.lines, *self.settlement.provisional):
            found[line.party, line.day].append(line.item)
        return found

    def _own_cause(self, key: Key) -> Diagnosis | None:
        (party, period, item) = key
        (ours_fen, theirs_fen) = self.pairs[key]
        is_member = party not in _SHARED
        is_day = period != self.settlement.month
        if is_member and party not in self.settlement.source.accounts:
            return Diagnosis(Cause.AWARD, msg("This account is not in the portfolio"))
        if is_member and (party, period) not in self.statement.by_party_day:
            return Diagnosis(Cause.AWARD, msg("The statement has no line for this account"))
        figures = self.party_day(key)
        if is_day and not figures.intervals:
            return Diagnosis(Cause.AWARD, msg("We have no award on this day"))
        if found := figures.divergence() if is_day else None:
            return found
        if abs(theirs_fen - ours_fen) <= figures.rounding_fen():
            return Diagnosis(Cause.ROUNDING, msg("No more than rounding at another step can make"))
        if is_member and not ours_fen and item not in self.market.charge_items:
            invalid = next((each for each in figures.intervals if each.valid is False), None)
            if invalid and not any(each.valid for each in figures.intervals):
                return Diagnosis(Cause.VALIDITY, msg("Paid for what we find invalid: {why}", why=invalid.verdict))
        if not (is_member and (paid := figures.own_pay(ours_fen))):
            return None
        return paid.omitted() or paid.from_amounts(ours_fen, theirs_fen) or self._last_cause(key, paid)

    def _shared_cause(self, key: Key, leading: Mapping[tuple[str, ...], tuple[str, Cause]]) -> Diagnosis:
        """For an amount that other accounts' figures can move."""
        party, period, item = key
        lead = leading.get((period,))
        if party in _SHARED:
            lead = leading.get((period, item)) or lead
        if lead:
            return Diagnosis(lead[1], msg("Likely to follow from the difference of account {account}", account=lead[0]))
        if party in _SHARED and abs(self.pairs[key][1] - self.pairs[key][0]) <= self._members_slack_fen[period, item]:
            return Diagnosis(Cause.ROUNDING, msg("No more than small differences in members' lines add up to"))
        return self._last_cause(key, self.party_day(key))

    def _last_cause(self, key: Key, figures: PartyDay) -> Diagnosis:
        if key[0] != POOL and self._total_agrees(*key[1:]):
            return Diagnosis(Cause.TERMS, msg("The market's total agrees, and is divided otherwise"))
        if not figures.intervals:
            return Diagnosis(Cause.UNKNOWN, msg("A monthly amount: compare the steps of its explanation"))
        if lacking := figures.lacking():
            names = " / ".join(str(each.cause.label) for each in lacking)
            return Diagnosis(Cause.UNKNOWN, msg("To tell why, the statement would have to give: {names}", names=names))
        if key[0] == POOL:
            return Diagnosis(Cause.UNKNOWN, msg("The aggregate's figures agree; ask for the statement by account"))
        return Diagnosis(Cause.TERMS, msg("Every figure given agrees, so it was settled on other terms"))

    @cached_property
    def _members_slack_fen(self) -> Counter[tuple[str, str]]:
        """A fen for each member's line, and its difference where that is within the tolerance."""
        slack = Counter((line.day, line.item) for line in self.settlement.lines if line.party != OPERATOR_PARTY)
        for key, (ours_fen, theirs_fen) in self.pairs.items():
            if key[0] not in _SHARED and key not in self.differing:
                slack[key[1:]] += abs(theirs_fen - ours_fen)
        return slack

    def _total_agrees(self, period: str, item: str) -> bool:
        return self._total_differences.get((period, item)) == 0

    @cached_property
    def _total_differences(self) -> dict[tuple[str, str], int]:
        """Where the statement gives a day's whole: as the market total, or as the members and the operator."""
        sums: dict[tuple[str, str], int] = defaultdict(int)
        for (party, period, item), (ours_fen, theirs_fen) in self.pairs.items():
            if party != POOL and {("member", period), (OPERATOR_PARTY, period)} <= self.statement.kinds:
                sums[period, item] += theirs_fen - ours_fen
        return {**sums, **{key[1:]: theirs - ours for key, (ours, theirs) in self.pairs.items() if key[0] == POOL}}

    def at_stake_fen(self) -> tuple[int, int]:
        """Against us, and in our favour. A market total counts only for what its parties' lines do not."""
        stakes = {key: self.pairs[key][1] - self.pairs[key][0] for key in self.differing}
        for (party, period, item), stake_fen in list(stakes.items()):
            if party != POOL and (POOL, period, item) in stakes:
                stakes[POOL, period, item] -= stake_fen
        return sum(-each for each in stakes.values() if each < 0), sum(each for each in stakes.values() if each > 0)

    def notes(self) -> list[Finding]:
        """What was left out of the comparison."""
        found = []
        periods = self.statement.published.keys()
        for day in sorted(self._open_days & periods):
            cause = msg("Our {day} is not settled, so only members' provisional amounts were compared", day=day)
            found.append(warning("not-settled", cause))
        ours = {line.item for line in self.settlement.lines if line.day in periods}
        for item in sorted(ours - self.statement.items):
            cause = msg("The statement has no {item}, so ours was not compared", item=self.market.items[item])
            found.append(warning("item-absent", cause))
        return found


def beyond(pairs: Mapping[Key, tuple[int, int]], tolerance_fen: int) -> set[Key]:
    """A difference of exactly the tolerance is within it."""
    return {key for key, (ours_fen, theirs_fen) in pairs.items() if abs(theirs_fen - ours_fen) > tolerance_fen}
