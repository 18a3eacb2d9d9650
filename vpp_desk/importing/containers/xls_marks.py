"""What calamine does not tell of an xls workbook: which cells are shown as percentages, and which are errors."""

from collections.abc import Iterator, Sequence
from struct import unpack_from

from vpp_desk.importing.containers.xlsx_marks import BUILT_IN_FORMATS, telling

_FORMULA = 6
_END = 10
_SHEET = 0x85
_RUN = 0xBD
_STYLE = 0xE0
_NUMBER = 0x203
_ERROR = 0x205
_SHORT = 0x27E
_FORMAT = 0x41E
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
_SMALL_STREAM = 4096
_SMALL_SECTOR = 64
_ENTRY = 128
Cells = dict[tuple[int, int], str]


def xls_marks(data: bytes) -> list[tuple[Cells, Cells]]:
    """For each sheet: the telling number formats, and the errors, by row and column."""
    stream = _workbook_stream(data)
    codes = dict(BUILT_IN_FORMATS)
    styles: list[str] = []
    starts: list[int] = []
    for kind, body in _records(stream, 0):
        if kind == _FORMAT:
            codes[str(unpack_from("<H", body)[0])] = body[5:].decode(
                "utf-16-le" if body[4] & 1 else "latin-1", "replace"
            )
        elif kind == _STYLE:
            styles.append(str(unpack_from("<H", body, 2)[0]))
        elif kind == _SHEET:
            starts.append(unpack_from("<I", body)[0])
    formats = {style: shown for style, code in enumerate(styles) if (shown := telling(codes.get(code, "")))}
    return [_sheet_marks(stream, start, formats) for start in starts]


def _sheet_marks(stream: bytes, start: int, formats: dict[int, str]) -> tuple[Cells, Cells]:
    shown: Cells = {}
    errors: Cells = {}
    for kind, body in _records(stream, start):
        if kind not in (_FORMULA, _RUN, _NUMBER, _ERROR, _SHORT):
            continue
        row, column = unpack_from("<HH", body)
        if kind == _ERROR and body[7]:
            errors[row, column] = _ERRORS.get(body[6], "#VALUE!")
        elif kind == _FORMULA and body[12:14] == b"\xff\xff" and body[6] == 2:
            errors[row, column] = _ERRORS.get(body[8], "#VALUE!")
        elif formats:
            for offset in range(len(body) // 6 - 1 if kind == _RUN else 1):
                if (style := unpack_from("<H", body, 4 + 6 * offset)[0]) in formats:
                    shown[row, column + offset] = formats[style]
    return shown, errors


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """Up to the end of the part that starts here; a chart inside a sheet comes after its cells."""
    while (header := unpack_from("<HH", stream, at))[0] != _END:
        yield header[0], stream[at + 4 : at + 4 + header[1]]
        at += 4 + header[1]


def _workbook_stream(data: bytes) -> bytes:
    """A compound file keeps each stream as a chain of sectors, and small ones inside a stream of their own."""
    size = 1 << unpack_from("<H", data, 30)[0]
    body, table_count, directory = data[size:], *unpack_from("<II", data, 44)
    small_table, _, further, further_count = unpack_from("<IIII", data, 60)
    listed = list(_integers(data[76:512]))
    for _ in range(min(further_count, len(data) // size)):
        *more, further = _integers(body[further * size : (further + 1) * size])
        listed += more
    table = _integers(b"".join(body[at * size : (at + 1) * size] for at in listed[:table_count]))
    entries = _chain(body, size, table, directory)
    entry = next(
        at for at in range(0, len(entries), _ENTRY) if entries[at : at + 18].lower() == "workbook\0".encode("utf-16-le")
    )
    first, length = unpack_from("<II", entries, entry + 116)
    if length >= _SMALL_STREAM:
        return _chain(body, size, table, first)
    small = _chain(body, size, table, unpack_from("<I", entries, 116)[0])
    return _chain(small, _SMALL_SECTOR, _integers(_chain(body, size, table, small_table)), first)


def _integers(data: bytes) -> Sequence[int]:
    return unpack_from(f"<{len(data) // 4}I", data)


def _chain(body: bytes, size: int, table: Sequence[int], at: int) -> bytes:
    sectors: dict[int, bytes] = {}
    while at < len(table):
        if at in sectors:
            raise ValueError("the chain of sectors loops")
        sectors[at] = body[at * size : (at + 1) * size]
        at = table[at]
    return b"".join(sectors.values())
