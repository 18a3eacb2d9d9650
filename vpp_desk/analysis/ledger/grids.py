"""A month's ledger summed by day, member and item. Every sum can name the lines that it is made of."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from vpp_desk.analysis.ledger.words import items_in, member_name
from vpp_desk.core.clock import last_day
from vpp_desk.core.findings import Severity
from vpp_desk.core.grids import Field, Grid
from vpp_desk.core.i18n import Words, tr
from vpp_desk.core.ledger import OPERATOR_PARTY, Line, totals
from vpp_desk.core.money import yuan
from vpp_desk.markets.interface.market import Market
from vpp_desk.markets.interface.settlement import Settlement

Share = Callable[[str, bool], bool]
"""Whether a column takes lines of this item, which are the operator's or are not."""

OPERATOR_ROW = (OPERATOR_PARTY,)  # not text, so that no member's key can be the same
_SIDES: Sequence[Share] = (lambda item, own: True, lambda item, own: not own, lambda item, own: own)


def money_field(name: Words) -> Field:
    return Field(tr("{name} (yuan)", name=name), 2)


def side_fields() -> list[Field]:
    """The three figures go by these names on every page."""
    names = tr("Market total (yuan)"), tr("To members (yuan)"), tr("Operator's margin (yuan)")
    return [Field(name, 2) for name in names]


def is_to_come(day: str, today: date) -> bool:
    """A ledger's day that is not over has no meter data yet, and that is nobody's fault."""
    return day >= today.isoformat()


def days_first(day: str) -> tuple[int, str]:
    """Orders a ledger's days, with the month's own items after them."""
    return -len(day), day


def day_name(day: str) -> str:
    return day if len(day) > len("2026-07") else tr("Monthly items")


@dataclass(frozen=True)
class Group:
    """One row. Provisional lines never share a row with settled ones."""

    key: Hashable
    labels: Sequence[Words]
    lines: Sequence[Line]
    is_provisional: bool = False


class Breakdown:
    def __init__(
        self, title: Words, labels: Sequence[Words], groups: Sequence[Group], columns: Sequence[tuple[Field, Share]]
    ) -> None:
        self.groups = {group.key: group for group in groups}
        self._shares = {position: share for position, (_, share) in enumerate(columns, len(labels))}
        self.amount_columns = list(self._shares)
        fields = [*map(Field, labels), *(field for field, _ in columns)]
        self.grid = Grid(title, fields, [[*group.labels, *self._amounts(group)] for group in groups])

    def _amounts(self, group: Group) -> list[Decimal | None]:
        sums = totals(group.lines, lambda line: (line.item, line.party == OPERATOR_PARTY))
        taken = {share: [fen for kind, fen in sums.items() if share(*kind)] for share in self._shares.values()}
        # A side with no line got nothing; an item with no line did not arise.
        return [yuan(sum(fen)) if fen or (sums and share in _SIDES) else None for share, fen in taken.items()]

    def lines_of(self, key: Hashable, column: int) -> list[Line]:
        """Those behind a cell; all of the row's, for a cell that is not an amount."""
        share = self._shares.get(column, _SIDES[0])
        return [line for line in self.groups[key].lines if share(line.item, line.party == OPERATOR_PARTY)]


def _grouped(lines: Sequence[Line], key: Callable[[Line], Any]) -> dict[Any, list[Line]]:
    groups = defaultdict(list)
    for line in lines:
        groups[key(line)].append(line)
    return groups


def _only(wanted: str) -> Share:
    return lambda item, own: item == wanted


def _item_columns(items: Mapping[str, Words]) -> list[tuple[Field, Share]]:
    return [(money_field(name), _only(item)) for item, name in items.items()]


def settled_state(day: str, month: str, today: date) -> str:
    """A monthly item can move with every bid and event until the month is over."""
    return tr("So far") if day == month and today <= last_day(month) else tr("Settled")


def by_day(market: Market, settlement: Settlement, today: date = date.max) -> Breakdown:
    """Keys are (day, whether provisional). A day with an event has a row even if it has no amount."""
    settled, provisional = (
        _grouped(each, lambda line: line.day) for each in (settlement.lines, settlement.provisional)
    )
    blocked = {cause.day for cause in settlement.unsettled}
    groups = []
    for day in sorted({*settled, *provisional, *blocked, *map(str, settlement.event_days)}, key=days_first):
        if day in settled or not (day in blocked or day in provisional):
            groups.append(
                Group((day, False), (day_name(day), settled_state(day, settlement.month, today)), settled.get(day, ()))
            )
        if day in blocked or day in provisional:
            state = tr("Not settled, provisional") if day in blocked else tr("Estimate, not in the total")
            if day in blocked and is_to_come(day, today):
                state = tr("Still to come")
            groups.append(Group((day, True), (day_name(day), state), provisional.get(day, ()), is_provisional=True))
    items = items_in(market, [*settlement.lines, *settlement.provisional])
    columns = [*zip(side_fields(), _SIDES, strict=True), *_item_columns(items)]
    return Breakdown(tr("By day"), (tr("Day"), tr("Status")), groups, columns)


def by_member(market: Market, settlement: Settlement) -> Breakdown:
    """Keys are members' keys, and `OPERATOR_ROW`, which makes the rows add up to the market's total."""
    known = settlement.source.accounts
    by_party = _grouped(settlement.lines, lambda line: line.party)
    own = by_party.pop(OPERATOR_PARTY, [])
    accounts = defaultdict(list)
    for party in by_party:
        accounts[known[party].member_key if party in known else party].append(party)
    groups = [Group(OPERATOR_ROW, (tr("Operator"), ""), own)] if own else []
    for key, numbers in accounts.items():
        lines = [line for number in numbers for line in by_party[number]]
        groups.append(Group(key, (member_name(settlement.source, numbers[0]), " ".join(numbers)), lines))
    columns = [(money_field(tr("Total")), _SIDES[0]), *_item_columns(items_in(market, settlement.lines))]
    return Breakdown(tr("By member"), (tr("Member"), tr("Account")), groups, columns)


def by_item(market: Market, settlement: Settlement) -> Breakdown:
    lines = _grouped(settlement.lines, lambda line: line.item)
    groups = [Group(item, (name,), lines[item]) for item, name in items_in(market, settlement.lines).items()]
    return Breakdown(tr("By item"), (tr("Item"),), groups, list(zip(side_fields(), _SIDES, strict=True)))


class _LineRows(list):
    """Offers the screen whole fen to sort by: a hundred thousand decimals would hold up the window."""

    def __init__(self, rows: Sequence[tuple], lines: Sequence[Line]) -> None:
        super().__init__(rows)
        self._amounts_fen = [line.amount_fen for line in lines]

    def column(self, position: int) -> Sequence[Any]:
        return self._amounts_fen if self and position == len(self[0]) - 1 else [cells[position] for cells in self]


def lines_grid(market: Market, settlement: Settlement, lines: Sequence[Line]) -> Grid:
    items = {item: str(name) for item, name in items_in(market, lines).items()}
    names = {party: member_name(settlement.source, party) for party in {line.party for line in lines}}
    rows = [
        (names[party], "" if party == OPERATOR_PARTY else party, day, items[item], yuan(amount_fen))
        for party, day, item, amount_fen in lines
    ]
    labels = tr("Member"), tr("Account"), tr("Day"), tr("Item")
    return Grid(tr("Ledger"), [*map(Field, labels), Field(tr("Amount (yuan)"), 2)], _LineRows(rows, lines))


def unsettled_grid(settlement: Settlement, today: date = date.max) -> Grid:
    rows = [
        (each.day, member_name(settlement.source, each.account), each.account, each.cause)
        for each in settlement.unsettled
        if not is_to_come(each.day, today)
    ]
    labels = tr("Day"), tr("Member"), tr("Account"), tr("Cause")
    return Grid(tr("Why days are not settled"), [Field(label) for label in labels], rows)


def warnings_grid(settlement: Settlement) -> Grid:
    rows = [
        (tr("Note") if each.severity is Severity.NOTE else tr("Warning"), str(each)) for each in settlement.findings
    ]
    return Grid(tr("Warnings and notes"), [Field(tr("Kind")), Field(tr("Message"))], rows)
