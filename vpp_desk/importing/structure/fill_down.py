"""Blank cells that mean "as above", as when merged cells are saved as text."""

import numpy as np

from vpp_desk.importing.containers.sheets import Coded


class FillDown:
    """Fills one column, block after block."""

    def __init__(self) -> None:
        self._above = ""  # the last text of the block before

    def fill(self, column: Coded) -> Coded:
        """The column with each blank replaced by the nearest text above it."""
        if not len(column.codes):
            return column
        blank = np.array([not text.strip() for text in column.texts], bool)[column.codes]
        source_row = np.maximum.accumulate(np.where(blank, -1, np.arange(len(blank))))
        texts = [*column.texts, self._above]
        codes = np.where(source_row < 0, len(texts) - 1, column.codes[source_row])
        self._above = texts[codes[-1]]
        return Coded(codes, texts)
