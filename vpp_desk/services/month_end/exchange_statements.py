"""Keeping the exchange's statements in the portfolio."""

from collections.abc import Collection, Sequence
from datetime import date

from vpp_desk.analysis.month_end.exchange_file import statement_lines
from vpp_desk.analysis.month_end.records import Decision, ExchangeLine
from vpp_desk.analysis.month_end.statement import Statement
from vpp_desk.core.clock import first_day
from vpp_desk.core.columns import Row
from vpp_desk.core.findings import Finding, Refused, error
from vpp_desk.core.i18n import msg
from vpp_desk.core.month_end_tables import DECISIONS, EXCHANGE_LINES, is_booked, period_start
from vpp_desk.core.source import Source
from vpp_desk.core.tables import Records, Table
from vpp_desk.core.typed_rows import as_record, as_records
from vpp_desk.markets import market
from vpp_desk.store.portfolio import Portfolio

RECONCILE = "reconcile"  # the action under which reconciliation's changes are recorded


def rows_of_month(source: Source, table: Table, market_id: str, month: str) -> list[Row]:
    return source.rows(table, first_day(month), first_day(month), market=market_id)


def has_statement(source: Source, market_id: str, month: str) -> bool:
    day = first_day(month)
    return len(source.read(EXCHANGE_LINES, day, day, only=("period",), market=market_id)) > 0


def import_statement(
    portfolio: Portfolio, market_id: str, rows: Sequence[Row], published_on: date, add: bool = False
) -> tuple[str, list[Finding]]:
    """Keeps a statement whose `rows` have the `file_columns`. Returns its latest month, and warnings.

    It replaces what was imported for its days; with `add`, only for its own accounts on those days. A figure that was
    booked is taken out of the ledger if the exchange now states another.
    """
    lines, warnings = statement_lines(market(market_id), portfolio.source(), rows, published_on)
    statement = Statement(as_records(ExchangeLine, lines))
    latest_start = period_start(max(statement.published))
    if published_on < latest_start:
        cause = msg("A statement cannot be published before {day}, which it settles", day=latest_start)
        raise Refused(error("too-early", cause, column="published_on"))

    def is_replaced(row: Row) -> bool:
        if add:
            return statement.lists(row["party"], row["period"])
        return row["period"] in statement.published

    def is_revised(row: Row) -> bool:
        decision = as_record(Decision, row)
        return is_replaced(row) and decision.exchange_fen != statement.amounts.get(decision.key, 0)

    months = sorted({line["month"] for line in lines})
    new_keys = {EXCHANGE_LINES.key_of(line) for line in lines}
    with portfolio.change(RECONCILE) as change:
        for month in months:
            held = rows_of_month(portfolio.source(), EXCHANGE_LINES, market_id, month)
            decided = rows_of_month(portfolio.source(), DECISIONS, market_id, month)
            replaced_keys = {EXCHANGE_LINES.key_of(row) for row in held if is_replaced(row)}
            change.remove(EXCHANGE_LINES, replaced_keys - new_keys)
            change.remove(DECISIONS, [DECISIONS.key_of(row) for row in decided if is_booked(row) and is_revised(row)])
        change.put(Records.of(EXCHANGE_LINES, lines))
    return months[-1], warnings


def remove_statement(portfolio: Portfolio, market_id: str, periods: Collection[str]) -> None:
    """Removes the statements of these days or months, and what was decided on them."""
    with portfolio.change(RECONCILE) as change:
        for table in (EXCHANGE_LINES, DECISIONS):
            held = portfolio.source().rows(table, market=market_id)
            change.remove(table, [table.key_of(row) for row in held if row["period"] in periods])
