"""Opens xlsx, xls and their kin through calamine."""

import zipfile
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from vpp_desk.core.findings import Refused, error
from vpp_desk.core.i18n import msg
from vpp_desk.importing import limits
from vpp_desk.importing.containers.number_formats import CellTexts
from vpp_desk.importing.containers.sheets import HeldSheet, Sheet
from vpp_desk.importing.containers.xlsx_marks import XlsxMarks

ZIP = b"PK\x03\x04"
COMPOUND = b"\xd0\xcf\x11\xe0"
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")
_Rows = list[list[Any]]


def workbook_sheets(path: Path, zipped: bool) -> list[Sheet]:
    with _refusing_damage(path, zipped):
        return _zipped_sheets(path) if zipped else _xls_sheets(path)


def _zipped_sheets(path: Path) -> list[Sheet]:
    """The sheets of xlsx, xlsb or ods."""
    with zipfile.ZipFile(path) as archive:
        limits.check_unpacked(sum(part.file_size for part in archive.infolist()), path.stat().st_size)
        parts = set(archive.namelist())
        if "xl/workbook.xml" in parts:
            marks = XlsxMarks(archive)
            with _opened(path) as book:
                return _sheets(path, book, partial(_xlsx_rows, book, marks), shows_formats=True)
        if parts & {"xl/workbook.bin", "content.xml"}:
            with _opened(path) as book:
                return _sheets(path, book, partial(_rows, book, {}), shows_formats=False)
    raise Refused(error("not-a-table", msg("This is an archive or a document, not a workbook; unpack it")))


def _xls_sheets(path: Path) -> list[Sheet]:
    from vpp_desk.importing.containers.xls_marks import xls_marks  # xlrd is loaded only when an xls is met

    with _opened(path) as book:  # calamine goes first, because it tells a password from damage
        marks = xls_marks(path.read_bytes())
        return _sheets(path, book, partial(_rows, book, marks), shows_formats=bool(marks))


@contextmanager
def _opened(path: Path) -> Iterator[CalamineWorkbook]:
    """Calamine is given a file object, since it would otherwise trust the extension."""
    with path.open("rb") as file, CalamineWorkbook.from_filelike(file) as book:
        yield book


def _sheets(path: Path, book: CalamineWorkbook, rows_of: Callable[[str], _Rows], shows_formats: bool) -> list[Sheet]:
    sheets: list[Sheet] = []
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            sheet = HeldSheet(path.name, about.name, rows_of(about.name))
            sheet.hidden = about.visible != SheetVisibleEnum.Visible
            sheet.shows_formats = shows_formats
            sheets.append(sheet)
    return sheets


def _xlsx_rows(book: CalamineWorkbook, marks: XlsxMarks, name: str) -> _Rows:
    """The marks are found on another core while calamine reads the cells."""
    marks.check_extent(name)
    with ThreadPoolExecutor(1) as pool:
        texts = pool.submit(marks.texts, name)
        sheet = book.get_sheet_by_name(name)
        rows: _Rows = sheet.to_python(skip_empty_area=False)
    _put_texts(rows, texts.result())
    _fill_merged(rows, sheet)
    return rows


def _rows(book: CalamineWorkbook, marks: dict[str, CellTexts], name: str) -> _Rows:
    sheet = book.get_sheet_by_name(name)
    rows: _Rows = sheet.to_python(skip_empty_area=False)
    _put_texts(rows, marks.get(name, {}))
    _fill_merged(rows, sheet)
    return rows


def _put_texts(rows: _Rows, texts: CellTexts) -> None:
    """The rows grow where a text lies beyond the cells that calamine gave."""
    for (row, column), text in texts.items():
        rows.extend([] for _ in range(row + 1 - len(rows)))
        rows[row].extend([""] * (column + 1 - len(rows[row])))
        rows[row][column] = text


def _fill_merged(rows: _Rows, sheet: CalamineSheet) -> None:
    """Gives every cell of a merged range the value of its first."""
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        if top < len(rows) and left < len(rows[top]):
            value = rows[top][left]
            covered = slice(left, right + 1)
            for cells in rows[top : bottom + 1]:
                cells[covered] = [value] * len(cells[covered])


@contextmanager
def _refusing_damage(path: Path, zipped: bool) -> Iterator[None]:
    try:
        yield
    except (Refused, KeyboardInterrupt, SystemExit, PermissionError):
        raise
    except BaseException as failure:  # a damaged file can make calamine panic, which is not an Exception
        if isinstance(failure, PasswordError) or (not zipped and _ENCRYPTED in path.read_bytes()):
            cause = msg("The workbook is protected by a password; open it and save a copy without one")
            raise Refused(error("encrypted", cause)) from None
        cause = msg("The workbook is damaged or incomplete; download it again, or open it and save a copy")
        raise Refused(error("damaged", cause)) from None
