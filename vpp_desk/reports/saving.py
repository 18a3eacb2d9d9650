"""Saves an openpyxl workbook with its rows written directly: openpyxl's own element for each cell is most of its time.

Everything but the rows is still openpyxl's, as are the rows of a sheet with comments or links. A test compares the two.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from io import BytesIO
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl import Workbook
from openpyxl.drawing.spreadsheet_drawing import SpreadsheetDrawing
from openpyxl.utils import get_column_letter
from openpyxl.utils.datetime import to_excel
from openpyxl.worksheet._writer import WorksheetWriter
from openpyxl.worksheet.worksheet import Worksheet
from openpyxl.writer.excel import ExcelWriter

_PLACEHOLDER = "rowsGoHere"

Ready = Mapping[int, bytes]
"""Runs of a sheet's rows that have no cell objects, as XML, by the number of each run's first row."""


def _escaped(text: str) -> str:
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def _content(kind: str, value: Any) -> str:
    """A cell's element from the end of its attributes."""
    if value is None or value == "":
        return "/>"
    if kind == "s":
        return f' t="inlineStr"><is><t xml:space="preserve">{_escaped(value)}</t></is></c>'
    if kind == "f":
        return f"><f>{_escaped(value[1:])}</f></c>"
    number = to_excel(value) if kind == "d" else value
    return f"><v>{number:.16g}</v></c>"


def _is_plain(cell: Any) -> bool:
    return cell.data_type in "nsfd" and cell._comment is None and cell.hyperlink is None


def ready_rows(first_row: int, columns: Sequence[Iterable[tuple[Any, str, str]]], styles: Mapping[str, int]) -> bytes:
    """From each cell's value, type and number format. `styles` gives the style's id for each format."""
    letters = [get_column_letter(number + 1) for number in range(len(columns))]
    parts = []
    for row, cells in enumerate(zip(*columns, strict=True), first_row):
        parts.append(f'<row r="{row}">')
        for letter, (value, kind, number_format) in zip(letters, cells, strict=True):
            parts.append(f'<c r="{letter}{row}" s="{styles[number_format]}"{_content(kind, value)}')
        parts.append("</row>")
    return "".join(parts).encode()


def _rows_xml(writer: Any, ready: Ready) -> Iterator[bytes]:
    parts = ["<sheetData>"]
    style_ids = {}
    waiting = sorted(ready, reverse=True)
    letters = ["", *map(get_column_letter, range(1, writer.ws.max_column + 1))]
    for row, cells in writer.rows():
        while waiting and waiting[-1] < row:
            yield "".join(parts).encode()
            yield ready[waiting.pop()]
            parts = []
        attributes = "".join(f' {name}="{value}"' for name, value in writer.ws.row_dimensions.get(row, ()))
        parts.append(f'<row r="{row}"{attributes}>')
        for cell in cells:
            style = cell._style.tobytes() if cell._style else b""
            if style not in style_ids:
                style_ids[style] = cell.style_id
            content = _content(cell.data_type, cell._value)
            parts.append(f'<c r="{letters[cell.column]}{row}" s="{style_ids[style]}"{content}')
        parts.append("</row>")
    yield "".join([*parts, "</sheetData>"]).encode()


class _Writer(ExcelWriter):
    _archive: ZipFile

    def __init__(self, workbook: Workbook, archive: ZipFile, ready: Mapping[Worksheet, Ready]) -> None:
        super().__init__(workbook, archive)
        self._ready = ready

    def write_worksheet(self, ws: Any) -> None:
        ready = self._ready.get(ws, {})
        if not all(map(_is_plain, ws._cells.values())):
            if ready:
                raise ValueError("A long table cannot share its sheet with comments or links")
            super().write_worksheet(ws)
            return
        ws._drawing = SpreadsheetDrawing()
        ws._drawing.charts, ws._drawing.images = ws._charts, ws._images
        writer: Any = WorksheetWriter(ws, BytesIO())
        writer.write_top()
        writer.xf.send(Element(_PLACEHOLDER))
        writer.write_tail()
        head, _, tail = writer.read().partition(f"<{_PLACEHOLDER}".encode())
        ws._rels = writer._rels
        with self._archive.open(ws.path[1:], "w") as part:
            part.writelines([head, *_rows_xml(writer, ready), tail.partition(b">")[2]])
        self.manifest.append(ws)


def save_quickly(workbook: Workbook, ready: Mapping[Worksheet, Ready], path: Path) -> None:
    with ZipFile(path, "w", ZIP_DEFLATED, compresslevel=3) as archive:
        _Writer(workbook, archive, ready).write_data()
