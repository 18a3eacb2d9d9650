"""What an import would do: it is carried out in full, settled, and rolled back."""

from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from vpp_desk.analysis.month_end.bookings import settle_with_bookings
from vpp_desk.analysis.month_end.statement import days_not_settled
from vpp_desk.core.clock import add_months, month_of
from vpp_desk.core.findings import Finding, Refused
from vpp_desk.core.progress import Progress, silent
from vpp_desk.core.tables import Table
from vpp_desk.importing.batch import Batch
from vpp_desk.importing.choices import LOAD
from vpp_desk.markets import all_markets
from vpp_desk.markets.interface.market import Market
from vpp_desk.services.importing.files import Draft, commit
from vpp_desk.store.change import Counts
from vpp_desk.store.month_end.closings import closings
from vpp_desk.store.portfolio import Portfolio
from vpp_desk.store.snapshot import Snapshot

_BASELINE_MONTHS = 2  # how much later a day's load can still be a sample


class Move(NamedTuple):
    """A month whose settlement would differ."""

    market: str
    month: str
    before_fen: int
    after_fen: int
    parties: list[str]  # those whose amounts differ
    unsettled_before: int
    unsettled_after: int
    closed: bool  # its issued figures stay until the user books the difference


@dataclass
class Preview:
    findings: list[Finding] = field(default_factory=list)
    counts: dict[str, Counts] = field(default_factory=dict)  # empty if it would be refused
    moves: list[Move] = field(default_factory=list)


class _RollBack(Exception):
    pass


def preview(portfolio: Portfolio, draft: Draft, progress: Progress = silent) -> Preview:
    result = Preview()
    batch = Batch(draft.results, draft.tables)
    try:
        with suppress(_RollBack), portfolio.transaction():
            before = portfolio.source()
            outcome = commit(portfolio, draft, progress, batch)
            result.findings = outcome.findings
            result.counts = outcome.counts
            after = portfolio.source()
            written = {name for name, counts in outcome.counts.items() if counts.new or counts.changed}
            months = [(each, month) for each in all_markets() for month in _months_reached(each, after, batch, written)]
            for done, (market, month) in enumerate(months):
                progress(done, len(months))
                with suppress(Refused):  # a month that cannot be settled has no result to move
                    if move := _move(market, month, before, after):
                        result.moves.append(move)
            raise _RollBack
    except Refused as refusal:
        result.findings = refusal.findings
    return result


def _months_reached(market: Market, source: Snapshot, batch: Batch, written: set[str]) -> list[str]:
    """The market's months that could be moved by what was `written`, which holds the names of tables."""
    months = _months_with_rows(market, source)
    other_markets_tables = _other_markets_tables(market)
    touched = set()
    if LOAD in written:
        touched = {month_of(date.fromordinal(day)) for day in set(batch.day.tolist())}
    for _, rows in batch.parts:
        table = rows.records.table
        if table.name not in written or table in other_markets_tables:
            continue
        if not table.dated_by:
            return months  # A table without days, such as the contracts, can move any month.
        touched |= {day[:7] for day in set(rows.records[table.dated_by])}
    reached = {add_months(month, later) for month in touched for later in range(_BASELINE_MONTHS + 1)}
    return [month for month in months if month in reached]


def _months_with_rows(market: Market, source: Snapshot) -> list[str]:
    dated_tables = [table for table in (market.event_table, *market.tables) if table.dated_by]
    return sorted({month for table in dated_tables for month in source.months_of(table)})


def _other_markets_tables(market: Market) -> set[Table]:
    """The dated tables that only other markets read."""
    return {table for other in all_markets() for table in other.tables if table.dated_by} - set(market.tables)


def _move(market: Market, month: str, before: Snapshot, after: Snapshot) -> Move | None:
    old = settle_with_bookings(market, before, month)
    new = settle_with_bookings(market, after, month)
    parties = sorted({line.party for line in set(old.lines) ^ set(new.lines)})
    not_settled_before = days_not_settled(old)
    not_settled_after = days_not_settled(new)
    if not parties and not_settled_before == not_settled_after:
        return None
    return Move(
        market=market.id,
        month=month,
        before_fen=sum(line.amount_fen for line in old.lines),
        after_fen=sum(line.amount_fen for line in new.lines),
        parties=parties,
        unsettled_before=len(not_settled_before),
        unsettled_after=len(not_settled_after),
        closed=bool(closings(after.portfolio, market.id, month)),
    )
