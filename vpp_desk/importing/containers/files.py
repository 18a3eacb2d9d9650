"""Opening files and folders. A file is what its content says, whatever its extension."""

import hashlib
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

from vpp_desk.core.findings import Finding, Refused, Severity, error
from vpp_desk.core.i18n import msg
from vpp_desk.core.progress import Progress, silent
from vpp_desk.importing import limits
from vpp_desk.importing.containers.encodings import encoding_of
from vpp_desk.importing.containers.sheets import Sheet
from vpp_desk.importing.containers.text_files import TextSheet
from vpp_desk.importing.containers.web_pages import is_markup, markup_sheets
from vpp_desk.importing.containers.workbooks import COMPOUND, ZIP, workbook_sheets
from vpp_desk.importing.problems import not_a_table

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xlsb", ".xls", ".et", ".ods", ".htm", ".html", ".xml")
_DOCUMENTS = (".vppdesk", ".vppdesk-journal", ".doc", ".wps", ".ppt", ".bak", ".tmp", ".md", ".log")
_OTHER_FORMATS = (b"%PDF", b"\x89PNG", b"\xff\xd8\xff", b"Rar!", b"7z\xbc", b"\x1f\x8b", b"SQLite format")


def open_sheets(paths: Sequence[Path], progress: Progress = silent) -> tuple[list[Sheet], list[Finding]]:
    """Every sheet that has something in it, and the problems of the files that could not be opened."""
    files, findings = _list_files(paths)
    sheets: list[Sheet] = []
    for done, (path, named) in enumerate(files.items()):
        progress(done, len(files))
        try:
            sheets += _open(path, named)
        except OSError as failure:
            findings.append(unreadable(path.name, failure))
        except Refused as refusal:
            findings += _findings_of(refusal, path, named)
    return sheets, findings


def _list_files(paths: Sequence[Path]) -> tuple[dict[Path, bool], list[Finding]]:
    """Each file, with whether the user named it and not just its folder; and the folders that could not be listed."""
    files: dict[Path, bool] = {}
    findings = []
    for path in paths:
        try:
            if path.is_dir():
                files |= dict.fromkeys(_folder(path), False)
            else:
                files[path] = True
        except OSError as failure:
            findings.append(unreadable(path.name, failure))
    return files, findings


def _findings_of(refusal: Refused, path: Path, named: bool) -> list[Finding]:
    """A folder may hold other things than tables, and those are no error."""
    if named or path.suffix.lower() in SUFFIXES:
        return [replace(finding, file=path.name) for finding in refusal.findings]
    return [Finding("passed-over", Severity.NOTE, msg("Passed over: not a table"), path.name)]


def unreadable(file: str, failure: OSError) -> Finding:
    cause = (
        msg("There is no such file or folder")
        if isinstance(failure, FileNotFoundError)
        else msg("The file cannot be read ({cause}); if it is open elsewhere, close it", cause=failure.strerror)
    )
    return Finding("unreadable", Severity.ERROR, cause, file)


def _folder(path: Path) -> list[Path]:
    """A folder's contents, without hidden files and the locks that Excel and WPS leave beside an open workbook."""
    return sorted(child for child in path.iterdir() if not child.name.startswith((".", "~$")))


def _open(path: Path, named: bool) -> list[Sheet]:
    if not named and (path.is_dir() or path.suffix.lower() in _DOCUMENTS):
        raise Refused(error("not-a-table", ""))
    limits.check_size(path.stat().st_size)
    if not path.is_file():
        raise not_a_table()
    with ThreadPoolExecutor(1) as pool:
        digest = pool.submit(_digest, path)
        sheets = [sheet for sheet in _sheets(path) if any(cell.strip() for row in sheet.head for cell in row)]
    if not sheets:
        raise Refused(error("empty", msg("The file is empty")))
    for sheet in sheets:
        sheet.digest = digest.result()
        sheet.named = named
    return sheets


def _sheets(path: Path) -> list[Sheet]:
    with path.open("rb") as file:
        start = file.read(4096)
    if start.startswith((ZIP, COMPOUND)):
        return workbook_sheets(path, zipped=start.startswith(ZIP))
    if start.startswith(_OTHER_FORMATS):
        raise not_a_table()
    encoding = encoding_of(path, start)
    if is_markup(start.decode(encoding, "ignore")):
        return markup_sheets(path.name, path.read_text(encoding))
    return [TextSheet(path, encoding)]


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
