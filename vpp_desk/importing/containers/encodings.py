"""Which encoding a text file is in."""

import codecs
from pathlib import Path

import numpy as np

from vpp_desk.core.findings import Refused, error
from vpp_desk.core.i18n import msg
from vpp_desk.importing import limits
from vpp_desk.importing.problems import not_a_table

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def encoding_of(path: Path, start: bytes) -> str:
    """The first encoding in which the whole file is valid. `start` is its first bytes."""
    furthest_line = 0
    for encoding in _candidates(start):
        bad_line = _first_bad_line(path, encoding)
        if bad_line is None:
            return encoding
        furthest_line = max(furthest_line, bad_line)
    cause = msg("The text is not valid UTF-8, GBK or UTF-16; save the file again as “CSV UTF-8”")
    raise Refused(error("encoding", cause, furthest_line))


def _candidates(start: bytes) -> list[str]:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if start.startswith(mark):
            return [encoding]
    if b"\0" not in start:
        return ["utf-8", "gb18030"]
    # UTF-16 has many zero bytes, nearly all on one side of its pairs. Anything else with zeros is not text.
    even_zeros = start[::2].count(0)
    odd_zeros = start[1::2].count(0)
    fewer, more = sorted((even_zeros, odd_zeros))
    if more < 4 * fewer or more < len(start) // 20:
        raise not_a_table()
    return ["utf-16-be" if even_zeros > odd_zeros else "utf-16-le"]


def _first_bad_line(path: Path, encoding: str) -> int | None:
    """The line at which decoding fails. A file with too many lines is refused on the way."""
    decoder = codecs.getincrementaldecoder(encoding)()
    lines = 1
    try:
        with path.open("rb") as file:
            while data := file.read(limits.MEGABYTE):
                decoder.decode(data)
                lines += int(np.count_nonzero(np.frombuffer(data, np.uint8) == ord("\n")))
                limits.check_rows(lines)
        decoder.decode(b"", final=True)
    except UnicodeDecodeError as bad:
        return lines + bad.object[: bad.start].count(b"\n")
    return None
