"""CSV and other separated text. Regular stretches take the fast path, and the rest go through `csv`."""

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
_CHUNKS_AHEAD = 3
_MOST_LINES_IN_A_CELL = 100
_SEPARATORS = ("\t", ",", ";", "|", "，", "；")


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
            self._skip_rows(file, wanted.start)
            chunks = _chunks(file)
            ahead: deque[tuple[str, Future[Block | None]]] = deque()
            while True:
                for chunk in islice(chunks, _CHUNKS_AHEAD - len(ahead)):
                    ahead.append((chunk, pool.submit(regular_block, chunk, self.separator, wanted)))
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

    def _skip_rows(self, file: TextIO, count: int) -> None:
        for _ in islice(self._rows(iter(file.readline, "")), count):
            pass

    def _careful_rows(self, text: str, passed: int) -> list[list[str]]:
        """The rows of a chunk that the fast path cannot take. `passed` rows of the file come before it."""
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
    """The file in chunks of whole lines, none of which ends inside quotes."""
    while text := file.read(CHUNK_CHARACTERS):
        text += file.readline()
        for _ in range(_MOST_LINES_IN_A_CELL):
            if '"' not in text or text.count('"') % 2 == 0:
                break
            text += file.readline()
        yield text if text.endswith("\n") else text + "\n"


def _separator(lines: list[str]) -> str:
    """The separator that cuts the most lines into the same number of cells."""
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
