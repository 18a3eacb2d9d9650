"""Which account-days hold load, and how one day's curve has changed."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from enum import IntEnum

import numpy as np

from vpp_desk.core.clock import SLOTS
from vpp_desk.core.curves import MISSING, fit_gaps
from vpp_desk.store import blobs
from vpp_desk.store.snapshot import Snapshot

_FLAWED = "SELECT account, missing, spread FROM load WHERE day = ? AND (missing > 0 OR spread)"


class State(IntEnum):
    NONE = 0
    GAPS = 1
    FITTED = 2  # every missing point can be fitted
    SPREAD = 3  # whole, but from hourly or half-hourly data
    WHOLE = 4


@dataclass(frozen=True)
class Coverage:
    accounts: Sequence[str]
    days: Sequence[date]
    states: np.ndarray  # (accounts, days)
    missing: np.ndarray  # points, likewise
    spread: np.ndarray  # likewise; a spread day may have gaps too
    incomplete: frozenset[str]  # known only by their load


@dataclass(frozen=True)
class Revision:
    """A day's curve as one change left it."""

    at: str
    user: str
    action: str
    note: str
    points: np.ndarray | None  # None if the change removed the day
    spread: bool = False


def coverage(source: Snapshot, days: Sequence[date]) -> Coverage:
    """As the load is at present, whatever the source's version."""
    conn = source.portfolio.conn
    incomplete = frozenset(source.incomplete_accounts())
    accounts = sorted(source.accounts.keys() | incomplete)
    position = {account: index for index, account in enumerate(accounts)}
    missing = np.full((len(accounts), len(days)), SLOTS, dtype=np.int8)
    spread = np.zeros(missing.shape, dtype=bool)
    fitted = np.zeros(missing.shape, dtype=bool)
    for column, day in enumerate(days):
        text = (day.isoformat(),)
        present = json.loads(
            conn.execute("SELECT json_group_array(account) FROM load WHERE day = ?", text).fetchone()[0]
        )
        missing[[position[account] for account in present if account in position], column] = 0
        held = [row for row in conn.execute(_FLAWED, text).fetchall() if row[0] in position]
        rows = [position[row[0]] for row in held]
        missing[rows, column] = [row[1] for row in held]
        spread[rows, column] = [row[2] for row in held]
        if broken := [account for account, count, _ in held if 0 < count < SLOTS]:
            points = fit_gaps(source.load(broken, [day])[:, 0], source.longest_fitted_run)[0]
            fitted[[position[account] for account in broken], column] = (points != MISSING).all(axis=1)
    states = np.select(
        [missing == SLOTS, (missing > 0) & ~fitted, spread, fitted],
        [State.NONE, State.GAPS, State.SPREAD, State.FITTED],
        State.WHOLE,
    )
    return Coverage(accounts, days, states.astype(np.int8), missing, spread, incomplete)


def days_with_load(source: Snapshot, days: Sequence[date]) -> list[date]:
    """Those of `days` for which any account holds load at present."""
    conn = source.portfolio.conn
    return [day for day in days if conn.execute("SELECT 1 FROM load WHERE day = ?", (day.isoformat(),)).fetchone()]


def revisions(source: Snapshot, account: str, day: date) -> list[Revision]:
    """Oldest first, up to the source's version."""
    conn = source.portfolio.conn
    key = {"day": day.isoformat(), "account": account}
    rows = conn.execute(
        "SELECT change_id, NULL, spread, points FROM load WHERE day = :day AND account = :account UNION ALL "
        "SELECT change_id, replaced_by, spread, points FROM load_history WHERE day = :day AND account = :account",
        key,
    ).fetchall()
    states: dict[int, tuple[np.ndarray | None, bool]] = {row[1]: (None, False) for row in rows if row[1]}
    states.update({change: (blobs.unpack([blob])[0], bool(spread)) for change, _, spread, blob in rows})
    found = []
    for change in sorted(change for change in states if change <= source.version):
        at, user, action, note = conn.execute(
            "SELECT at, user, action, note FROM changes WHERE id = ?", (change,)
        ).fetchone()
        found.append(Revision(at, user, action, note, *states[change]))
    return found
