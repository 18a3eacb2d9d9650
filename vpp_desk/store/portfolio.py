"""An open portfolio. Any thread may use it: each gets a connection of its own."""

import getpass
import json
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from vpp_desk.core.clock import now
from vpp_desk.core.findings import Refused
from vpp_desk.core.i18n import msg
from vpp_desk.store.change import Change
from vpp_desk.store.snapshot import Snapshot

if TYPE_CHECKING:
    from sqlite_utils import Database

SUFFIX = ".vppdesk"
FORMAT_VERSION = 1
APPLICATION_ID = 0x56505044  # "VPPD"
WAIT_SECONDS = 20


def system_user() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError):
        return ""


class Portfolio:
    def __init__(self, path: Path) -> None:
        self.path = path.resolve()
        self._local = threading.local()
        self._connections: list[sqlite3.Connection] = []

    @classmethod
    def create(cls, path: Path) -> "Portfolio":
        if path.exists():
            raise Refused(msg("{path} exists already", path=path))
        path.touch()
        portfolio = cls(path)
        portfolio.conn.execute("PRAGMA page_size = 16384")
        portfolio.conn.execute(f"PRAGMA application_id = {APPLICATION_ID}")
        portfolio._migrate()
        return portfolio

    @classmethod
    def open(cls, path: Path) -> "Portfolio":
        if not path.is_file():
            raise Refused(msg("There is no portfolio at {path}", path=path))
        portfolio = cls(path)
        if portfolio.conn.execute("PRAGMA user_version").fetchone()[0] < FORMAT_VERSION:
            portfolio._migrate()
        return portfolio

    def _migrate(self) -> None:
        from vpp_desk.store.migrations import migrations

        migrations.apply(self.db)

    @property
    def conn(self) -> sqlite3.Connection:
        """The rollback journal is kept on purpose: people copy and mail the file, and keep it on network drives."""
        if not hasattr(self._local, "conn"):
            conn = sqlite3.connect(self.path, WAIT_SECONDS, isolation_level=None, check_same_thread=False)
            conn.execute("PRAGMA foreign_keys = ON")
            self._connections.append(conn)
            self._local.conn = conn
        return self._local.conn

    @property
    def db(self) -> "Database":
        """For writing. sqlite-utils imports pandas, which is a third of a second that reading need not pay."""
        if not hasattr(self._local, "db"):
            from sqlite_utils import Database

            self._local.db = Database(self.conn, execute_plugins=False, recursive_triggers=False)
        return self._local.db

    def close(self) -> None:
        while self._connections:
            self._connections.pop().close()
        self._local = threading.local()

    def __enter__(self) -> "Portfolio":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __reduce__(self) -> tuple[Any, ...]:
        return Portfolio, (self.path,)

    def version(self) -> int:
        """The latest change."""
        return self.conn.execute("SELECT coalesce(max(id), 0) FROM changes").fetchone()[0]

    def source(self, version: int | None = None) -> Snapshot:
        """The portfolio as it is now, or was after an earlier change. Later changes never show in it."""
        return Snapshot(self, self.version() if version is None else version)

    @contextmanager
    def transaction(self) -> Iterator[None]:
        with self.db.atomic():
            yield

    @contextmanager
    def change(self, action: str, note: str = "") -> Iterator[Change]:
        """One recorded, all-or-nothing write. `action` is an id such as "edit"; `note` is the user's reason."""
        with self.transaction():
            stamp = {"at": str(now()), "user": system_user(), "action": action, "note": note}
            self.db.table("changes").insert(stamp)
            yield Change(self.conn, self.version())

    def setting(self, name: str, default: Any = None) -> Any:
        found = self.conn.execute("SELECT value FROM settings WHERE name = ?", (name,)).fetchone()
        return json.loads(found[0]) if found else default

    def set_setting(self, name: str, value: Any) -> None:
        with self.transaction():
            self.db.table("settings").upsert({"name": name, "value": json.dumps(value, ensure_ascii=False)}, pk="name")
