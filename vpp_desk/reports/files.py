"""Naming the files that we write, and writing them whole or not at all."""

import errno
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from secrets import token_hex

from vpp_desk.core.findings import Refused
from vpp_desk.core.i18n import Words, msg

_FORBIDDEN = re.compile(r'[<>:"/\\|?*\x00-\x1f\x7f\ud800-\udfff\u202a-\u202e\u2066-\u2069]')
_DEVICE = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(\.|$)", re.IGNORECASE)
_LONGEST_NAME_BYTES = 150  # Linux allows 255 bytes and Windows 260 characters of path; callers add to the name


def safe_name(text: str) -> str:
    """`text` as a file's name, or part of one, on Windows too. Different texts may give the same name."""
    allowed = _FORBIDDEN.sub("_", text)
    shortened = allowed.encode()[:_LONGEST_NAME_BYTES].decode(errors="ignore")  # never half a character
    name = shortened.strip(" .")
    if not name or _DEVICE.match(name):
        return f"_{name}"
    return name


@contextmanager
def written_whole(path: Path) -> Iterator[Path]:
    """Yields a temporary path that replaces `path` once it is written. On any failure `path` stays as it was."""
    temporary = path.with_name(f".{token_hex(6)}.part{path.suffix}")
    try:
        if path.is_file() and not os.access(path, os.W_OK):  # Windows refuses this by itself; a Linux rename does not
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
        yield temporary
        temporary.replace(path)
    except OSError as failure:
        raise Refused(why_unwritable(path, failure)) from failure
    finally:
        with suppress(OSError):
            temporary.unlink()


def why_unwritable(path: Path, failure: OSError) -> Words:
    if failure.errno in (errno.ENOSPC, errno.EDQUOT):
        return msg("The disk is full, so {name} was not written. Free some space and try again.", name=path.name)
    if isinstance(failure, FileNotFoundError):
        return msg("The folder {folder} does not exist", folder=str(path.parent))
    if isinstance(failure, PermissionError):
        exists = os.path.isfile(path)  # noqa: PTH113 - Path.is_file would raise in a folder that may not be read
        if exists and os.access(path.parent, os.W_OK):
            return msg("{name} is open in Excel or WPS, or is read-only. Close it and try again.", name=path.name)
        return msg("You may not write to {folder}. Choose another folder.", folder=str(path.parent))
    return msg("{name} could not be written: {cause}", name=path.name, cause=failure.strerror or str(failure))
