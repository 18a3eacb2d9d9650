"""The editions of closed months. They are only ever added to."""

import json
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any, NamedTuple

from vpp_desk.analysis.month_end.editions import LineChange, NumberedStatement
from vpp_desk.core.i18n import language
from vpp_desk.core.ledger import Line
from vpp_desk.markets.interface.settlement import Settlement
from vpp_desk.store.change import Change
from vpp_desk.store.connections import PortfolioFile


class Closing(NamedTuple):
    id: int
    market: str
    month: str
    revision: int
    change_id: int
    inputs_version: int
    language: str
    closed_by: str
    reason: str
    closed_at: datetime


def closings(portfolio: PortfolioFile, market_id: str, month: str | None = None) -> list[Closing]:
    """In order of month and revision."""
    rows = portfolio.conn.execute(
        "SELECT closings.id, market, month, revision, change_id, inputs_version, language, user, note, "
        "closed_at FROM closings JOIN changes ON changes.id = change_id "
        "WHERE market = ? AND month = coalesce(?, month) ORDER BY month, revision",
        (market_id, month),
    )
    return [Closing._make((*row[:-1], datetime.fromisoformat(row[-1]))) for row in rows]


def records_of(portfolio: PortfolioFile, closing: Closing) -> tuple[dict[str, Any], dict[str, Any]]:
    """Its rules and its summary."""
    rules, summary = portfolio.conn.execute(
        "SELECT rules, summary FROM closings WHERE id = ?", (closing.id,)
    ).fetchone()
    return json.loads(rules), json.loads(summary)


def lines_of(portfolio: PortfolioFile, closing: Closing) -> list[Line]:
    rows = portfolio.conn.execute(
        "SELECT party, day, item, amount_fen FROM closed_lines WHERE closing_id = ? ORDER BY party, day, item",
        (closing.id,),
    )
    return list(map(Line._make, rows))


def statements_issued(portfolio: PortfolioFile, closing: Closing) -> list[NumberedStatement]:
    """By this edition and the month's earlier ones, those since replaced included, in order of number."""
    rows = portfolio.conn.execute(
        "SELECT number, member, parties, total_fen, revision, replaces, closed_statements.changes, note, member_key, "
        "closed_at FROM closings JOIN closed_statements ON closing_id = closings.id "
        "JOIN changes ON changes.id = change_id WHERE market = ? AND month = ? AND revision <= ? ORDER BY number",
        (closing.market, closing.month, closing.revision),
    )
    return [
        NumberedStatement(
            number,
            member,
            tuple(json.loads(parties)),
            total_fen,
            revision,
            replaces,
            tuple(map(LineChange._make, json.loads(changes))),
            reason,
            member_key,
            datetime.fromisoformat(at),
        )
        for number, member, parties, total_fen, revision, replaces, changes, reason, member_key, at in rows
    ]


def workings_of(portfolio: PortfolioFile, number: str) -> bytes:
    return portfolio.conn.execute("SELECT workings FROM closed_workings WHERE number = ?", (number,)).fetchone()[0]


@dataclass(frozen=True)
class NewEdition:
    market: str
    revision: int
    inputs_version: int
    closed_at: datetime
    release: str
    settlement: Settlement
    rules: Mapping[str, Any]
    margins_fen: Mapping[str, int]
    statements: Sequence[NumberedStatement]  # those that it issues
    workings: Sequence[bytes]  # of each
    held_days: Mapping[date, Collection[str]]


def add(change: Change, new: NewEdition) -> None:
    conn = change.conn
    settlement = new.settlement
    summary = {
        "event_days": [str(day) for day in settlement.event_days],
        "provisional": [[*line[:3], int(line.amount_fen)] for line in settlement.provisional],
        "findings": [[each.code, each.severity, str(each)] for each in settlement.findings],
        "margins_fen": {account: int(margin_fen) for account, margin_fen in new.margins_fen.items()},
    }
    id = conn.execute(
        "INSERT INTO closings VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        (
            new.market,
            settlement.month,
            new.revision,
            change.id,
            new.inputs_version,
            str(new.closed_at),
            language(),
            new.release,
            _json(new.rules),
            _json(summary),
        ),
    ).lastrowid
    conn.executemany(
        "INSERT INTO closed_lines VALUES (?, ?, ?, ?, ?)",
        ((id, party, day, item, int(amount_fen)) for party, day, item, amount_fen in settlement.lines),
    )
    for each, workings in zip(new.statements, new.workings, strict=True):
        changes = [[*line[:3], int(line.old_fen), int(line.new_fen), str(line.cause)] for line in each.changes]
        conn.execute(
            "INSERT INTO closed_statements VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
            (
                each.number,
                id,
                each.member_key,
                each.member,
                _json(each.parties),
                int(each.total_fen),
                each.replaces,
                _json(changes),
            ),
        )
        conn.execute("INSERT INTO closed_workings VALUES (?, ?)", (each.number, workings))
    conn.executemany(
        "INSERT INTO held_days VALUES (?, ?, ?)",
        ((id, str(day), _json(sorted(accounts))) for day, accounts in new.held_days.items()),
    )


def _json(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"))


def corrections_kept_out(portfolio: PortfolioFile, closing: Closing) -> int:
    """How many days of an account's load this closing holds at values that have been corrected since."""
    return portfolio.conn.execute(
        "SELECT count(*) FROM held_days JOIN load_history USING (day) "
        "WHERE closing_id = :id AND change_id <= :version AND replaced_by > :version",
        {"id": closing.id, "version": closing.inputs_version},
    ).fetchone()[0]


def actions_since(portfolio: PortfolioFile, closing: Closing) -> set[str]:
    rows = portfolio.conn.execute("SELECT DISTINCT action FROM changes WHERE id > ?", (closing.inputs_version,))
    return {action for (action,) in rows}
