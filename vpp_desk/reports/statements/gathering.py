"""From settled months to each member's statement. This is where other members are kept out of it."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import date
from zlib import crc32

from vpp_desk.analysis.ledger.items import ledger_items
from vpp_desk.analysis.ledger.words import items_in, terms_text
from vpp_desk.analysis.month_end.editions import NumberedStatement, changes_grid, edition_of
from vpp_desk.core.clock import first_day, last_day
from vpp_desk.core.columns import Row
from vpp_desk.core.i18n import Words, msg, tr
from vpp_desk.core.ledger import OPERATOR_PARTY, Line, Unsettled
from vpp_desk.core.parties import Account
from vpp_desk.core.portfolio_tables import CONTRACTS, MEMBERS, PARTY_DETAILS
from vpp_desk.markets.interface.market import Market
from vpp_desk.markets.interface.settlement import Settlement
from vpp_desk.reports.files import safe_name
from vpp_desk.reports.statements.content import Agreement, Correction, Part, Party, Statement

# The true cause may name another member, so it is given only to the member whose account it is.
_NOT_THIS_MEMBERS = msg("Data needed to settle the aggregate is not complete yet")
_LONGEST_STEM = 40  # leaves room for the rest of the name, and for the folder within Windows' 260 characters


class MarketMonth:
    """One market's settlement, looked up by account."""

    def __init__(self, market: Market, settlement: Settlement) -> None:
        self.market = market
        self.settlement = settlement
        self.edition = edition_of(settlement)
        self.first = first_day(settlement.month)
        self.last = last_day(settlement.month)
        self._lines: dict[str, list[Line]] = defaultdict(list)
        self._contracts: dict[str, list[Row]] = defaultdict(list)
        self._causes: dict[str, list[Unsettled]] = defaultdict(list)
        for line in settlement.lines:
            self._lines[line.party].append(line)
        for row in settlement.source.rows(CONTRACTS, market=market.id):
            if row["start"] <= self.last and row["end"] >= self.first:
                self._contracts[row["account"]].append(row)
        for cause in settlement.unsettled:
            self._causes[cause.account].append(cause)
        self._unsettled_days = sorted({cause.day for cause in settlement.unsettled})
        active = {*self._lines, *self._contracts, *self._causes, *(line.party for line in settlement.provisional)}
        active.update(self.edition.by_party if self.edition else ())
        self.accounts = active & settlement.source.accounts.keys()

    def numbered(self, parties: Sequence[str]) -> NumberedStatement | None:
        return self.edition.statement_of(parties) if self.edition else None

    def correction(self, parties: Sequence[str]) -> Correction | None:
        if not (numbered := self.numbered(parties)) or not numbered.replaces:
            return None
        changes = changes_grid(numbered.changes, ledger_items(self.market))
        return Correction(numbered.replaces, numbered.reason, numbered.difference_fen, changes)

    def number(self, parties: Sequence[str]) -> str:
        return numbered.number if (numbered := self.numbered(parties)) else ""

    def part(self, accounts: Sequence[str]) -> Part:
        lines = [line for account in accounts for line in self._lines.get(account, ())]
        return Part(
            market=self.market.title,
            regulation=self.market.regulation,
            standing=self.market.not_in_force(self.first, self.last),
            payer=self.market.payer,
            number=self.number(accounts),
            correction=self.correction(accounts),
            items=items_in(self.market, lines),
            lines=lines,
            agreements=self._agreements(accounts),
            unsettled=self._unsettled(accounts),
            details=[grid for grid in self.settlement.details(accounts) if grid.rows],
            checks=[block for block in self.settlement.checks(accounts) if block.inputs.rows],
        )

    def _agreements(self, accounts: Sequence[str]) -> list[Agreement]:
        alike: dict[tuple[date, date, str], list[str]] = defaultdict(list)
        for account in accounts:
            for row in self._contracts.get(account, ()):
                alike[row["start"], row["end"], terms_text(self.market, row)].append(account)
        return [Agreement(members, *key) for key, members in sorted(alike.items())]

    def _unsettled(self, accounts: Sequence[str]) -> list[tuple[str, Words]]:
        own: dict[str, list[Words]] = defaultdict(list)
        for account in accounts:
            for each in self._causes.get(account, ()):
                own[each.day].append(f"{account} {each.cause}")
        return [(day, cause) for day in self._unsettled_days for cause in own.get(day, [_NOT_THIS_MEMBERS])]


def party_of(name: str, row: Row | None) -> Party:
    return Party(name, {column.id: row[column.id] for column in PARTY_DETAILS if row and row.get(column.id)})


class Batch:
    """The statements of one month in one or more markets: for every member with a contract or an amount in it."""

    def __init__(self, months: Sequence[MarketMonth], today: date) -> None:
        self.months = months
        self.today = today
        self.month = months[0].settlement.month
        self.names: dict[str, str] = {}
        self.accounts: dict[str, list[str]] = defaultdict(list)
        self._details: dict[str, Row] = {}
        known: dict[str, Account] = {}
        for each in months:  # a closed month has a source of its own, from the day when it was closed
            source = each.settlement.source
            known |= {number: source.accounts[number] for number in each.accounts}
            self._details |= {row["member_key"]: row for row in source.rows(MEMBERS)}
        for number, account in sorted(known.items()):
            self.names.setdefault(account.member_key, account.member)
            self.accounts[account.member_key].append(number)
        operator = months[0].settlement.source.operator
        self.operator = party_of(operator["operator_name"] if operator else "", operator)
        self._stems = self._distinct_stems()

    def _distinct_stems(self) -> dict[str, str]:
        """Members whose names give the same file name, even but for case, are told apart by their first account."""
        stems = {key: safe_name(name[:_LONGEST_STEM]) for key, name in self.names.items()}
        uses = Counter(stem.casefold() for stem in stems.values())
        taken: set[str] = set()
        for key, stem in stems.items():
            wanted = f"{stem}({safe_name(self.accounts[key][0])[:30]})" if uses[stem.casefold()] > 1 else stem
            while wanted.casefold() in taken:
                wanted += "_"
            taken.add(wanted.casefold())
            stems[key] = wanted
        return stems

    def _months_of(self, member_key: str) -> list[MarketMonth]:
        return [each for each in self.months if not each.accounts.isdisjoint(self.accounts[member_key])]

    def file_name(self, member_key: str) -> str:
        months = self._months_of(member_key)
        market = months[0].market.title if len(months) == 1 else tr("Several markets")
        numbers = [each.number(self.accounts[member_key]) for each in months]
        return _file_name(self._stems[member_key], market, self.month, _numbers_mark(numbers), tr("Statement"))

    def operator_file_name(self, month: MarketMonth) -> str:
        """It sorts first and ends unlike any member's, so that it is not sent out by mistake."""
        number = _numbers_mark([month.number([OPERATOR_PARTY])])
        return _file_name(f"_{tr('Operator')}", month.market.title, self.month, number, tr("Internal"))

    def issued_on(self, months: Sequence[MarketMonth], parties: Sequence[str]) -> date:
        """A numbered statement keeps its date, whenever it is exported."""
        numbered = (each.numbered(parties) for each in months)
        return max(each.issued_at.date() if each and each.issued_at else self.today for each in numbered)

    def statement(self, member_key: str) -> Statement:
        accounts = self.accounts[member_key]
        months = self._months_of(member_key)
        parts = [each.part([account for account in accounts if account in each.accounts]) for each in months]
        member = party_of(self.names[member_key], self._details.get(member_key))
        return Statement(self.month, self.issued_on(months, accounts), self.operator, member, accounts, parts)


def _numbers_mark(numbers: Sequence[str]) -> str:
    """In a file's name, so that a correction never overwrites what it corrects. Several would not fit in full."""
    given = [number for number in numbers if number]
    return f"{crc32(' '.join(given).encode()):08X}" if len(given) > 1 else "".join(map(safe_name, given))


def _file_name(*parts: str) -> str:
    return "_".join(filter(None, parts)) + ".xlsx"
