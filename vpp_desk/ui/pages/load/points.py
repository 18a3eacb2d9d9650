"""A day's 96 points, to be typed over or pasted."""

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal

import numpy as np

from vpp_desk.core.clock import SLOTS, slot_span
from vpp_desk.core.columns import Column
from vpp_desk.core.curves import LOAD_PLACES, MISSING
from vpp_desk.core.findings import Finding, Severity
from vpp_desk.core.i18n import tr
from vpp_desk.core.money import plain, unscaled
from vpp_desk.services.load.curves import POINT
from vpp_desk.ui.kit.entry_grid import EntryGrid
from vpp_desk.ui.kit.table_base import pasted_cells

Draft = Mapping[int, Decimal | None]
"""New values by slot; None makes a point missing."""
_SPAN = Column("span", "时段", "Interval")
_VALUE = 1  # the column
_DAY_MINUTES = 24 * 60


def values_of(points: np.ndarray) -> list[Decimal | None]:
    return [None if point == MISSING else unscaled(point, LOAD_PLACES) for point in points.tolist()]


def _in_order_of_day(labels: Sequence[str]) -> bool:
    """Each label names its quarter hour's start, or each its end."""
    times = [re.search(r"(\d{1,2})[:：](\d\d)", each) for each in labels]
    minutes = [(60 * int(time[1]) + int(time[2])) % _DAY_MINUTES if time else None for time in times]
    return any(minutes == [15 * (slot + shift) % _DAY_MINUTES for slot in range(SLOTS)] for shift in (0, 1))


def whole_day(cells: Sequence[Sequence[str]]) -> list[str] | None:
    """One row, one column, a column beside its times, or 24 hours of four. Anything else would be a guess."""
    shape = (len(cells), *{len(line) for line in cells})
    if shape == (SLOTS, 2):
        return [line[1] for line in cells] if _in_order_of_day([line[0] for line in cells]) else None
    return [text for line in cells for text in line] if shape in ((1, SLOTS), (SLOTS, 1), (24, 4)) else None


class PointsGrid(EntryGrid):
    def __init__(self) -> None:
        super().__init__("load.points", (_SPAN, POINT), editable={POINT.id}, open_ended=False)
        self._stored: Sequence[Decimal | None] = ()
        self._is_whole = False
        self.table.verticalHeader().hide()
        self.table.setSortingEnabled(False)  # a paste must land in order of time

    def show_day(self, stored: np.ndarray | None, draft: Draft) -> None:
        self._stored = () if stored is None else values_of(stored)
        self._is_whole = len(draft) == SLOTS
        self.set_rows({"span": slot_span(slot, 1), "kw": draft.get(slot, kw)} for slot, kw in enumerate(self._stored))
        self._mark()

    def draft(self) -> Draft:
        """What differs from the stored day; all of it once a whole day has been pasted."""
        typed = {slot: row["kw"] for slot, row in enumerate(self.rows())}
        unread = {(problem.row or 0) - 1 for problem in self.problems()}
        changed = {slot: kw for slot, kw in typed.items() if kw != self._stored[slot] and slot not in unread}
        return typed if changed and self._is_whole and not unread else changed

    def _edited(self) -> None:
        self._mark()
        super()._edited()

    def _mark(self) -> None:
        notes = [
            Finding(
                "changed",
                Severity.NOTE,
                tr("Was {value}", value="—" if old is None else plain(old)),
                row=slot + 1,
                column="kw",
            )
            for slot, kw in self.draft().items()
            if (old := self._stored[slot]) != kw
        ]
        self.show_findings([*self.problems(), *notes])

    def _report(self) -> None:
        """Changes are counted; only mistakes are listed."""
        super()._report()
        marks = self.model.marks.values()
        if marks and all(mark.severity is Severity.NOTE for mark in marks):
            self.banner.say(tr("Points changed and not saved: {count}", count=len(marks)))

    def go_to(self, slot: int) -> None:
        self.table.setCurrentIndex(index := self.model.index(slot, _VALUE))
        self.table.scrollTo(index, self.table.ScrollHint.PositionAtCenter)

    def paste(self) -> None:
        cells = pasted_cells()
        rows = self.table.selected_block()[0]
        if len(cells) > SLOTS - min(rows, default=0) or any(len(line) > 1 for line in cells) or len(cells) == SLOTS:
            self.paste_day()
        elif len(cells) == 1:
            self.fill(cells[0][0])
        else:
            self.model.enter((min(rows, default=0) + index, _VALUE, line[0]) for index, line in enumerate(cells))

    def paste_day(self) -> None:
        cells = pasted_cells()
        if (texts := whole_day(cells)) is None:
            shape = {"rows": len(cells), "columns": max(map(len, cells), default=0)}
            self.banner.say(
                tr(
                    "A whole day is 96 values in order of time, in one row or one column, but {rows} × "
                    "{columns} cells were copied. Nothing was pasted.",
                    **shape,
                ),
                "bad",
            )
            return
        self._is_whole = True
        self.model.enter((slot, _VALUE, text) for slot, text in enumerate(texts))
