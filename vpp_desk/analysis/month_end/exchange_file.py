"""The exchange's statement as a file has it, and as the portfolio keeps it.

A file gives either an item and an amount on each row, or a column for each item. Its rows are by day or by interval.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import cache

from vpp_desk.core.cells import BadCell, parse, tidy
from vpp_desk.core.clock import SLOTS, slot_span
from vpp_desk.core.columns import ACCOUNT, DAY, HOUR, MONTH, TIME, Choice, Column, Kind, Row
from vpp_desk.core.findings import Finding, Refused, error, errors_in, warning
from vpp_desk.core.i18n import Text, Words, catalogue, msg
from vpp_desk.core.ledger import OPERATOR_PARTY
from vpp_desk.core.month_end_tables import EXCHANGE_AMOUNT, EXCHANGE_FIGURES, EXCHANGE_LINES, POOL
from vpp_desk.core.source import Source
from vpp_desk.markets.interface.market import Market

_PARTY_WORDS = {
    **dict.fromkeys((OPERATOR_PARTY, "运营商", "虚拟电厂", "虚拟电厂运营商", "售电公司", "聚合商"), OPERATOR_PARTY),
    **dict.fromkeys(("", "合计", "总计", "市场合计", "total", "market total"), POOL),
}
_SPAN = re.compile(r"(\d{1,2})(?::(00|15|30|45))?\s*[-~—–至]\s*(\d{1,2})(?::(00|15|30|45))?")
_FIGURE_IDS = tuple(column.id for column in EXCHANGE_FIGURES)


def _item_choice(id: str, name: Words) -> Choice:
    """Files are matched against both languages. The day-ahead stage is the usual one, and often goes unsaid."""
    english = name.template if isinstance(name, Text) else name
    chinese = catalogue().get(english, english)
    return Choice(id, chinese, english, (chinese.removeprefix("日前"),))


def file_columns(market: Market) -> list[Column]:
    """What the mapping wizard offers."""
    items = [_item_choice(id, name) for id, name in market.items.items()]
    amount = replace(EXCHANGE_AMOUNT, required=False, rounds=True)
    party_note = msg("An account, “operator”, or blank for the market total")
    return [
        Column("party", "户号", "Account", synonyms=("account", "结算对象", *ACCOUNT.synonyms), note=party_note),
        Column(
            "day",
            "日期",
            "Day",
            required=True,
            synonyms=(*DAY.synonyms, "结算日期", "清算日期", "月份", "month"),
            note=msg("A day, or the month of a monthly item"),
        ),
        replace(EXCHANGE_LINES.by_id["span"], synonyms=("hour", "time", "小时", "响应时段", "时刻")),
        Column("item", "结算科目", "Item", Kind.CHOICE, choices=tuple(items), synonyms=("科目", "费用类型", "项目")),
        amount,
        *(replace(amount, id=i.id, chinese=i.chinese, english=i.english, synonyms=i.synonyms) for i in items),
        *(replace(each, unit=market.price_unit) if "price" in each.id else each for each in EXCHANGE_FIGURES),
    ]


@cache
def span_slots(span: str) -> range:
    """Of a kept span, like `14:00-15:00`; the whole day for a blank one."""
    found = _SPAN.fullmatch(span)
    if not found:
        return range(SLOTS)
    return range(int(found[1]) * 4 + int(found[2] or 0) // 15, int(found[3]) * 4 + int(found[4] or 0) // 15 or SLOTS)


def _span(text: str, by_quarter: bool) -> str:
    if not text:
        return ""
    if _SPAN.fullmatch(text) and (slots := span_slots(text)) and slots.stop <= SLOTS:
        return slot_span(slots.start, len(slots))
    return slot_span(parse(TIME, text), 1) if by_quarter and ":" in text else slot_span(4 * parse(HOUR, text), 4)


def _period(text: str) -> str:
    try:
        return str(parse(DAY, text))
    except BadCell as bad:
        try:
            return parse(MONTH, text)
        except BadCell:
            raise bad from None


def statement_lines(
    market: Market, source: Source, rows: Sequence[Row], published_on: date
) -> tuple[list[Row], list[Finding]]:
    """Rows of `file_columns` as rows of the exchange's lines, with warnings. Refuses what is unreadable."""
    findings: list[Finding] = []
    lines = list(_lines(market, source, rows, findings))
    if not lines and not findings:
        findings.append(error("no-amounts", msg("No amount was found. Map the amount column, or one for each item.")))
    if errors := errors_in(findings):
        raise Refused(*errors)
    findings += _charges_made_negative(market, lines)
    merged = _merged(lines, findings)
    fixed = {"market": market.id, "published_on": published_on}
    return [line | fixed | {"month": line["period"][:7]} for line in merged], findings


def _lines(market: Market, source: Source, rows: Sequence[Row], findings: list[Finding]) -> Iterator[Row]:
    by_quarter = any(re.fullmatch(r"\d+:(15|30|45)(:00)?", tidy(row.get("span") or "")) for row in rows)
    without_zeros = defaultdict(list)
    for account in source.accounts:
        without_zeros[account.lstrip("0")].append(account)
    restored = set()
    for position, row in enumerate(rows, 1):
        try:
            text = tidy(row.get("party") or "")
            party = _PARTY_WORDS[text.lower()] if text.lower() in _PARTY_WORDS else parse(ACCOUNT, text)
            place = {"period": _period(row["day"]), "span": _span(tidy(row.get("span") or ""), by_quarter)}
        except BadCell as bad:
            findings.append(error("bad-cell", msg("Record {number}: {cause}", number=position, cause=bad.cause)))
            continue
        if party and party not in source.accounts and len(without_zeros.get(party, ())) == 1:
            restored.add(party := without_zeros[party][0])
        amounts = {item: row.get(item) for item in market.items}
        if row.get("item"):
            amounts[row["item"]] = row.get("amount")
            if row.get("amount") is None:
                findings.append(error("no-amount", msg("Record {number} has an item and no amount", number=position)))
        elif row.get("amount") is not None and all(each is None for each in amounts.values()):
            findings.append(error("no-item", msg("Record {number} has an amount and no item", number=position)))
        for item, amount in amounts.items():
            if amount is not None:
                yield {"party": party, **place, "item": item, "amount": amount} | {
                    id: row.get(id) for id in _FIGURE_IDS
                }
    if restored:
        cause = msg(
            "Accounts that had lost their leading zeros, and were matched without them: {count}", count=len(restored)
        )
        findings.append(warning("leading-zeros", cause))


def _charges_made_negative(market: Market, lines: list[Row]) -> Iterator[Finding]:
    """The ledger has income positive. A statement that lists a charge with no minus sign anywhere does not."""
    for item in market.charge_items:
        charged = [line for line in lines if line["item"] == item]
        telling = [line for line in charged if line["party"] != OPERATOR_PARTY] or charged
        if any(line["amount"] for line in telling) and all(line["amount"] >= 0 for line in telling):
            for line in charged:
                line["amount"] = Decimal(0) - line["amount"]
            cause = msg("{item} is listed as positive amounts, which were read as charges", item=market.items[item])
            yield warning("charges-positive", cause)


def _merged(lines: list[Row], findings: list[Finding]) -> list[Row]:
    """Rows of one key are added up, as the exchange would pay them; figures in which they differ are dropped."""
    merged: dict[tuple, Row] = {}
    for line in lines:
        first = merged.setdefault((line["party"], line["period"], line["item"], line["span"]), line)
        if first is not line:
            first |= {id: None for id in _FIGURE_IDS if first[id] != line[id]}
            first["amount"] += line["amount"]
    if repeats := len(lines) - len(merged):
        cause = msg("Amounts that repeat an account, day, interval and item, and were added up: {count}", count=repeats)
        findings.append(warning("repeated", cause))
    return list(merged.values())
