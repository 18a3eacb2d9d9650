"""CSV and other separated text. Regular stretches take the fast path, and the rest go through `csv`."""

import codecs
import csv
import io
import re
from collections import Counter, deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import TextIO

import numpy as np

from vpp_desk.core.findings import Refused, error
from vpp_desk.core.i18n import msg
from vpp_desk.core.progress import Progress, silent
from vpp_desk.importing import limits
from vpp_desk.importing.containers.regular_text import regular_block
from vpp_desk.importing.containers.sheets import HEAD_ROWS, Block, Sheet, Wanted, block_of

CHUNK_CHARACTERS = 1_500_000
_SEPARATORS = ("\t", ",", ";", "|", "，", "；")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def encoding_of(path: Path, start: bytes) -> str:
    """The first encoding in which the whole file is valid. Its lines are counted on the way."""
    marked = [encoding for mark, encoding in _MARKS if start.startswith(mark)][:1]
    if not marked and b"\0" in start:
        even = start[::2].count(0)
        odd = start[1::2].count(0)
        if max(even, odd) < 4 * min(even, odd) or max(even, odd) < len(start) // 20:
            raise Refused(error("not-a-table", msg("This is neither a workbook nor a text table, or it is damaged")))
        marked = ["utf-16-be" if even > odd else "utf-16-le"]
    reached = 0
    for encoding in marked or ("utf-8", "gb18030"):
        decoder = codecs.getincrementaldecoder(encoding)()
        lines = 1
        try:
            with path.open("rb") as file:
                while data := file.read(limits.MEGABYTE):
                    decoder.decode(data)
                    lines += int(np.count_nonzero(np.frombuffer(data, np.uint8) == ord("\n")))
                    limits.check_rows(lines)
            decoder.decode(b"", final=True)
            return encoding
        except UnicodeDecodeError as bad:
            reached = max(reached, lines + bad.object[: bad.start].count(b"\n"))
    cause = msg("The text is not valid UTF-8, GBK or UTF-16; save the file again as “CSV UTF-8”")
    raise Refused(error("encoding", cause, reached))


class TextSheet(Sheet):
    ragged = True

    def __init__(self, path: Path, encoding: str) -> None:
        self.path = path
        self.file = path.name
        self.encoding = encoding
        with self._open() as file:
            self.separator = _separator(file.read(200_000).splitlines()[:HEAD_ROWS])

    def _open(self) -> TextIO:
        return self.path.open(encoding=self.encoding)

    def _rows(self, lines: Iterable[str], strict: bool = False) -> Iterator[list[str]]:
        if self.separator == " ":
            lines = (line.strip() for line in lines)
        return csv.reader(lines, delimiter=self.separator, skipinitialspace=True, strict=strict)

    @cached_property
    def head(self) -> list[list[str]]:
        with self._open() as file:
            try:
                rows = list(islice(self._rows(file), HEAD_ROWS))
            except csv.Error:
                raise _unclosed_quote(None) from None
        limits.check_extent(len(rows), max(map(len, rows), default=0))
        return rows

    def blocks(self, wanted: Wanted, progress: Progress = silent) -> Iterator[Block]:
        size = self.path.stat().st_size
        passed = wanted.start
        with self._open() as file, ThreadPoolExecutor(2) as pool:
            deque(islice(self._rows(iter(file.readline, "")), wanted.start), 0)
            chunks = _chunks(file)
            ahead: deque[tuple[str, Future[Block | None]]] = deque()
            while True:
                ahead.extend(
                    (text, pool.submit(regular_block, text, self.separator, wanted))
                    for text in islice(chunks, 3 - len(ahead))
                )
                if not ahead:
                    return
                progress(min(file.buffer.tell(), size), size)
                text, future = ahead.popleft()
                if block := future.result():
                    block.rows += passed
                    passed += len(block.rows)
                else:
                    rows = self._careful_rows(text, passed)
                    block = block_of(rows, np.arange(len(rows)) + passed + 1, wanted, self.ragged)
                    passed += len(rows)
                yield block

    def _careful_rows(self, text: str, passed: int) -> list[list[str]]:
        rows: list[list[str]] = []
        text = text.replace("\x1a", "")  # the end-of-file mark of old Windows tools
        try:
            rows.extend(self._rows(io.StringIO(text), strict=True))
            return rows
        except csv.Error:
            failed_at = passed + len(rows) + 1
        try:
            rows = list(self._rows(io.StringIO(text)))
        except csv.Error:
            raise _unclosed_quote(failed_at) from None
        # Stray text after a closing quote is harmless, but a quote left open swallows the rows below it.
        if any("\n" in cell for row in rows[failed_at - passed - 1 :] for cell in row):
            raise _unclosed_quote(failed_at)
        return rows


def _chunks(file: TextIO) -> Iterator[str]:
    """Whole lines, not ending inside quotes."""
    while text := file.read(CHUNK_CHARACTERS):
        text += file.readline()
        for _ in range(100 if '"' in text else 0):
            if text.count('"') % 2 == 0:
                break
            text += file.readline()
        yield text if text.endswith("\n") else text + "\n"


def _separator(lines: list[str]) -> str:
    """The one that cuts the most lines into the same number of cells."""
    if lines and (declared := re.fullmatch(r'"?sep=(.)"?', lines[0])) and declared[1] != '"':
        return declared[1]
    bare = [re.sub(r'"[^"]*"', "", line).strip(" ") for line in lines if line.strip()]

    def regularity(separator: str) -> float:
        counts = Counter(line.count(separator) for line in bare)
        return max((rows * rows * cuts**0.5 for cuts, rows in counts.items()), default=0)

    best = max(_SEPARATORS, key=regularity)
    spaced = sum(" " in line for line in bare) > 2 * sum(best in line for line in bare)
    return " " if spaced else best


def _unclosed_quote(row: int | None) -> Refused:
    return Refused(error("unclosed-quote", msg("A quotation mark is not closed, or a cell is far too long"), row))
