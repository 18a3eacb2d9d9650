"""Who is writing, in a small file beside the portfolio. It only informs: SQLite's own locks do the locking."""

import getpass
import json
import platform
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from vpp_desk.core.clock import now


class Writer(NamedTuple):
    user: str
    computer: str
    since: str


def system_user() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):
        return ""


def _note_path(portfolio_path: Path) -> Path:
    return portfolio_path.with_name(f"{portfolio_path.name}-writer")


@contextmanager
def posted(portfolio_path: Path) -> Iterator[None]:
    """For the holder of the write lock. A note that a killed process left is replaced by the next writer's."""
    path = _note_path(portfolio_path)
    with suppress(OSError):
        path.write_text(json.dumps(Writer(system_user(), platform.node(), str(now()))), encoding="ascii")
    try:
        yield
    finally:
        with suppress(OSError):
            path.unlink()


def read(portfolio_path: Path) -> Writer | None:
    try:
        return Writer(*json.loads(_note_path(portfolio_path).read_bytes()))
    except (OSError, ValueError, TypeError):
        return None
