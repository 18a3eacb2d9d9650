"""xlsx, xls and their kin, through calamine."""

import zipfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from pathlib import Path
from struct import error as StructError
from typing import Any

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from vpp_desk.core.findings import Refused, error
from vpp_desk.core.i18n import msg
from vpp_desk.importing import limits
from vpp_desk.importing.containers.sheets import HeldSheet, Sheet
from vpp_desk.importing.containers.xls_marks import Cells, xls_marks
from vpp_desk.importing.containers.xlsx_marks import Marks, as_shown

ZIP = b"PK\x03\x04"
COMPOUND = b"\xd0\xcf\x11\xe0"
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")


def workbook_sheets(path: Path, zipped: bool) -> list[Sheet]:
    with _refusing_damage(path, zipped), ExitStack() as stack:
        marks = None
        if zipped:
            archive = stack.enter_context(zipfile.ZipFile(path))
            limits.check_unpacked(sum(part.file_size for part in archive.infolist()), path.stat().st_size)
            if not {"xl/workbook.xml", "xl/workbook.bin", "content.xml"} & set(archive.namelist()):
                raise Refused(error("not-a-table", msg("This is an archive or a document, not a workbook; unpack it")))
            marks = Marks(archive) if "xl/workbook.xml" in archive.namelist() else None
        binary = None if zipped else _binary_marks(path)
        # From a file object, since calamine would otherwise trust the extension.
        book = stack.enter_context(CalamineWorkbook.from_filelike(stack.enter_context(path.open("rb"))))
        sheets: list[Sheet] = []
        for index, entry in enumerate(book.sheets_metadata):
            if entry.typ == SheetTypeEnum.WorkSheet:
                sheet = HeldSheet(
                    path.name, entry.name, _rows(book, entry.name, marks, binary[index] if binary else ({}, {}))
                )
                sheet.hidden = entry.visible != SheetVisibleEnum.Visible
                sheet.shows_formats = bool(marks or binary)
                sheets.append(sheet)
        return sheets


def _binary_marks(path: Path) -> list[tuple[Cells, Cells]] | None:
    try:
        return xls_marks(path.read_bytes())
    except (StopIteration, StructError, IndexError):  # an older format, or an encrypted one: calamine is to say
        return None


def _rows(book: CalamineWorkbook, name: str, marks: Marks | None, binary: tuple[Cells, Cells]) -> list[list[Any]]:
    if marks:
        marks.check_extent(name)
    with ThreadPoolExecutor(1) as pool:
        marked = pool.submit(marks.texts, name) if marks else None
        sheet = book.get_sheet_by_name(name)
        rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
    formats = binary[0]
    texts = marked.result() if marked else dict(binary[1])
    for (row, column), shown in formats.items():
        if type(value := rows[row][column] if row < len(rows) and column < len(rows[row]) else "") in (int, float):
            texts[row, column] = as_shown(float(value), shown)
    for (row, column), text in texts.items():
        rows.extend([] for _ in range(row + 1 - len(rows)))
        rows[row].extend([""] * (column + 1 - len(rows[row])))
        rows[row][column] = text
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        if top < len(rows) and left < len(rows[top]):
            for cells in rows[top : bottom + 1]:
                cells[left : right + 1] = [rows[top][left]] * len(cells[left : right + 1])
    return rows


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
