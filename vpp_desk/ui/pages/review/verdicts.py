"""Each interval's verdict in words, wrapped so that it is read in full beside its figures."""

from collections.abc import Sequence

from PySide6.QtCore import QRect, Qt
from PySide6.QtWidgets import QHeaderView

from vpp_desk.analysis.review.event_day import is_at_fault
from vpp_desk.analysis.review.grids import interval_grid, narrowed
from vpp_desk.core.charts import DayChart
from vpp_desk.core.grids import Grid
from vpp_desk.markets.interface.settlement import Interval
from vpp_desk.ui.kit import theme
from vpp_desk.ui.pages.review.plain_text import PlainText
from vpp_desk.ui.session import Session
from vpp_desk.ui.views.grid_view import GridView, column_tone

_VERDICT_COLUMN = 1  # the column
_ICON_AND_PADDING = 46


def _tone(interval: Interval) -> str | None:
    if interval.valid is False:
        return "bad"
    if interval.lost_fen > 0:
        return "warning"
    return "good" if interval.valid else None


class VerdictsView(GridView):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "review.verdicts", bar=False)
        self.intervals: Sequence[Interval] = ()
        self.table.setWordWrap(True)
        self.table.setItemDelegateForColumn(_VERDICT_COLUMN, PlainText(self))
        self.table.horizontalHeader().sectionResized.connect(
            lambda column, *_: self._wrap() if column == _VERDICT_COLUMN else None
        )
        self.model.modelReset.connect(self._wrap)

    def show_intervals(self, intervals: Sequence[Interval], chart: DayChart) -> None:
        """Lists the intervals, and scrolls to the first fault, or else to the start of the event."""
        self.intervals = intervals
        grid = narrowed(interval_grid(intervals, chart))
        self.set_grid(grid, tone=column_tone(_VERDICT_COLUMN, lambda row: _tone(intervals[row])))
        self.table.horizontalHeader().setSectionResizeMode(_VERDICT_COLUMN, QHeaderView.ResizeMode.Stretch)
        shown = [intervals[index] for index in self.model.shown]
        faults = [row for row, each in enumerate(shown) if is_at_fault(each)]
        called = [row for row, each in enumerate(shown) if each.first_slot in chart.event_slots]
        top = min(faults or called, default=0)
        self.table.scrollTo(self.model.index(top, 0), self.table.ScrollHint.PositionAtTop)

    def clear(self) -> None:
        self.intervals = ()
        self.set_grid(Grid("", (), ()))

    def _wrap(self) -> None:
        room = QRect(0, 0, max(self.table.columnWidth(_VERDICT_COLUMN) - _ICON_AND_PADDING, 60), 0)
        for row in range(self.model.rowCount()):
            box = self.table.fontMetrics().boundingRect(
                room, Qt.TextFlag.TextWordWrap, self.model.text(row, _VERDICT_COLUMN)
            )
            self.table.setRowHeight(row, max(theme.ROW_HEIGHT, box.height() + 6))

    def index_at(self, slot: int) -> int | None:
        return next((i for i, each in enumerate(self.intervals) if 0 <= slot - each.first_slot < each.slots), None)
