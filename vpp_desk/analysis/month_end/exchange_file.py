"""Turning the rows of the exchange's file into the lines that the portfolio keeps.

A file gives either an item and an amount on each row, or a column for each item. Its rows are by day or by interval.
"""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import fields, replace
from datetime import date
from decimal import Decimal
from functools import cache

from vpp_desk.analysis.month_end.records import ExchangeLine, Key
from vpp_desk.core.cells import BadCell, parse, tidy
from vpp_desk.core.clock import SLOTS, slot_span
from vpp_desk.core.columns import ACCOUNT, DAY, HOUR, MONTH, TIME, Choice, Column, Kind, Row
from vpp_desk.core.findings import Finding, Refused, error, errors_in, warning
from vpp_desk.core.i18n import Text, catalogue, msg
from vpp_desk.core.ledger import OPERATOR_PARTY
from vpp_desk.core.month_end_tables import EXCHANGE_AMOUNT, EXCHANGE_FIGURES, EXCHANGE_LINES, POOL
from vpp_desk.core.source import Source
from vpp_desk.markets.interface.market import Market

_PARTY_WORDS = {
    **dict.fromkeys((OPERATOR_PARTY, "运营商", "虚拟电厂", "虚拟电厂运营商", "售电公司", "聚合商"), OPERATOR_PARTY),
    **dict.fromkeys(("", "合计", "总计", "市场合计", "total", "market total"), POOL),
}
_SPAN = re.compile(r"(\d{1,2})(?::(00|15|30|45))?\s*[-~—–至]\s*(\d{1,2})(?::(00|15|30|45))?")
_TIME_WITHIN_HOUR = re.compile(r"\d+:(15|30|45)(:00)?")
_FIGURE_IDS = tuple(column.id for column in EXCHANGE_FIGURES)
_LINE_FIELDS = tuple(field.name for field in fields(ExchangeLine))


def file_columns(market: Market) -> list[Column]:
    """The columns that the mapping wizard offers."""
    party = Column(
        "party",
        "户号",
        "Account",
        synonyms=("account", "结算对象", *ACCOUNT.synonyms),
        note=msg("An account, “operator”, or blank for the market total"),
    )
    day = Column(
        "day",
        "日期",
        "Day",
        required=True,
        synonyms=(*DAY.synonyms, "结算日期", "清算日期", "月份", "month"),
        note=msg("A day, or the month of a monthly item"),
    )
    span = replace(EXCHANGE_LINES.by_id["span"], synonyms=("hour", "time", "小时", "响应时段", "时刻"))
    choices = tuple(_item_choice(market, item) for item in market.items)
    item = Column("item", "结算科目", "Item", Kind.CHOICE, choices=choices, synonyms=("科目", "费用类型", "项目"))
    amount = replace(EXCHANGE_AMOUNT, required=False, rounds=True)
    item_amounts = [
        replace(amount, id=choice.id, chinese=choice.chinese, english=choice.english, synonyms=choice.synonyms)
        for choice in choices
    ]
    figures = [replace(each, unit=market.price_unit) if "price" in each.id else each for each in EXCHANGE_FIGURES]
    return [party, day, span, item, amount, *item_amounts, *figures]


def _item_choice(market: Market, item: str) -> Choice:
    """Files are matched against the item's name in both languages, and against its short Chinese name."""
    name = market.items[item]
    english = name.template if isinstance(name, Text) else name
    chinese = catalogue().get(english, english)
    short_name = market.short_item_names.get(item, chinese)
    return Choice(item, chinese, english, (short_name,))


@cache
def span_slots(span: str) -> range:
    """The slots of a span such as `14:00-15:00`. A blank span is the whole day, and one that ends at 0:00 ends it."""
    found = _SPAN.fullmatch(span)
    if not found:
        return range(SLOTS)
    first_hour, first_minute, end_hour, end_minute = found.groups(default="0")
    first_slot = 4 * int(first_hour) + int(first_minute) // 15
    end_slot = 4 * int(end_hour) + int(end_minute) // 15
    return range(first_slot, end_slot or SLOTS)


def statement_lines(
    market: Market, source: Source, rows: Sequence[Row], published_on: date
) -> tuple[list[Row], list[Finding]]:
    """Turns rows of `file_columns` into rows of the exchange's lines, with warnings. Refuses what is unreadable."""
    reader = _Reader(market, source, rows, published_on)
    lines = reader.lines()
    findings = reader.findings
    if not lines and not findings:
        findings.append(error("no-amounts", msg("No amount was found. Map the amount column, or one for each item.")))
    if errors := errors_in(findings):
        raise Refused(*errors)

    for item in market.charge_items:
        if _is_listed_as_positive(item, lines):
            lines = [replace(line, amount=Decimal(0) - line.amount) if line.item == item else line for line in lines]
            cause = msg("{item} is listed as positive amounts, which were read as charges", item=market.items[item])
            findings.append(warning("charges-positive", cause))

    merged = _merged(lines)
    if repeats := len(lines) - len(merged):
        cause = msg("Amounts that repeat an account, day, interval and item, and were added up: {count}", count=repeats)
        findings.append(warning("repeated", cause))
    return [_table_row(market, line) for line in merged], findings


class _Reader:
    """Reads a file's rows, and gathers in `findings` what is wrong with them."""

    def __init__(self, market: Market, source: Source, rows: Sequence[Row], published_on: date) -> None:
        self.findings: list[Finding] = []
        self._market = market
        self._accounts = source.accounts
        self._rows = rows
        self._published_on = published_on
        self._is_by_quarter_hour = any(_TIME_WITHIN_HOUR.fullmatch(_text(row, "span")) for row in rows)
        self._restored: set[str] = set()
        self._by_digits: dict[str, list[str]] = defaultdict(list)  # accounts, without their leading zeros
        for account in source.accounts:
            self._by_digits[account.lstrip("0")].append(account)

    def lines(self) -> list[ExchangeLine]:
        lines = [line for number, row in enumerate(self._rows, 1) for line in self._lines_of(number, row)]
        if self._restored:
            cause = msg(
                "Accounts that had lost their leading zeros, and were matched without them: {count}",
                count=len(self._restored),
            )
            self.findings.append(warning("leading-zeros", cause))
        return lines

    def _lines_of(self, number: int, row: Row) -> list[ExchangeLine]:
        try:
            party = _party(_text(row, "party"))
            period = _period(row["day"])
            span = _span(_text(row, "span"), self._is_by_quarter_hour)
        except BadCell as bad:
            self.findings.append(error("bad-cell", msg("Record {number}: {cause}", number=number, cause=bad.cause)))
            return []
        party = self._with_leading_zeros(party)
        figures = {id: row.get(id) for id in _FIGURE_IDS}
        return [
            ExchangeLine(
                party=party,
                period=period,
                item=item,
                span=span,
                amount=amount,
                published_on=self._published_on,
                **figures,
            )
            for item, amount in self._amounts(number, row).items()
            if amount is not None
        ]

    def _with_leading_zeros(self, party: str) -> str:
        """A spreadsheet drops an account's leading zeros. They are put back if only one account can be meant."""
        if party == POOL or party in self._accounts:
            return party
        candidates = self._by_digits.get(party, [])
        if len(candidates) != 1:
            return party
        self._restored.add(candidates[0])
        return candidates[0]

    def _amounts(self, number: int, row: Row) -> dict[str, Decimal | None]:
        """A row's amounts by item: those in the items' own columns, and the one beside the item that it names."""
        amounts = {item: row.get(item) for item in self._market.items}
        named_item = row.get("item")
        amount = row.get("amount")
        if named_item:
            amounts[named_item] = amount
            if amount is None:
                cause = msg("Record {number} has an item and no amount", number=number)
                self.findings.append(error("no-amount", cause))
        elif amount is not None and all(each is None for each in amounts.values()):
            self.findings.append(error("no-item", msg("Record {number} has an amount and no item", number=number)))
        return amounts


def _text(row: Row, column_id: str) -> str:
    return tidy(row.get(column_id) or "")


def _party(text: str) -> str:
    if text.lower() in _PARTY_WORDS:
        return _PARTY_WORDS[text.lower()]
    return parse(ACCOUNT, text)


def _period(text: str) -> str:
    """A day, or else a month. Text that is neither is reported as a bad day."""
    try:
        return str(parse(DAY, text))
    except BadCell as bad_day:
        try:
            return parse(MONTH, text)
        except BadCell:
            raise bad_day from None


def _span(text: str, is_by_quarter_hour: bool) -> str:
    """The span as it is kept. A time by itself begins a quarter hour or an hour, going by the rest of the file."""
    if not text:
        return ""
    if _SPAN.fullmatch(text):
        slots = span_slots(text)
        if slots and slots.stop <= SLOTS:
            return slot_span(slots.start, len(slots))
    if is_by_quarter_hour and ":" in text:
        return slot_span(parse(TIME, text), 1)
    return slot_span(4 * parse(HOUR, text), 4)


def _is_listed_as_positive(item: str, lines: Sequence[ExchangeLine]) -> bool:
    """Whether a charge has no minus sign anywhere. In the ledger it is negative, since income is positive.

    The operator's line takes the rest and can have either sign, so it is looked at only if there is no other.
    """
    charged = [line for line in lines if line.item == item]
    telling = [line for line in charged if line.party != OPERATOR_PARTY] or charged
    return any(line.amount for line in telling) and all(line.amount >= 0 for line in telling)


def _merged(lines: Sequence[ExchangeLine]) -> list[ExchangeLine]:
    """Adds up lines of one key and span, as the exchange would pay them. Figures in which they differ are dropped."""
    merged: dict[tuple[Key, str], ExchangeLine] = {}
    for line in lines:
        earlier = merged.get((line.key, line.span))
        merged[line.key, line.span] = line if earlier is None else _added(earlier, line)
    return list(merged.values())


def _added(one: ExchangeLine, other: ExchangeLine) -> ExchangeLine:
    dropped: Row = {id: None for id in _FIGURE_IDS if getattr(one, id) != getattr(other, id)}
    return replace(one, amount=one.amount + other.amount, **dropped)


def _table_row(market: Market, line: ExchangeLine) -> Row:
    row = {name: getattr(line, name) for name in _LINE_FIELDS}
    return row | {"market": market.id, "month": line.period[:7]}
