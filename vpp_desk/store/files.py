"""Connecting to a portfolio file, telling whether it is one and is sound, and making one whole or not at all."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any
from urllib.parse import quote

from vpp_desk.core.findings import Refused
from vpp_desk.core.i18n import msg
from vpp_desk.store import errors

APPLICATION_ID = 0x56505044  # "VPPD"


class Connection(sqlite3.Connection):
    """Raises `Refused` for a full disk, a damaged file or a lock, even when sqlite-utils runs the statement."""

    path: Path

    def execute(self, sql: str, parameters: Any = (), /) -> sqlite3.Cursor:
        try:
            return super().execute(sql, parameters)
        except sqlite3.Error as failure:
            raise errors.outside_failure(failure, self.path) or failure from None

    def executemany(self, sql: str, parameters: Any, /) -> sqlite3.Cursor:
        try:
            return super().executemany(sql, parameters)
        except sqlite3.Error as failure:
            raise errors.outside_failure(failure, self.path) or failure from None


@contextmanager
def refusing(path: Path) -> Iterator[None]:
    """Turns a failure of the file or the disk into a refusal."""
    try:
        yield
    except (sqlite3.Error, OSError) as failure:
        if refusal := errors.explained(failure, path):
            raise refusal from failure
        raise


def _uri(path: Path, option: str) -> str:
    """`Path.as_uri` would make a network share's server the authority, which SQLite rejects."""
    text = path.absolute().as_posix()
    if not text.startswith("/"):  # it starts with a drive's letter
        text = f"/{text}"
    return f"file://{quote(os.fsencode(text))}?{option}"


def connect(path: Path, wait_seconds: float = 5) -> Connection:
    """Never makes a file: a portfolio that has been moved away must not come back empty."""
    with refusing(path):
        conn = sqlite3.connect(
            _uri(path, "mode=rw"),
            timeout=wait_seconds,
            isolation_level=None,
            check_same_thread=False,
            factory=Connection,
            uri=True,
        )
    conn.path = path
    return conn


def require_portfolio(path: Path) -> None:
    """Looks without locking or recovering, so that another program's database is not touched.

    It goes through SQLite, since on POSIX closing the file by any other route drops this process's locks on it.
    """
    with refusing(path), closing(sqlite3.connect(_uri(path, "immutable=1"), uri=True)) as conn:
        try:
            conn.execute("PRAGMA writable_schema = ON")  # accept a header that an interrupted write left ahead
            ours = conn.execute("PRAGMA application_id").fetchone()[0] == APPLICATION_ID
        except sqlite3.DatabaseError as failure:
            if errors.primary_code(failure) != sqlite3.SQLITE_NOTADB:
                raise
            ours = False
    if not ours:
        raise errors.not_a_portfolio(path)


def require_sound(conn: Connection) -> None:
    """Refuses a damaged file. This reads every page."""
    with refusing(conn.path):
        if conn.execute("PRAGMA quick_check(1)").fetchall() != [("ok",)]:
            raise errors.damaged(conn.path)


def is_read_only(path: Path) -> bool:
    """A file that is marked read-only counts as such even for an administrator, who could write to it."""
    if not path.exists():
        return False
    is_marked_writable = path.stat().st_mode & 0o222
    return not (is_marked_writable and os.access(path, os.W_OK))


@contextmanager
def new_file(path: Path) -> Iterator[Path]:
    """Yields an empty draft to fill. It takes the name `path` only if all goes well, and never replaces a file."""
    _require_free(path)
    draft = path.with_name(f".{os.urandom(6).hex()}.partial")
    try:
        with refusing(path):
            draft.touch(exist_ok=False)
            yield draft
            _require_free(path)
            # The journal of a deleted file of this name would be played back into the new one.
            _journal(path).unlink(missing_ok=True)
            _rename_without_replacing(draft, path)
    except OSError as failure:
        raise Refused(msg("{path} cannot be made: {cause}", path=path, cause=failure.strerror)) from failure
    finally:
        for leftover in (draft, _journal(draft)):
            with suppress(OSError):
                leftover.unlink()


def _journal(path: Path) -> Path:
    return path.with_name(f"{path.name}-journal")


def _require_free(path: Path) -> None:
    if os.path.lexists(path):
        raise Refused(msg("{path} exists already", path=path))


def _rename_without_replacing(draft: Path, path: Path) -> None:
    try:
        os.link(draft, path)
    except OSError:  # the name is taken, or the drive has no links, as on a USB stick
        _require_free(path)
        draft.rename(path)
