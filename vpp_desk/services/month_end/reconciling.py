"""Keeping the exchange's statements, comparing them with ours, and deciding each difference."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date, datetime

from vpp_desk.analysis.month_end.bookings import as_ruled
from vpp_desk.analysis.month_end.comparison import Comparison, Difference, Key, Statement
from vpp_desk.analysis.month_end.editions import edition_of
from vpp_desk.analysis.month_end.exchange_file import statement_lines
from vpp_desk.analysis.month_end.remedies import Remedy
from vpp_desk.core.clock import first_day, last_day
from vpp_desk.core.columns import Row
from vpp_desk.core.findings import Finding, Refused, error
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.ledger import OPERATOR_PARTY
from vpp_desk.core.money import fen, yuan
from vpp_desk.core.month_end_tables import ACCEPT, APPEAL, DECISIONS, EXCHANGE_LINES, POOL, is_booked, period_start
from vpp_desk.core.portfolio_tables import PARAMETERS
from vpp_desk.core.rules import ALWAYS
from vpp_desk.core.source import Source
from vpp_desk.core.tables import Records, Table
from vpp_desk.markets import market
from vpp_desk.markets.interface.settlement import Settlement
from vpp_desk.services.tables.records import save_rows
from vpp_desk.store.portfolio import Portfolio

RECONCILE = "reconcile"  # the action of its changes
TAB = "reconcile"  # of the settlement page
_OPTIONS = "reconcile.options"


@dataclass(frozen=True)
class Options:
    tolerance_fen: int = 0
    listed_only: bool = False  # the statement is for some accounts only


def options(portfolio: Portfolio) -> Options:
    return Options(**portfolio.setting(_OPTIONS, {}))


def set_options(portfolio: Portfolio, chosen: Options) -> None:
    portfolio.set_setting(_OPTIONS, vars(chosen))


def key_of(row: Row) -> Key:
    return row["party"], row["period"], row["item"]


def _of_month(source: Source, table: Table, market_id: str, month: str) -> list[Row]:
    return source.rows(table, first_day(month), first_day(month), market=market_id)


def has_statement(source: Source, market_id: str, month: str) -> bool:
    day = first_day(month)
    return len(source.read(EXCHANGE_LINES, day, day, only=("period",), market=market_id)) > 0


def import_statement(
    portfolio: Portfolio, market_id: str, rows: Sequence[Row], published_on: date, add: bool = False
) -> tuple[str, list[Finding]]:
    """`rows` have the `file_columns`. Returns its latest month, and warnings.

    It replaces what was imported for its days; with `add`, only for its own accounts on those days.
    """
    lines, warnings = statement_lines(market(market_id), portfolio.source(), rows, published_on)
    if published_on < (first := period_start(max(line["period"] for line in lines))):
        cause = msg("A statement cannot be published before {day}, which it settles", day=first)
        raise Refused(error("too-early", cause, column="published_on"))
    covered = {(line["party"] if add else "", line["period"]) for line in lines}
    months = sorted({line["month"] for line in lines})
    amounts = Statement(lines).amounts

    def is_replaced(row: Row) -> bool:
        return (row["party"] if add else "", row["period"]) in covered

    with portfolio.change(RECONCILE) as change:
        for month in months:
            held, decided = (
                _of_month(portfolio.source(), each, market_id, month) for each in (EXCHANGE_LINES, DECISIONS)
            )
            gone = {EXCHANGE_LINES.key_of(row) for row in held if is_replaced(row)}
            change.remove(EXCHANGE_LINES, gone - {EXCHANGE_LINES.key_of(line) for line in lines})
            revised = [
                row for row in decided if is_replaced(row) and fen(row["exchange_yuan"]) != amounts.get(key_of(row), 0)
            ]
            change.remove(DECISIONS, [DECISIONS.key_of(row) for row in revised if is_booked(row)])
        change.put(Records.of(EXCHANGE_LINES, lines))
    return months[-1], warnings


def remove_statement(portfolio: Portfolio, market_id: str, periods: Collection[str]) -> None:
    """With what was decided on it."""
    with portfolio.change(RECONCILE) as change:
        for table in (EXCHANGE_LINES, DECISIONS):
            held = portfolio.source().rows(table, market=market_id)
            change.remove(table, [table.key_of(row) for row in held if row["period"] in periods])


def deadlines(source: Source, market_id: str, period: str, published_on: date) -> Sequence[tuple[Words, datetime]]:
    """The steps of an appeal, ours first; none where the market's rules set no limit."""
    day = last_day(period) if period == period[:7] else period_start(period)
    return market(market_id).appeal_deadlines(source, day, published_on)


@dataclass(frozen=True)
class Reconciliation:
    comparison: Comparison
    decisions: dict[Key, Row]
    deadlines: dict[str, Sequence[tuple[Words, datetime]]]  # by the statement's day or month

    def decision_on(self, key: Key) -> Row | None:
        """None also if the exchange has since stated another amount, which is to be decided afresh."""
        row = self.decisions.get(key)
        return row if row and fen(row["exchange_yuan"]) == self.comparison.statement.amounts.get(key, 0) else None

    @property
    def undecided(self) -> list[Key]:
        return [key for key in sorted(self.comparison.differing) if not self.decision_on(key)]

    @property
    def appeals(self) -> list[Row]:
        return [row for row in self.decisions.values() if row["decision"] == APPEAL]

    def appeal_by(self, period: str) -> datetime | None:
        return next((due for _, due in self.deadlines.get(period, ())), None)


def reconcile(
    portfolio: Portfolio,
    market_id: str,
    month: str,
    chosen: Options | None = None,
    lines: Sequence[Row] | None = None,
    settled: Settlement | None = None,
) -> Reconciliation:
    """Today's figures against the month's statements, or against `lines`. `settled` saves settling an open month."""
    source = portfolio.source()
    chosen = chosen or options(portfolio)
    ours = as_ruled(settled) if settled and not edition_of(settled) else market(market_id).settle(source, month)
    held = _of_month(source, EXCHANGE_LINES, market_id, month) if lines is None else lines
    statement = Statement([line for line in held if line["month"] == month], chosen.listed_only)
    return Reconciliation(
        Comparison(market(market_id), ours, statement, chosen.tolerance_fen),
        {key_of(row): row for row in _of_month(source, DECISIONS, market_id, month)},
        {period: deadlines(source, market_id, period, day) for period, day in statement.published.items()},
    )


def decide(
    portfolio: Portfolio, comparison: Comparison, differences: Sequence[Difference], decision: str, grounds: str = ""
) -> None:
    """Accepting books the difference in the ledger, as a line of its own."""
    known = {POOL, OPERATOR_PARTY, *comparison.settlement.source.accounts}
    if decision == ACCEPT and (strangers := sorted({each.key[0] for each in differences} - known)):
        cause = msg("Account {account} is not in the portfolio, so nothing can be booked to it", account=strangers[0])
        raise Refused(error("unknown-account", cause))
    rows: list[Row] = [
        {
            "market": comparison.market.id,
            "month": comparison.settlement.month,
            **dict(zip(("party", "period", "item"), each.key, strict=True)),
            "decision": decision,
            "exchange_yuan": yuan(each.theirs_fen),
            "grounds": grounds or None,
            "published_on": comparison.statement.published[each.key[1]],
            "filed_on": None,
            "answered_on": None,
            "outcome": None,
        }
        for each in differences
    ]
    with portfolio.change(RECONCILE, grounds) as change:
        held = _of_month(portfolio.source(), DECISIONS, comparison.market.id, comparison.settlement.month)
        same = {(key_of(row), row["decision"], row["exchange_yuan"]): row for row in held}
        for row in rows:  # the same decision again keeps what has been recorded of it
            if earlier := same.get((key_of(row), decision, row["exchange_yuan"])):
                row |= earlier | {"grounds": grounds or earlier["grounds"]}
        change.put(Records.of(DECISIONS, rows))


def withdraw(portfolio: Portfolio, decisions: Sequence[Row]) -> None:
    with portfolio.change(RECONCILE) as change:
        change.remove(DECISIONS, [DECISIONS.key_of(row) for row in decisions])


def track_appeals(portfolio: Portfolio, appeals: Sequence[Row], values: Row) -> None:
    """`values` are some of `filed_on`, `answered_on` and `outcome`. The figure of an appeal rejected is booked."""
    rows = [row | values for row in appeals]
    for row in rows:
        if row["filed_on"] and row["filed_on"] < row["published_on"]:
            raise Refused(error("too-early", msg("This is before the statement was published"), column="filed_on"))
        if row["answered_on"] and row["answered_on"] < (row["filed_on"] or row["published_on"]):
            raise Refused(error("too-early", msg("This is before the appeal was filed"), column="answered_on"))
    with portfolio.change(RECONCILE) as change:
        change.put(Records.of(DECISIONS, rows))


def adopt(portfolio: Portfolio, remedy: Remedy) -> None:
    """Sets the switch, for every month that is open."""
    name = remedy.parameter.column.id
    held = portfolio.source().rows(PARAMETERS, market=remedy.rule_set, parameter=name)
    row = {"market": remedy.rule_set, "parameter": name, "start": ALWAYS, "value": remedy.value.id}
    save_rows(portfolio, PARAMETERS, [row], map(PARAMETERS.key_of, held))
