"""The record of rows that say the same thing twice, or contradict each other."""

from typing import NamedTuple

from vpp_desk.core.i18n import msg
from vpp_desk.importing.containers.sheets import Sheet
from vpp_desk.importing.problems import Problems


class RowPlace(NamedTuple):
    sheet: Sheet
    row: int


class Overlaps:
    def __init__(self, problems: Problems) -> None:
        self._problems = problems
        self._repeats = 0

    def repeat(self) -> None:
        self._repeats += 1

    def conflict(self, what: str, place: RowPlace, first: RowPlace) -> None:
        """Reports that the row at `place` gives other values for `what` than the row at `first`."""
        located = Problems(place.sheet.file, place.sheet.name)
        elsewhere = "" if first.sheet is place.sheet else first.sheet.title
        located.conflict(what, place.row, first.row, elsewhere)
        self._problems.extend(located.findings)

    def report_repeats(self) -> None:
        if self._repeats:
            self._problems.note("repeats", msg("{count} repeated rows were counted once", count=self._repeats))
