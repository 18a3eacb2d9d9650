"""A bid from draft to result, for any round of any market."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from itertools import compress

from vpp_desk.core.clock import month_of
from vpp_desk.core.columns import Kind, Row
from vpp_desk.core.findings import Finding, Refused, errors_in, warning
from vpp_desk.core.grids import Grid
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.progress import Progress, silent
from vpp_desk.core.tables import Records
from vpp_desk.markets import all_markets, market
from vpp_desk.markets.common.catalogue import all_tables
from vpp_desk.markets.interface import entries
from vpp_desk.markets.interface.advice import REASON, Advice
from vpp_desk.markets.interface.bidding import BidRound, BidSheet, Entry
from vpp_desk.services.tables.records import blanked, put_checked
from vpp_desk.store import bids as store
from vpp_desk.store.bids import SavedBid, State
from vpp_desk.store.change import Change
from vpp_desk.store.connections import PortfolioFile
from vpp_desk.store.portfolio import Portfolio, system_user
from vpp_desk.store.snapshot import Snapshot

Keys = dict[str, list[tuple]]
"""The stored keys of rows, by table name."""
_ADVICE = "(advice)"  # kept among a draft's cells, under a name that no column can have


@dataclass
class Bid:
    """A bid being worked on. The functions below keep it in step with what is stored."""

    round: BidRound
    demand: Row
    source: Snapshot
    sheet: BidSheet
    rows: list[Row]
    id: int | None = None
    state: State = State.DRAFT
    advice: Advice | None = None  # the latest that was taken
    stance: str | None = None  # and which it was
    notes: list[Words] = field(default_factory=list)  # what the user should know about how the rows came to be
    sheets: Sequence[Grid] = ()  # from here on, only once it is submitted
    result_entry: Entry | None = None
    results: list[Row] = field(default_factory=list)

    @property
    def has_grid(self) -> bool:
        """Whether there is anything to fill in."""
        return bool(self.rows) or self.sheet.entry.open_ended


def start(
    portfolio: Portfolio,
    round: BidRound,
    demand: Row,
    draft: Bid | None = None,
    stance: str | None = None,
    progress: Progress = silent,
) -> Bid:
    """A bid for `demand`, filled by the advice if a `stance` is given.

    A `draft` for another demand hands on its place in the list, and what the user changed in it.
    """
    source = portfolio.source()
    sheet = round.open(source, demand)
    bid = Bid(round, demand, source, sheet, [dict(row) for row in sheet.entry.rows], draft.id if draft else None)
    if stance and bid.rows and can_advise(round):
        try:
            bid.advice = advise(bid, stance, progress)
            bid.stance = stance
            bid.rows = [dict(row) for row in bid.advice.rows]
        except Refused as refusal:
            bid.notes.append(msg("There is no advice for this bid: {cause}", cause=refusal.findings[0].message))
    if draft and draft.sheet.entry.key == sheet.entry.key:
        offered = draft.advice.rows if draft.advice else draft.sheet.entry.rows
        laid = entries.overlay(sheet.entry, bid.rows, entries.changes(draft.sheet.entry, offered, draft.rows))
        bid.rows = laid.rows
        if laid.matched:
            bid.notes.append(msg("The demand has changed. Your entries in {count} rows were kept.", count=laid.matched))
    return bid


def copy_earlier(portfolio: Portfolio, bid: Bid, earlier_id: int) -> entries.Overlay:
    """`bid`'s rows with an earlier bid's laid over them. Flags stay: a member's confirmation was for that bid."""
    entry = bid.sheet.entry
    columns = [each for each in entries.own_columns(entry) if each.kind is not Kind.FLAG or each.id in entry.key]
    earlier = store.unpack_rows(columns, store.part(portfolio, earlier_id, "cells"))
    return entries.copied(entry, [row | {REASON.id: None} if REASON.id in row else row for row in bid.rows], earlier)


def saved_bids(portfolio: PortfolioFile, rounds: Sequence[BidRound]) -> list[SavedBid]:
    return store.listed(portfolio, [round.id for round in rounds])


def saved_demand(portfolio: PortfolioFile, round: BidRound, bid_id: int) -> Row:
    stored = store.unpack_rows(round.demand_columns, store.part(portfolio, bid_id, "demand"))
    return {**dict.fromkeys(column.id for column in round.demand_columns), **(stored[0] if stored else {})}


def bid_for(portfolio: PortfolioFile, round: BidRound, day: date) -> int | None:
    """The latest bid still standing whose demand is for that day, or else for its month if it names no day."""
    for saved in saved_bids(portfolio, [round]):
        standing = saved.state is not State.WITHDRAWN and saved.month == month_of(day)
        if standing and saved_demand(portfolio, round, saved.id).get("day", day) == day:
            return saved.id
    return None


def reopen(portfolio: Portfolio, round: BidRound, bid_id: int) -> Bid:
    """A draft against today's data; a submitted bid against the data that it was made with."""
    saved = _stored(portfolio, bid_id)
    demand = saved_demand(portfolio, round, bid_id)
    source = portfolio.source(saved.version)
    sheet = round.open(source, demand)
    cells = store.part(portfolio, bid_id, "cells")
    laid = _restored(sheet.entry, cells)
    bid = Bid(round, demand, source, sheet, laid.rows, bid_id, saved.state)
    if saved.state is State.DRAFT and (kept := cells.get(_ADVICE)):
        figures = [(name, value) for name, value in kept["figures"]]
        bid.advice = Advice(_restored(sheet.entry, kept["cells"]).rows, figures)
        bid.stance = kept["stance"]
    if laid.unmatched:
        gone = entries.some_named(sheet.entry, laid.unmatched)
        bid.notes.append(msg("No longer able to take part, and taken out of the draft: {rows}", rows=gone))
    if not sheet.entry.open_ended and len(laid.rows) > laid.matched:
        bid.notes.append(msg("{count} rows are new since the draft was saved.", count=len(laid.rows) - laid.matched))
    if saved.state is not State.DRAFT:
        _open_results(portfolio, bid, bid_id)
    return bid


def _restored(entry: Entry, packed: dict[str, list]) -> entries.Overlay:
    return entries.restored(entry, store.unpack_rows(entries.saved_columns(entry), packed))


def _open_results(portfolio: Portfolio, bid: Bid, bid_id: int) -> None:
    bid.sheets = store.unpack_grids(store.part(portfolio, bid_id, "sheets"))
    entry = bid.result_entry = bid.sheet.result_entry(bid.rows)
    typed = store.part(portfolio, bid_id, "results")
    if typed is None:
        bid.results = [dict(row) for row in entry.rows]
    else:
        bid.results = entries.restored(entry, store.unpack_rows(entries.own_columns(entry), typed)).rows


def _stored(portfolio: Portfolio, bid_id: int | None, *states: State) -> SavedBid:
    """Another window on the same file may have got there first."""
    saved = None if bid_id is None else store.find(portfolio, bid_id)
    if saved is None or (states and saved.state not in states):
        raise Refused(msg("This bid has been submitted, withdrawn or deleted meanwhile. Open it again from the list."))
    return saved


def _draft_values(bid: Bid, now: datetime) -> dict:
    columns = entries.saved_columns(bid.sheet.entry)
    cells: dict[str, object] = dict(store.pack_rows(columns, bid.rows))
    if bid.advice:
        cells[_ADVICE] = {
            "stance": bid.stance,
            "figures": [(str(name), str(value)) for name, value in bid.advice.figures],
            "cells": store.pack_rows([each for each in columns if each.id != REASON.id], bid.advice.rows),
        }
    return {
        "round": bid.round.id,
        "title": bid.sheet.title,
        "month": bid.sheet.month,
        "deadline": bid.sheet.deadline,
        "saved_at": now,
        "demand": store.pack_rows(bid.round.demand_columns, [bid.demand]),
        "cells": cells,
    }


def save_draft(portfolio: Portfolio, bid: Bid, now: datetime) -> None:
    """Whatever rules it breaks. For a submitted bid, this keeps the result as far as it has been typed."""
    if bid.state is State.CLEARED:
        return  # its stored result is the one that made the awards, until another is recorded
    with portfolio.transaction():
        if bid.result_entry is not None:
            cells = store.pack_rows(entries.own_columns(bid.result_entry), bid.results)
            store.save(portfolio, _stored(portfolio, bid.id).id, results=cells, saved_at=now)
            return
        if bid.id is not None:
            _stored(portfolio, bid.id, State.DRAFT)
        saved_id = store.save(portfolio, bid.id, state=State.DRAFT, **_draft_values(bid, now))
    bid.id = saved_id


def delete_draft(portfolio: Portfolio, bid_id: int) -> None:
    store.delete_draft(portfolio, _stored(portfolio, bid_id, State.DRAFT).id)


def withdraw(portfolio: Portfolio, bid_id: int) -> None:
    """Marks a bid that was replaced or never lodged. It stays in the list."""
    saved = _stored(portfolio, bid_id)
    rewritten = _on_withdraw(portfolio, saved)
    with portfolio.change("bid", saved.title) as change:
        _take_back(portfolio, change, _stored(portfolio, bid_id, State.SUBMITTED), {})
        store.save(portfolio, bid_id, state=State.WITHDRAWN, written={})
        if rewritten:
            _write(portfolio, change, rewritten)


def _on_withdraw(portfolio: Portfolio, saved: SavedBid) -> list[Records]:
    round = next((each for market in all_markets() for each in market.rounds if each.id == saved.round), None)
    if round is None:
        return []
    lodged = [
        saved_demand(portfolio, round, each.id)
        for each in saved_bids(portfolio, [round])
        if each.id != saved.id and each.month == saved.month and each.state in (State.SUBMITTED, State.CLEARED)
    ]
    return _with_rows(round.on_withdraw(portfolio.source(), saved_demand(portfolio, round, saved.id), lodged))


def _take_back(portfolio: Portfolio, change: Change, saved: SavedBid, kept: Keys) -> None:
    """Removes the rows that a bid wrote, but for those `kept` and those that another bid has written too."""
    written = store.part(portfolio, saved.id, "written") or {}
    others = (
        [each.id for each in store.listed(portfolio, [saved.round]) if each.month == saved.month] if written else []
    )
    claims = [kept, *(store.part(portfolio, other, "written") or {} for other in others if other != saved.id)]
    for name, keys in written.items():
        table = all_tables()[name]
        stale = set(map(tuple, keys)) - {tuple(key) for claim in claims for key in claim.get(name, ())}
        change.remove(
            table, [[table.by_id[n].typed(part) for n, part in zip(table.key, k, strict=True)] for k in stale]
        )


def check(sheet: BidSheet, rows: Sequence[Row], now: datetime) -> list[Finding]:
    """The round's rules, and its deadline. A late bid only draws a warning: it may be a record of one already made."""
    findings = entries.blank_findings(sheet.entry, rows) or list(sheet.check(rows))
    if sheet.deadline and now > sheet.deadline:
        cause = msg(
            "Bids closed at {time}. The exchange will not take this one now.", time=f"{sheet.deadline:%Y-%m-%d %H:%M}"
        )
        findings.insert(0, warning("deadline", cause))
    return findings


def review(portfolio: Portfolio, bid: Bid, now: datetime) -> list[Finding]:
    """`check`, and a warning if the same demand has been bid on already."""
    findings = check(bid.sheet, bid.rows, now)
    for other in saved_bids(portfolio, [bid.round]):
        lodged = other.id != bid.id and other.state in (State.SUBMITTED, State.CLEARED)
        if lodged and other.title == str(bid.sheet.title):
            cause = msg(
                "A bid for this demand was submitted at {time}. If this one replaces it, withdraw that one.",
                time=f"{other.submitted_at:%m-%d %H:%M}",
            )
            return [warning("bid-twice", cause), *findings]
    return findings


def can_advise(round: BidRound) -> bool:
    return market(round.market_id).adviser(round.id) is not None


def advise(bid: Bid, stance: str, progress: Progress = silent) -> Advice:
    advising = market(bid.round.market_id).adviser(bid.round.id)
    if advising is None:
        raise Refused(msg("This round has no advice"))
    return advising(bid.source, bid.sheet, stance, progress)


def advised_rows(bid: Bid, advice: Advice) -> list[Row]:
    """The advice's rows, with the user's own cells in the columns that it has no opinion on."""
    entry = replace(bid.sheet.entry, editable=bid.sheet.unadvised, open_ended=False)
    return entries.overlay(entry, advice.rows, bid.rows).rows


def departs_from(advice: Advice, sheet: BidSheet, rows: Sequence[Row]) -> bool:
    entry = replace(sheet.entry, editable=sheet.entry.editable - sheet.unadvised)
    return len(rows) != len(advice.rows) or bool(entries.changes(entry, advice.rows, rows))


def submit(portfolio: Portfolio, bid: Bid, now: datetime) -> list[Finding]:
    """Checks the bid against the portfolio as it is now, and keeps it for good. Returns warnings on what it wrote."""
    if portfolio.version() != bid.source.version:
        _catch_up(portfolio, bid)
    if errors := errors_in(check(bid.sheet, bid.rows, now)):
        raise Refused(*errors)
    sheets = store.pack_grids(bid.sheet.export(bid.rows))
    declared = _with_rows(bid.sheet.on_submit(bid.rows))
    with portfolio.change("bid", str(bid.sheet.title)) as change:
        if bid.id is not None:
            _stored(portfolio, bid.id, State.DRAFT)
        findings = _write(portfolio, change, declared)
        saved_id = store.save(
            portfolio,
            bid.id,
            state=State.SUBMITTED,
            submitted_at=now,
            submitted_by=system_user(),
            sheets=sheets,
            version=bid.source.version,
            written=_keys(declared) if bid.sheet.withdrawal_undoes else {},
            **_draft_values(bid, now),
        )
    bid.id = saved_id
    bid.state = State.SUBMITTED
    _open_results(portfolio, bid, saved_id)
    return findings


def _catch_up(portfolio: Portfolio, bid: Bid) -> None:
    source = portfolio.source()
    sheet = bid.round.open(source, bid.demand)
    laid = entries.restored(sheet.entry, bid.rows)
    if laid.unmatched or len(laid.rows) != len(bid.rows):
        raise Refused(msg("Who may take part has changed since this draft was opened. Close it and open it again."))
    bid.source = source
    bid.sheet = sheet
    bid.rows = laid.rows


def _with_rows(batches: Sequence[Records]) -> list[Records]:
    return [records for records in batches if len(records)]


def record_result(portfolio: Portfolio, bid: Bid, now: datetime) -> list[Finding]:
    """Writes the awards, in place of those that an earlier result of this bid wrote. Returns the warnings."""
    entry = bid.result_entry
    if entry is None:
        raise Refused(msg("Submit the bid before entering its result"))
    if blanks := entries.blank_findings(entry, bid.results):
        raise Refused(*blanks)
    theirs = _with_rows(bid.sheet.taken_over(portfolio.source()))
    batches = _with_rows([_without(each, _keys(theirs)) for each in bid.sheet.awards(bid.rows, bid.results)])
    written = _keys(batches)
    batches += blanked(_earlier_awards(portfolio, bid, entry), batches)
    with portfolio.change("award", str(bid.sheet.title)) as change:
        saved = _stored(portfolio, bid.id, State.SUBMITTED, State.CLEARED)
        _take_back(portfolio, change, saved, _keys([*batches, *theirs, *_with_rows(bid.sheet.on_submit(bid.rows))]))
        findings = _write(portfolio, change, batches)
        cells = store.pack_rows(entries.own_columns(entry), bid.results)
        store.save(portfolio, saved.id, state=State.CLEARED, results=cells, written=written, saved_at=now)
    bid.state = State.CLEARED
    return findings


def _earlier_awards(portfolio: Portfolio, bid: Bid, entry: Entry) -> Sequence[Records]:
    """What the result stood for before it was edited, if a cell has been emptied since."""
    earlier = entry.rows
    if (saved := _stored(portfolio, bid.id)).state is State.CLEARED:
        earlier = _restored(entry, store.part(portfolio, saved.id, "results")).rows
    if any(None in cells.values() for cells in entries.changes(entry, earlier, bid.results)):
        with suppress(Refused):  # the rows as first offered need not be a whole result
            return bid.sheet.awards(bid.rows, earlier)
    return ()


def _without(records: Records, keys: Keys) -> Records:
    if not (unwanted := set(keys.get(records.table.name, ()))):
        return records
    kept = [key not in unwanted for key in _keys([records])[records.table.name]]
    return Records(records.table, {name: list(compress(values, kept)) for name, values in records.columns.items()})


def _write(portfolio: Portfolio, change: Change, batches: Sequence[Records]) -> list[Finding]:
    try:
        return put_checked(portfolio, change, batches)
    except Refused as refusal:  # its rows count the records written, which are not the grid's
        raise Refused(*dict.fromkeys(str(finding.message) for finding in refusal.findings)) from refusal


def _keys(batches: Sequence[Records]) -> Keys:
    keys: Keys = {}
    for records in batches:
        keys.setdefault(records.table.name, []).extend(zip(*(records[n] for n in records.table.key), strict=True))
    return keys
