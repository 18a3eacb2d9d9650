"""Keeps a PDF's Chinese text searchable.

Where a font draws a character and its radical with one glyph, Qt names the radical in the text layer: the page looks
right, but a search for 用户 finds nothing.
"""

import re

from PySide6.QtGui import QFont, QFontDatabase, QRawFont

_RADICALS = range(0x2E80, 0x2FE0)
_CHARACTERS = range(0x4E00, 0xA000)
_CHARACTER_MAP = re.compile(rb"beginbfrange\n.*?endbfrange", re.DOTALL)
_ARRAY = re.compile(rb"\[[^\]]*\]")
_CODE = re.compile(rb"<([0-9A-F]{4})>")


def _characters_of_radicals(font: QFont) -> dict[int, int]:
    raw = QRawFont.fromFont(font, QFontDatabase.WritingSystem.SimplifiedChinese)

    def glyphs(codes: range) -> list[int]:
        return raw.glyphIndexesForString("".join(map(chr, codes)))

    characters = dict(zip(glyphs(_CHARACTERS), _CHARACTERS, strict=False))
    pairs = zip(_RADICALS, glyphs(_RADICALS), strict=False)
    return {radical: characters[glyph] for radical, glyph in pairs if glyph and glyph in characters}


def searchable(pdf: bytes, font: QFont) -> bytes:
    """Codes are replaced by codes of the same length, so every offset in the file stays true."""
    proper = {b"%04X" % radical: b"<%04X>" % character for radical, character in _characters_of_radicals(font).items()}

    def mend(array: re.Match[bytes]) -> bytes:
        return _CODE.sub(lambda code: proper.get(code[1], code[0]), array[0])

    return _CHARACTER_MAP.sub(lambda block: _ARRAY.sub(mend, block[0]), pdf)
