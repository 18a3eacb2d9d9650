"""What calamine does not tell of an xlsx sheet: telling number formats, errors, and uncalculated formulas.

It would give 80% as 0.8, and the other two as blanks.
"""

import re
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree

from vpp_desk.importing import limits
from vpp_desk.importing.containers.number_formats import CellTexts, as_shown, telling_format

UNCALCULATED = "=?"
_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%"}
_CELL = re.compile(rb"<(?:\w+:)?c\s([^>]*[^>/])>(.*?)</(?:\w+:)?c>", re.S)
_ATTRIBUTE = re.compile(rb"""(\w+)=["']([^"']*)""")
_VALUE = re.compile(rb"<(?:\w+:)?v>([^<]+)<")
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_REFERENCE = re.compile(rb"([A-Z]{1,3})(\d+)")


class XlsxMarks:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._parts = self._sheet_parts()
        self._formats = self._telling_formats()

    def _elements(self, part: str, tag: str) -> list[ElementTree.Element]:
        if part not in self._archive.namelist():
            return []
        return ElementTree.fromstring(self._archive.read(part)).findall(f".//{{*}}{tag}")

    def _sheet_parts(self) -> dict[str, str]:
        links = self._elements("xl/_rels/workbook.xml.rels", "Relationship")
        targets = {link.get("Id"): link.get("Target", "").removeprefix("/").removeprefix("xl/") for link in links}
        return {
            sheet.get("name", ""): f"xl/{targets[link]}"
            for sheet in self._elements("xl/workbook.xml", "sheet")
            for name, link in sheet.items()
            if name.endswith("}id")
        }

    def _telling_formats(self) -> dict[bytes, str]:
        codes = {f.get("numFmtId", ""): f.get("formatCode", "") for f in self._elements("xl/styles.xml", "numFmt")}
        codes = _BUILT_IN_FORMATS | codes
        styles = self._elements("xl/styles.xml", "cellXfs/{*}xf")
        formats = (telling_format(codes.get(style.get("numFmtId", ""), "")) for style in styles)
        return {b"%d" % number: shown for number, shown in enumerate(formats) if shown}

    def _stretches(self, sheet: str) -> Iterator[bytes]:
        """The sheet's XML, cut between rows."""
        rest = b""
        with self._archive.open(self._parts[sheet]) as part:
            while data := part.read(4 * limits.MEGABYTE):
                whole, end, rest = (rest + data).rpartition(b"row>")
                yield whole + end

    def check_extent(self, sheet: str) -> None:
        """Refuses a sheet with a stray cell so far out that calamine would ask for more memory than there is."""
        rows, columns = self._stated_extent(sheet)
        small = self._archive.getinfo(self._parts[sheet]).file_size < limits.MEGABYTE
        if small or rows * columns > limits.CELLS:  # what is stated counts cells that are merely formatted
            limits.check_extent(*self._filled_extent(sheet))

    def _stated_extent(self, sheet: str) -> tuple[int, int]:
        with self._archive.open(self._parts[sheet]) as part:
            stated = re.search(rb'dimension ref="(?:\w+:)?(\w+)"', part.read(4096))
        last_row, last_column = _position(stated[1]) if stated else (0, 0)
        return last_row + 1, last_column + 1

    def _filled_extent(self, sheet: str) -> tuple[int, int]:
        last_row = 0
        last_column = 0
        for data in self._stretches(sheet):
            for cell in _CELL.finditer(data):
                attributes = dict(_ATTRIBUTE.findall(cell[1]))
                row, column = _position(attributes.get(b"r", b""))
                last_row = max(last_row, row)
                last_column = max(last_column, column)
        return last_row + 1, last_column + 1

    def texts(self, sheet: str) -> CellTexts:
        """What the user sees, for the cells where that is not what calamine gives."""
        found: CellTexts = {}
        signs = [b't="e"', b"<f", b":f>", *(b's="%b"' % style for style in self._formats)]
        for data in self._stretches(sheet):
            if not any(sign in data for sign in signs):
                continue
            for cell in _CELL.finditer(data):
                if any(sign in cell[0] for sign in signs):
                    attributes = dict(_ATTRIBUTE.findall(cell[1]))
                    if b"r" in attributes and (text := self._text(attributes, cell[2])):
                        found[_position(attributes[b"r"])] = text
        return found

    def _text(self, attributes: dict[bytes, bytes], content: bytes) -> str | None:
        value = _VALUE.search(content)
        kind = attributes.get(b"t", b"n")
        if not value:
            return UNCALCULATED if _FORMULA.search(content) and kind not in (b"str", b"inlineStr") else None
        if kind == b"e":
            return value[1].decode()
        shown = self._formats.get(attributes.get(b"s", b""))
        if kind != b"n" or not shown:
            return None
        return as_shown(float(value[1]), shown)


def _position(reference: bytes) -> tuple[int, int]:
    """The row and column, both from 0, of a reference such as B7."""
    found = _REFERENCE.fullmatch(reference)
    if not found:
        return 0, 0
    column = 0
    for letter in found[1]:
        column = column * 26 + letter - ord("A") + 1
    return int(found[2]) - 1, column - 1
