"""What each account commits for a bid's days, as a grid to change in the wizard."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta

from vpp_desk.core.columns import ACCOUNT, Column, Row, kilowatts
from vpp_desk.core.findings import Finding, error, warning
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.money import exact_sum, rounded
from vpp_desk.core.portfolio_tables import COMBINATIONS
from vpp_desk.core.source import Source
from vpp_desk.markets.common.combinations import Combination
from vpp_desk.markets.common.formatting import quantity
from vpp_desk.markets.common.words import MEMBER
from vpp_desk.markets.interface.bidding import Entry, Roster

_UP = replace(COMBINATIONS.by_id["committed_kw"], required=False, note=msg("Blank or 0 to leave the account out"))
_UP_OF_TWO = replace(_UP, chinese="正调节承诺容量", english="Committed capacity, up")
_DOWN = COMBINATIONS.by_id["committed_down_kw"]
_MOST = kilowatts("max_kw", "最大响应能力", "Maximum response")
_BAR = Column("bar", "不能参加的原因", "Why it cannot take part")
_DAY = timedelta(1)


@dataclass
class CombinationRoster(Roster):
    source: Source
    market: str
    first: date
    last: date
    combination: Combination  # where the grid starts
    bars: Mapping[str, Words | None]  # every account of the market, with what keeps it out of a new combination
    two_way: bool = False
    lock: Words | None = None  # why it can no longer be changed here
    unsaved: bool = False  # a proposal that nothing else will write: the wizard does, even if it is left as it is
    entry: Entry = field(init=False)

    def __post_init__(self) -> None:
        sides = (_UP_OF_TWO, _DOWN) if self.two_way else (_UP,)
        rows = [self._starting_row(number) for number in sorted({*self.bars, *self.combination.accounts})]
        editable = frozenset(() if self.lock else (each.id for each in sides))
        self.entry = Entry((ACCOUNT, MEMBER, _MOST, *sides, _BAR), rows, editable, (ACCOUNT.id,))

    def _starting_row(self, number: str) -> Row:
        account = self.source.accounts[number]
        held = self.combination
        up = down = None
        if (row := held.row_of.get(number)) is not None:
            up, down = (rounded(side.kw(row), _UP.places) for side in (held.up, held.down))
        named = {"account": number, "member": account.member, "max_kw": account.max_kw}
        bar = self.bars.get(number)
        return named | {_UP.id: up, _DOWN.id: None if down == up else down, "bar": str(bar) if bar else None}

    def needs_saving(self, rows: Sequence[Row]) -> bool:
        return not self.lock and (self.unsaved or self._declared(rows) != self._declared(self.entry.rows))

    def _declared(self, rows: Sequence[Row]) -> list[Row]:
        period = {"market": self.market, "start": self.first, "end": self.last}
        return [
            period | {"account": row["account"], _UP.id: row[_UP.id] or 0, _DOWN.id: row[_DOWN.id]}
            for row in rows
            if row[_UP.id] or row[_DOWN.id]
        ]

    def check(self, rows: Sequence[Row]) -> list[Finding]:
        """An account that was declared stays in, whatever would bar it now."""
        if self.lock:
            return []
        found = []
        for position, row in enumerate(rows, 1):
            if row["bar"] and (row[_UP.id] or row[_DOWN.id]) and row["account"] not in self.combination.row_of:
                found.append(error("barred", row["bar"], position, _UP.id if row[_UP.id] else _DOWN.id))
            elif row["max_kw"] and (row[_UP.id] or 0) > row["max_kw"]:
                found.append(warning("above-maximum", msg("Above the account's maximum response"), position, _UP.id))
        if not self._declared(rows):
            found.append(error("nobody", msg("At least one account must commit some capacity")))
        return found

    def summary(self, rows: Sequence[Row]) -> list[tuple[Words, Words]]:
        declared = self._declared(rows)
        up = quantity(exact_sum(row[_UP.id] for row in declared) / 1000, "MW")
        down = quantity(exact_sum(row[_UP.id if row[_DOWN.id] is None else _DOWN.id] for row in declared) / 1000, "MW")
        sums = [(msg("Committed, up"), up), (msg("Committed, down"), down)] if self.two_way else [(_UP.name, up)]
        return [(msg("Accounts in the combination"), str(len(declared))), *sums]

    def changes(self, source: Source, rows: Sequence[Row]) -> tuple[list[Row], list[tuple]]:
        """Rows of the combinations table, and the keys of those that they replace. Other days stay as they were."""
        held = source.rows(COMBINATIONS, market=self.market)
        met = [row for row in held if row["start"] <= self.last and row["end"] >= self.first]
        return [*self._outside(met), *self._declared(rows)], [COMBINATIONS.key_of(row) for row in met]

    def _outside(self, rows: Sequence[Row]) -> Iterator[Row]:
        for row in rows:
            if row["start"] < self.first:
                yield row | {"end": self.first - _DAY}
            if row["end"] > self.last:
                yield row | {"start": self.last + _DAY}
