"""Reading the portfolio as it was after one change. No lock is held, and no later write can show."""

import json
from collections.abc import Sequence
from datetime import date
from typing import TYPE_CHECKING, Any

import numpy as np

from vpp_desk.core import curves
from vpp_desk.core.portfolio_tables import ACCOUNTS
from vpp_desk.core.source import Source, day_bounds
from vpp_desk.core.tables import Records, Table
from vpp_desk.store import blobs
from vpp_desk.store.schema import quoted

if TYPE_CHECKING:
    from vpp_desk.store.portfolio import Portfolio

_FEW_ACCOUNTS = 500  # up to here, looking each one up beats reading the whole day


def _current(table: str, columns: Sequence[str], where: str = "1") -> str:
    return (
        f"SELECT {quoted(columns)} FROM {table} WHERE {where} AND change_id <= :version UNION ALL "
        f"SELECT {quoted(columns)} FROM {table}_history "
        f"WHERE {where} AND change_id <= :version AND replaced_by > :version"
    )


class Snapshot(Source):
    def __init__(self, portfolio: "Portfolio", version: int) -> None:
        super().__init__()
        self.portfolio = portfolio
        self.version = version
        self._held_days: dict[str, dict[str, list[tuple[int, str]]]] = {}

    def select(
        self, table: str, columns: Sequence[str], where: str = "1", order: Sequence[str] = (), **values: Any
    ) -> list[tuple]:
        """The rows that were current at this version. `where` takes `:named` values; `order` is among `columns`."""
        sql = _current(table, columns, where)
        return self._fetch(f"{sql} ORDER BY {quoted(order)}" if order else sql, **values)

    def _fetch(self, sql: str, **values: Any) -> list[tuple]:
        return self.portfolio.conn.execute(sql, {"version": self.version, **values}).fetchall()

    def distinct(self, table: Table, column: str) -> set[Any]:
        """One column's stored values, without fetching its rows."""
        return {value for (value,) in self._fetch(f"SELECT DISTINCT * FROM ({_current(table.name, [column])})")}

    def has_rows(self, table: Table) -> bool:
        return bool(self._fetch(f"{_current(table.name, ['change_id'])} LIMIT 1"))

    def read(
        self, table: Table, first: date | None = None, last: date | None = None, only: Sequence[str] = (), **equal: Any
    ) -> Records:
        names = list(dict.fromkeys((*table.key, *only))) if only else list(table.by_id)
        conditions = [f'"{name}" = :is_{name}' for name in equal]
        values = {f"is_{name}": table.by_id[name].store(value) for name, value in equal.items()}
        if table.dated_by and (first or last):
            conditions.append(f'"{table.dated_by}" BETWEEN :first AND :last')
            values["first"], values["last"] = day_bounds(table, first, last)
        rows = self.select(table.name, names, " AND ".join(conditions) or "1", table.key, **values)
        return Records(table, {name: [row[index] for row in rows] for index, name in enumerate(names)})

    def load(self, accounts: Sequence[str], days: Sequence[date]) -> np.ndarray:
        points = curves.blank(len(accounts), len(days))
        position = {account: index for index, account in enumerate(accounts)}
        few = len(accounts) <= _FEW_ACCOUNTS
        where = "day = :day AND account IN (SELECT value FROM json_each(:accounts))" if few else "day = :day"
        listed = json.dumps(list(accounts)) if few else ""
        for index, day in enumerate(days):
            rows = self.select("load", ("account", "points"), where, day=day.isoformat(), accounts=listed)
            if rows := [row for row in rows if row[0] in position]:
                points[[position[row[0]] for row in rows], index] = blobs.unpack([row[1] for row in rows])
        return points

    def load_for(self, market: str, accounts: Sequence[str], days: Sequence[date]) -> np.ndarray:
        """A day that a closing holds keeps the load that it had then, and the gaps that the closing met.

        Load that arrives for the first time, as a new member's history does, is no correction and counts.
        """
        points = self.load(accounts, days)
        holds = self._holds(market)
        for index, day in enumerate(days):
            for version, read in reversed(holds.get(day.isoformat(), ())):  # the first closing has the last word
                held = Snapshot(self.portfolio, version).load(accounts, [day])[:, 0]
                was_read = set(json.loads(read))
                kept = (held != curves.MISSING).any(axis=1) | np.array([each in was_read for each in accounts], bool)
                points[kept, index] = held[kept]
        return points

    def _holds(self, market: str) -> dict[str, list[tuple[int, str]]]:
        if market not in self._held_days:
            holds: dict[str, list[tuple[int, str]]] = {}
            for day, version, accounts in self.portfolio.conn.execute(
                "SELECT day, inputs_version, accounts FROM closings JOIN held_days ON closing_id = closings.id "
                "WHERE market = ? AND change_id <= ? ORDER BY closing_id",
                (market, self.version),
            ):
                holds.setdefault(day, []).append((version, accounts))
            self._held_days[market] = holds
        return self._held_days[market]

    def has_load(self, first: date, last: date) -> bool:
        sql = _current("load", ["day"], "day BETWEEN :first AND :last")
        return bool(self._fetch(f"{sql} LIMIT 1", first=first.isoformat(), last=last.isoformat()))

    def load_span(self) -> tuple[date, date] | None:
        """The first and last day that hold any load at present."""
        first, last = self.portfolio.conn.execute(
            "SELECT (SELECT min(day) FROM load), (SELECT max(day) FROM load)"
        ).fetchone()
        return (date.fromisoformat(first), date.fromisoformat(last)) if first else None

    def incomplete_accounts(self) -> list[str]:
        """Accounts known only by their load."""
        known = _current(ACCOUNTS.name, ["account"])
        sql = f"SELECT account FROM load_accounts WHERE account NOT IN ({known}) ORDER BY account"
        return [account for (account,) in self._fetch(sql)]

    def months_of(self, table: Table) -> list[str]:
        """The months in which a dated table has rows at present."""
        days = self.portfolio.conn.execute(f'SELECT DISTINCT "{table.dated_by}" FROM {table.name}')
        return sorted({day[:7] for (day,) in days})
