"""Closing a month, correcting it afterwards, and following its statements until they are paid."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime

from vpp_desk import __version__
from vpp_desk.analysis.ledger.grids import is_to_come
from vpp_desk.analysis.month_end.bookings import settle_with_bookings
from vpp_desk.analysis.month_end.editions import LineChange, NumberedStatement, line_changes
from vpp_desk.analysis.month_end.moves import Moves
from vpp_desk.analysis.month_end.numbering import by_party, statements_to_issue
from vpp_desk.analysis.whatif.margins import margin_by_account
from vpp_desk.core.clock import days_of, first_day, last_day
from vpp_desk.core.findings import Finding, Place, Refused, Severity, error, warning
from vpp_desk.core.i18n import msg
from vpp_desk.core.ledger import Unsettled
from vpp_desk.core.month_end_tables import STATEMENT_PROGRESS
from vpp_desk.core.progress import Progress, silent
from vpp_desk.core.tables import Records
from vpp_desk.markets import market
from vpp_desk.markets.interface.settlement import Settlement
from vpp_desk.reports.statements.gathering import Batch, MarketMonth
from vpp_desk.services.month_end import reconciling
from vpp_desk.services.settlement.settling import settle_afresh
from vpp_desk.store.month_end import closings, workings
from vpp_desk.store.month_end.closed_month import ClosedMonth
from vpp_desk.store.month_end.frozen_source import WatchedSource, rules_record
from vpp_desk.store.portfolio import Portfolio

CLOSE = "close"
CORRECT = "correct"
PROGRESS = "progress"
STEPS = ("sent_on", "confirmed_on", "paid_on")

_WARNINGS_LISTED = 3  # more would bury what only the closing checks say


def closed_month(portfolio: Portfolio, market_id: str, month: str) -> ClosedMonth | None:
    """Its latest edition."""
    editions = closings.closings(portfolio, market_id, month)
    return ClosedMonth(portfolio, editions[-1]) if editions else None


def not_settled(causes: Sequence[Unsettled]) -> list[Finding]:
    findings = []
    for each in causes:
        where = f"{each.day} {each.account}".strip()
        findings.append(
            error(
                "not-settled", msg("{where} is not settled: {cause}", where=where, cause=each.cause), place=each.place
            )
        )
    return findings


def obstacles(settlement: Settlement, today: date) -> list[Finding]:
    """What keeps an open month from being closed."""
    found = not_settled([each for each in settlement.unsettled if not is_to_come(each.day, today)])
    if today <= last_day(settlement.month):
        found.insert(0, error("not-over", msg("{month} is not over yet", month=settlement.month)))
    if not (found or settlement.lines or settlement.event_days):
        found.append(error("nothing-to-close", msg("{month} has nothing to settle", month=settlement.month)))
    return found


def cautions(portfolio: Portfolio, market_id: str, settlement: Settlement) -> list[Finding]:
    """What is better seen to before an open month is closed, though it does not bar that."""
    found = []
    month = settlement.month
    place = Place("settlement", reconciling.TAB, first_day(month))
    if reconciling.has_statement(settlement.source, market_id, month):
        reconciled = reconciling.reconcile(portfolio, market_id, month, settled=settlement)
        if count := len(reconciled.undecided):
            cause = msg("Differences from the exchange that are neither accepted nor appealed: {count}", count=count)
            found.append(warning("undecided", cause, place=place))
        if count := sum(not row["outcome"] for row in reconciled.appeals):
            found.append(warning("appeals-open", msg("Appeals without an answer: {count}", count=count), place=place))
    elif settlement.lines:
        found.append(warning("not-reconciled", msg("No statement from the exchange for this month"), place=place))
    earlier = [each for each in portfolio.source().months_of(market(market_id).event_table) if each < month][-1:]
    for each in set(earlier) - {closed.month for closed in closings.closings(portfolio, market_id)}:
        cause = msg("{month}, the month with events before this one, is not closed", month=each)
        found.append(warning("earlier-open", cause, place=Place("settlement", "closing", first_day(each))))
    if settlement.provisional and not settlement.unsettled:
        cause = msg(
            "Estimates that are not in the ledger, and will need a correction once confirmed: {count}",
            count=len(settlement.provisional),
        )
        found.append(warning("estimates", cause, place=Place("settlement", "days", first_day(month))))
    warnings = [each for each in settlement.findings if each.severity is Severity.WARNING]
    if len(warnings) > _WARNINGS_LISTED:
        cause = msg("Warnings from working out the month: {count}", count=len(warnings))
        warnings = [warning("warnings", cause, place=Place("settlement", "warnings", first_day(month)))]
    return [*found, *warnings]


def close_month(
    portfolio: Portfolio, market_id: str, month: str, at: datetime, note: str = "", progress: Progress = silent
) -> ClosedMonth:
    if closings.closings(portfolio, market_id, month):
        raise Refused(error("closed", msg("{month} is closed already", month=month)))
    source = WatchedSource(portfolio, portfolio.version())
    settlement = settle_with_bookings(market(market_id), source, month)
    if found := obstacles(settlement, at.date()):
        raise Refused(*found)
    return _issue(source, market_id, settlement, None, at, note, progress)


def issue_correction(
    portfolio: Portfolio, market_id: str, month: str, at: datetime, reason: str, progress: Progress = silent
) -> ClosedMonth:
    """A new edition from today's data. The earlier ones stay."""
    last = closed_month(portfolio, market_id, month)
    if last is None:
        raise Refused(error("not-closed", msg("{month} is not closed", month=month)))
    if not reason.strip():
        raise Refused(error("no-reason", msg("A correction needs its reason"), column="reason"))
    source = WatchedSource(portfolio, portfolio.version())
    settlement = settle_with_bookings(market(market_id), source, month)
    if settlement.unsettled:
        raise Refused(*not_settled(settlement.unsettled))
    if list(settlement.lines) == last.lines:
        raise Refused(error("no-difference", msg("No amount differs from the closed month")))
    return _issue(source, market_id, settlement, last, at, reason.strip(), progress)


def _issue(
    source: WatchedSource,
    market_id: str,
    settlement: Settlement,
    last: ClosedMonth | None,
    at: datetime,
    note: str,
    progress: Progress,
) -> ClosedMonth:
    """The long part comes before the write, so that other windows are kept waiting only for a moment."""
    portfolio = source.portfolio
    month = settlement.month
    chosen = market(market_id)
    held = {day: set(source.read_on.get(day, ())) for day in {*days_of(month), *source.read_on}}
    statements = _statements(market_id, settlement, last, at.date())
    moves = Moves(chosen, last, last.replay, settlement) if last else None
    lines = by_party([*settlement.lines, *settlement.provisional])
    packed = []
    for done, each in enumerate(statements):
        progress(done, len(statements))
        if moves:
            statements[done] = replace(each, changes=[_explained(line, moves) for line in each.changes])
        own = [line for party in each.parties for line in lines.get(party, ())]
        packed.append(workings.pack(settlement, each.parties, own))
    revision = last.closing.revision + 1 if last else 0
    edition = closings.NewEdition(
        market_id,
        revision,
        source.version,
        at,
        __version__,
        settlement,
        rules_record(source, market_id, month),
        margin_by_account(chosen, settlement),
        statements,
        packed,
        held if chosen.ignores_late_corrections else {},
    )
    with portfolio.change(CORRECT if last else CLOSE, note) as change:
        if len(closings.closings(portfolio, market_id, month)) != revision:
            raise Refused(error("closed", msg("Someone else has just closed or corrected {month}", month=month)))
        closings.add(change, edition)
    return ClosedMonth(portfolio, closings.closings(portfolio, market_id, month)[revision])


def _statements(
    market_id: str, settlement: Settlement, last: ClosedMonth | None, today: date
) -> list[NumberedStatement]:
    batch = Batch([MarketMonth(market(market_id), settlement)], today)
    members = {key: (name, batch.accounts[key]) for key, name in batch.names.items()}
    edition, old = (last.edition, last.lines) if last else (None, ())
    return list(statements_to_issue(market_id, settlement.month, members, settlement.lines, edition, old))


def _explained(change: LineChange, moves: Moves) -> LineChange:
    return change._replace(cause=moves.why(*change[:3]))


@dataclass(frozen=True)
class Pending:
    """How a closed month would differ if it were settled from today's data."""

    changes: Sequence[LineChange] = ()  # largest first
    unsettled: Sequence[Unsettled] = ()  # days that no longer settle, and are left out of `changes`
    kept_out: int = 0  # corrected days of load that the market's rules ignore


def pending(portfolio: Portfolio, closed: ClosedMonth, explained: int = 500) -> Pending:
    """Only the largest `explained` changes get their cause, which takes longer to find than they do."""
    closing = closed.closing
    now = settle_afresh(portfolio, closing.market, closing.month)
    changes = line_changes(closed.lines, now.lines, {each.day for each in now.unsettled})
    changes.sort(key=lambda each: -abs(each.new_fen - each.old_fen))
    if changes and explained:
        moves = Moves(market(closing.market), closed, closed.replay, now)
        changes[:explained] = [_explained(each, moves) for each in changes[:explained]]
    first = closings.closings(portfolio, closing.market, closing.month)[0]
    return Pending(changes, now.unsettled, closings.corrections_kept_out(portfolio, first))


@dataclass(frozen=True)
class Tracked:
    statement: NumberedStatement
    is_replaced: bool
    sent_on: date | None = None
    confirmed_on: date | None = None
    paid_on: date | None = None


def tracked_statements(portfolio: Portfolio, closing: closings.Closing) -> list[Tracked]:
    """Every member's statement of the month up to this edition."""
    issued = [each for each in closings.statements_issued(portfolio, closing) if each.member_key]
    replaced = {each.replaces for each in issued}
    days = {
        row["statement_number"]: [row[step] for step in STEPS] for row in portfolio.source().rows(STATEMENT_PROGRESS)
    }
    return [Tracked(each, each.number in replaced, *days.get(each.number, ())) for each in issued]


def mark(portfolio: Portfolio, month: str, numbers: Collection[str], step: str, day: date | None) -> None:
    """Records that these statements were sent, confirmed or paid; without a day, that they were not."""
    if day and day < first_day(month):
        raise Refused(error("too-early", msg("This day is before the month of the statement"), column=step))
    with portfolio.change(PROGRESS) as change:
        change.put(Records.of(STATEMENT_PROGRESS, [{"statement_number": each, step: day} for each in numbers]))
