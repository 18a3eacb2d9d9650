"""A workbook: naming its sheets, and saving it whole or not at all."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from io import BytesIO
from pathlib import Path

from openpyxl import Workbook
from openpyxl.utils import get_column_letter

from vpp_desk.core.grids import Grid
from vpp_desk.core.i18n import Words
from vpp_desk.reports.files import written_whole
from vpp_desk.reports.workbook.lxml_guards import failures_as_os_errors, require_whole_sheets
from vpp_desk.reports.workbook.pens import Pens
from vpp_desk.reports.workbook.sheet import HEADER_MARGIN_INCHES, Sheet
from vpp_desk.reports.workbook.values import clean_text

_NOT_IN_SHEET_NAME = re.compile(r"[\\/*?:\[\]\t\r\n]")
_RESERVED_SHEET_NAME = "history"
_LONGEST_SHEET_NAME = 31
_LONGEST_PAGE_HEADER = 120  # Excel allows 255 characters, and each & takes two
_MOST_ROWS = 1_048_576
_MOST_COLUMNS_UPRIGHT = 6


class Book:
    """A workbook in the making. It can be saved only once.

    Rows are streamed to the file, because a million of openpyxl's cells would take 400 MB, and sorting or freeing them
    would freeze the window. A workbook that is known to be `small` keeps its cells in memory, which is quicker.
    """

    def __init__(self, small: bool = False) -> None:
        self._workbook = Workbook(write_only=not small)
        for first_sheet in self._workbook.worksheets:  # a workbook in memory starts with one
            self._workbook.remove(first_sheet)
        self._workbook.properties.creator = "VPP Desk"
        self._pens = Pens(self._workbook)
        self._sheets: list[Sheet] = []

    def sheet(self, title: Words) -> Sheet:
        """A new last sheet, under the nearest name that Excel allows."""
        worksheet = self._workbook.create_sheet(self._free_name(title))
        worksheet.sheet_view.showGridLines = False
        sheet = Sheet(worksheet, self._pens)
        self._sheets.append(sheet)
        return sheet

    def _free_name(self, title: Words) -> str:
        allowed = _NOT_IN_SHEET_NAME.sub(" ", clean_text(title))
        wanted = allowed[:_LONGEST_SHEET_NAME].strip(" '") or "Sheet"
        taken = {_RESERVED_SHEET_NAME, *(name.casefold() for name in self._workbook.sheetnames)}
        name = wanted
        number = 1
        while name.casefold() in taken:
            number += 1
            suffix = f" ({number})"
            name = wanted[: _LONGEST_SHEET_NAME - len(suffix)] + suffix
        return name

    def add_grid(self, grid: Grid) -> Sheet:
        """A sheet whose first row is the header, which is frozen, filtered and repeated in print.

        Rows beyond Excel's limit go on further sheets.
        """
        rows = grid.rows[: _MOST_ROWS - 1]
        further_rows = grid.rows[_MOST_ROWS - 1 :]
        sheet = self.sheet(grid.title)
        sheet.grid(replace(grid, rows=rows))
        last_letter = get_column_letter(len(grid.fields) or 1)
        sheet.worksheet.freeze_panes = "A2"
        sheet.worksheet.print_title_rows = "1:1"
        sheet.worksheet.auto_filter.ref = f"A1:{last_letter}{len(rows) + 1}"
        sheet.fit_to_a4(landscape=len(grid.fields) > _MOST_COLUMNS_UPRIGHT)
        if further_rows:
            self.add_grid(replace(grid, rows=further_rows))
        return sheet

    def head_pages(self, text: str) -> None:
        """Prints the text over every page after the first sheet, so that a loose page says whose it is."""
        one_line = " ".join(clean_text(text).split())
        escaped = one_line[:_LONGEST_PAGE_HEADER].replace("&", "&&")  # a single & starts a code
        for sheet in self._sheets[1:]:
            header = sheet.worksheet.oddHeader
            if header is not None:
                header.left.text = escaped
                sheet.worksheet.page_margins.header = HEADER_MARGIN_INCHES

    def save(self, path: Path) -> None:
        """Raises `Refused` if the file cannot be written, and leaves what was there unchanged."""
        with written_whole(path) as temporary:
            temporary.write_bytes(self._contents())

    def _contents(self) -> bytes:
        """Made in memory, since openpyxl leaves its own temporary files behind if it cannot write the workbook's."""
        if not self._sheets:
            self.sheet("")
        contents = BytesIO()
        try:
            with failures_as_os_errors():
                for sheet in self._sheets:
                    sheet.finish()
                self._workbook.save(contents)
        except BaseException:
            self._abandon()
            raise
        require_whole_sheets(contents)
        return contents.getvalue()

    def _abandon(self) -> None:
        """A streamed sheet that is left open would print an error of its own when it is collected."""
        if self._workbook.write_only:
            for worksheet in self._workbook.worksheets:
                with suppress(Exception):
                    worksheet.close()


def write_grids(path: Path, grids: Iterable[Grid]) -> None:
    """Writes a workbook with a sheet for each grid."""
    book = Book()
    for grid in grids:
        book.add_grid(grid)
    book.save(path)
