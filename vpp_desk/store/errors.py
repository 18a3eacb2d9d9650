"""Failures of the disk and of SQLite, in words that say what to do."""

import errno
import sqlite3
from pathlib import Path

from vpp_desk.core.findings import Refused, error
from vpp_desk.core.i18n import Words, msg
from vpp_desk.store import writer_note

_NO_ROOM = (errno.ENOSPC, errno.EFBIG, getattr(errno, "EDQUOT", errno.ENOSPC))
_OUR_OWN_FAULTS = (sqlite3.IntegrityError, sqlite3.ProgrammingError, sqlite3.InterfaceError)


def explained(exception: BaseException, path: Path | None = None) -> Refused | None:
    """A refusal for a failure of the file or the disk; None for any other exception, which is a fault of ours."""
    if isinstance(exception, Refused):
        return exception
    if isinstance(exception, OSError):
        return _disk_full() if exception.errno in _NO_ROOM else None
    if not isinstance(exception, sqlite3.Error) or isinstance(exception, _OUR_OWN_FAULTS):
        return None
    if refusal := outside_failure(exception, path):
        return refusal
    cause = msg(
        "{file} could not be read or written ({cause}). Nothing was changed.", file=_name(path), cause=exception
    )
    return _refusal("storage", cause)


def outside_failure(exception: sqlite3.Error, path: Path | None) -> Refused | None:
    """A refusal if the cause lies with the file, the disk or another program."""
    code = primary_code(exception)
    if code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
        return _busy(path)
    if code == sqlite3.SQLITE_FULL:
        return _disk_full()
    if code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
        return damaged(path)
    if code in (sqlite3.SQLITE_READONLY, sqlite3.SQLITE_PERM):
        return read_only(path)
    if code in (sqlite3.SQLITE_IOERR, sqlite3.SQLITE_CANTOPEN):
        cause = msg(
            "The disk would not read or write {file}. Check that it is connected and has free space, "
            "and that you may write to the folder. Nothing was changed.",
            file=_name(path),
        )
        return _refusal("disk", cause)
    return None


def primary_code(exception: sqlite3.Error) -> int:
    """SQLite's result code, without the detail that an extended code adds."""
    return getattr(exception, "sqlite_errorcode", 0) & 0xFF


def damaged(path: Path | None) -> Refused:
    cause = msg(
        "{file} is damaged and has been left as it is. Restore a backup, or use another copy.", file=_name(path)
    )
    return _refusal("damaged", cause)


def not_a_portfolio(path: Path) -> Refused:
    cause = msg("{file} is not a VPP Desk portfolio, or its start is damaged. It has been left as it is.", file=path)
    return _refusal("not-a-portfolio", cause)


def too_new(path: Path) -> Refused:
    return _refusal("too-new", msg("{file} was saved by a newer release. Upgrade VPP Desk to open it.", file=path))


def read_only(path: Path | None) -> Refused:
    cause = msg(
        "{file} is read-only, so nothing was changed. Clear its read-only attribute, "
        "or copy it to a folder that you may write to, and open it again.",
        file=_name(path),
    )
    return _refusal("read-only", cause)


def _disk_full() -> Refused:
    return _refusal("disk-full", msg("The disk is full, so nothing was saved. Free some space and try again."))


def _busy(path: Path | None) -> Refused:
    writer = writer_note.read(path) if path else None
    if writer:
        cause = msg(
            "{user} on {computer} has been writing to {file} since {time}. Try again when that has finished.",
            user=writer.user,
            computer=writer.computer,
            file=path,
            time=writer.since,
        )
    else:
        cause = msg("Another window or program is using {file}. Try again in a moment.", file=_name(path))
    return _refusal("busy", cause)


def _name(path: Path | None) -> Words:
    return str(path) if path else msg("This portfolio")


def _refusal(code: str, cause: Words) -> Refused:
    return Refused(error(code, cause))
