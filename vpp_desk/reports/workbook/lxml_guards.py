"""openpyxl writes each sheet to a temporary file, through lxml if that is installed.

These guards make a failure of the disk under lxml the `OSError` that it is without.
"""

import errno
import os
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from zipfile import ZipFile

from openpyxl import LXML

_END_OF_SHEET = b"</worksheet>"


@contextmanager
def failures_as_os_errors() -> Iterator[None]:
    """lxml raises errors of its own, whose text is a name such as "IO_ENOSPC"."""
    try:
        yield
    except Exception as failure:
        if type(failure).__module__ != "lxml.etree" or not str(failure).startswith("IO_"):
            raise
        code = getattr(errno, str(failure).removeprefix("IO_"), errno.EIO)
        raise OSError(code, os.strerror(code)) from failure


def require_whole_sheets(workbook_file: BytesIO) -> None:
    """lxml raises nothing if the disk fills during a file's last write, and the sheet is then cut short."""
    if not LXML:
        return
    with ZipFile(workbook_file) as archive:
        for part in archive.infolist():
            if part.filename.startswith("xl/worksheets/sheet"):
                with archive.open(part) as sheet:
                    sheet.seek(-len(_END_OF_SHEET), os.SEEK_END)
                    if sheet.read() != _END_OF_SHEET:
                        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
