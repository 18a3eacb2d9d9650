"""What an import would do: it is carried out in full, settled, and rolled back."""

from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from vpp_desk.analysis.month_end.bookings import settle_with_bookings
from vpp_desk.core.clock import add_months, month_of
from vpp_desk.core.findings import Finding, Refused
from vpp_desk.core.progress import Progress, silent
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
    batch = Batch(draft.readings, draft.tables)
    try:
        with suppress(_RollBack), portfolio.transaction():
            before = portfolio.source()
            outcome = commit(portfolio, draft, progress, batch)
            result.findings = outcome.findings
            result.counts = outcome.counts
            after = portfolio.source()
            written = {name for name, counts in outcome.counts.items() if counts.new or counts.changed}
            months = [(each, month) for each in all_markets() for month in _months(each, after, batch, written)]
            for done, (market, month) in enumerate(months):
                progress(done, len(months))
                with suppress(Refused):  # a month that cannot be settled has no result to move
                    result.moves += _move(market, month, before, after)
            raise _RollBack
    except Refused as refusal:
        result.findings = refusal.findings
    return result


def _months(market: Market, source: Snapshot, batch: Batch, written: set[str]) -> list[str]:
    """Those that the rows written could reach."""
    held = sorted(
        {month for table in (market.event_table, *market.tables) if table.dated_by for month in source.months_of(table)}
    )
    others = {table for each in all_markets() for table in each.tables if table.dated_by} - set(market.tables)
    touched = {month_of(date.fromordinal(day)) for day in set(batch.day.tolist())} if LOAD in written else set()
    for _, rows in batch.parts:
        table = rows.records.table
        if table.name in written and table not in others:
            if not table.dated_by:
                return held
            touched |= {when[:7] for when in set(rows.records[table.dated_by])}
    reached = {add_months(month, later) for month in touched for later in range(_BASELINE_MONTHS + 1)}
    return [month for month in held if month in reached]


def _move(market: Market, month: str, before: Snapshot, after: Snapshot) -> list[Move]:
    both = [settle_with_bookings(market, source, month) for source in (before, after)]
    old, new = (sum(line.amount_fen for line in each.lines) for each in both)
    parties = sorted({line.party for line in set(both[0].lines) ^ set(both[1].lines)})
    was, now = ({cause.day for cause in each.unsettled} for each in both)
    closed = bool(closings(after.portfolio, market.id, month))
    return [Move(market.id, month, old, new, parties, len(was), len(now), closed)] if parties or was != now else []
