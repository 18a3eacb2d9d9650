"""What calamine does not tell of an xlsx sheet: formats that change a number's meaning, errors, and formulas
that were never calculated. It would give 80% as 0.8, and the last two as blanks."""

import re
import zipfile
from collections.abc import Iterator
from decimal import Decimal
from typing import Any
from xml.etree import ElementTree

from vpp_desk.importing import limits

UNCALCULATED = "=?"
BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%"}
_PERCENT = "%"
_CELL = re.compile(rb"<(?:\w+:)?c\s([^>]*[^>/])>(.*?)</(?:\w+:)?c>", re.S)
_ATTRIBUTE = re.compile(rb"""(\w+)=["']([^"']*)""")
_VALUE = re.compile(rb"<(?:\w+:)?v>([^<]+)<")
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_REFERENCE = re.compile(rb"([A-Z]{1,3})(\d+)")


def telling(code: str) -> str:
    """Of a number format: "%" for a percentage, the zeros that pad an account number, or "" for any other."""
    code = re.sub(r'"[^"]*"|[\\_].', "", code).split(";")[0]
    return _PERCENT if _PERCENT in code else code if re.fullmatch("0{6,}", code) else ""


def as_shown(value: float, shown: str) -> str:
    number = f"{value:.15G}"
    return f"{Decimal(number).scaleb(2):f}%" if shown == _PERCENT else number.zfill(len(shown))


class Marks:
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
        codes = BUILT_IN_FORMATS | codes
        styles = self._elements("xl/styles.xml", "cellXfs/{*}xf")
        formats = (telling(codes.get(style.get("numFmtId", ""), "")) for style in styles)
        return {b"%d" % number: shown for number, shown in enumerate(formats) if shown}

    def _stretches(self, sheet: str) -> Iterator[bytes]:
        """The sheet's XML, cut between rows."""
        rest = b""
        with self._archive.open(self._parts[sheet]) as part:
            while data := part.read(4 * limits.MEGABYTE):
                whole, end, rest = (rest + data).rpartition(b"row>")
                yield whole + end

    def check_extent(self, sheet: str) -> None:
        """One stray cell in a far corner would have calamine ask for more memory than there is."""
        with self._archive.open(self._parts[sheet]) as part:
            stated = re.search(rb'dimension ref="(?:\w+:)?(\w+)"', part.read(4096))
        row, column = _position(stated[1]) if stated else (0, 0)
        small = self._archive.getinfo(self._parts[sheet]).file_size < limits.MEGABYTE
        if small or (row + 1) * (column + 1) > limits.CELLS:  # what is stated counts cells that are merely formatted
            cells = (dict(_ATTRIBUTE.findall(c[1])) for data in self._stretches(sheet) for c in _CELL.finditer(data))
            row = column = 0
            for at in (_position(cell.get(b"r", b"")) for cell in cells):
                row = max(row, at[0])
                column = max(column, at[1])
            limits.check_extent(row + 1, column + 1)

    def texts(self, sheet: str) -> dict[tuple[int, int], Any]:
        """What the user sees, for the cells where that is not what calamine gives."""
        found: dict[tuple[int, int], Any] = {}
        signs = [b't="e"', b"<f", b":f>", *(b's="%b"' % style for style in self._formats)]
        for data in self._stretches(sheet):
            for cell in _CELL.finditer(data) if any(sign in data for sign in signs) else ():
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
    found = _REFERENCE.fullmatch(reference)
    column = 0
    if not found:
        return 0, 0
    for letter in found[1]:
        column = column * 26 + letter - ord("A") + 1
    return int(found[2]) - 1, column - 1
