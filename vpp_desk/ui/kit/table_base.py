"""What read-only tables and entry grids share: their look, column widths, order and clipboard."""

import csv
import html
import io
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

from PySide6.QtCore import QMimeData, QModelIndex, QPersistentModelIndex, Qt, QTimer
from PySide6.QtGui import QColor, QGuiApplication, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableView

from vpp_desk.core.i18n import dictionary_order
from vpp_desk.ui import preferences
from vpp_desk.ui.kit import theme

Index = QModelIndex | QPersistentModelIndex
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_SAMPLE_ROWS = 30
_WIDEST = 340


def in_order(rows: Sequence[int], values: Sequence[Any], descending: bool) -> list[int]:
    """`rows` by their values: numbers, then words, and blanks last whichever the direction."""
    kinds = set(map(type, values)) - {type(None)}
    filled = [row for row in rows if values[row] is not None and values[row] != ""]
    keys: Sequence[Any] = values
    if kinds == {str}:
        keys = [value and dictionary_order(value) for value in values]
    elif len(kinds) > 1 or not kinds <= {int, Decimal, float}:
        numbers = (int, Decimal, Fraction, float)
        keys = [(0, float(value), "") if isinstance(value, numbers) else (1, 0.0, str(value)) for value in values]
    filled.sort(key=keys.__getitem__, reverse=descending)
    return filled + [row for row in rows if values[row] is None or values[row] == ""]


def copy_cells(rows: Sequence[Sequence[tuple[str, bool]]]) -> None:
    """Cells are (text, is a number). The HTML copy tells Excel to keep text as text: account numbers, and `=1+1`."""

    def plain(text: str, is_number: bool) -> str:
        return text.replace(",", "") if is_number else f"'{text}" if text.startswith(("=", "+", "-", "@")) else text

    def marked(text: str, is_number: bool) -> str:
        style = "" if is_number else " style='mso-number-format:\"\\@\"'"
        return f"<td{style}>{html.escape(text.replace(',', '') if is_number else text)}</td>"

    tabbed = io.StringIO()
    csv.writer(tabbed, dialect="excel-tab", lineterminator="\n").writerows(
        [plain(*cell) for cell in row] for row in rows
    )
    body = "".join(f"<tr>{''.join(marked(*cell) for cell in row)}</tr>" for row in rows)
    data = QMimeData()
    data.setText(tabbed.getvalue())
    data.setHtml(f'<meta charset="utf-8"><table>{body}</table>')
    QGuiApplication.clipboard().setMimeData(data)


def pasted_cells() -> list[list[str]]:
    return [row or [""] for row in csv.reader(io.StringIO(QGuiApplication.clipboard().text()), dialect="excel-tab")]


class BaseTable(QTableView):
    """Columns fit their content and share any spare width, until the user drags one; that is remembered by `name`."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setObjectName(name)
        self.empty_text = ""
        self.leading = 0  # if not all columns fit, so many fill the width exactly, the first giving way
        self._natural: list[int] = []
        self._dragged: dict[str, int] = preferences.recall(f"columns.{name}", {}) if name else {}
        self._fitting = False
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setDefaultSectionSize(theme.ROW_HEIGHT)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorClearable(True)
        header.sectionResized.connect(self._column_resized)
        self._saver = QTimer(self, singleShot=True, interval=400)
        self._saver.timeout.connect(lambda: preferences.remember(f"columns.{name}", self._dragged))

    def _title(self, column: int) -> str:
        return self.model().headerData(column, Qt.Orientation.Horizontal, Qt.ItemDataRole.DisplayRole) or ""

    def fit_columns(self, least: int = 48) -> None:
        model = self.model()
        width = self.fontMetrics().horizontalAdvance
        count = model.rowCount()
        rows = range(0, count, max(1, count // _SAMPLE_ROWS))
        self._natural = []
        for column in range(model.columnCount()):
            cells = [model.index(row, column) for row in rows]
            texts = {cell.data() or "" for cell in cells}
            icon = 22 if any(cell.data(Qt.ItemDataRole.DecorationRole) for cell in cells) else 0
            content = min(max(map(width, texts), default=0) + icon, _WIDEST)
            self._natural.append(
                max(least, content + 18, *(width(line) + 18 for line in self._title(column).split("\n")))
            )
        self._share_width()

    def _share_width(self) -> None:
        if len(self._natural) != self.model().columnCount():
            return
        widths = [self._dragged.get(self._title(column), natural) for column, natural in enumerate(self._natural)]
        shown = [column for column in range(len(widths)) if not self.isColumnHidden(column)]
        free = [column for column in shown if self._title(column) not in self._dragged]
        spare = self.viewport().width() - sum(widths[column] for column in shown)
        wordy = [column for column in free if widths[column] > 200]
        if spare < 0 and -spare <= sum(widths[column] - 160 for column in wordy):
            free = wordy  # eliding long text beats scrolling sideways
        elif spare < 0:
            free = []
            if self.leading and self._title(0) not in self._dragged:
                widths[0] = max(170, self.viewport().width() - sum(widths[1 : self.leading]))
        weights = {column: widths[column] - (160 if spare < 0 else 0) for column in free}
        self._fitting = True
        for column in shown:
            share = spare * weights[column] // sum(weights.values()) if column in weights else 0
            self.setColumnWidth(column, widths[column] + share)
        self._fitting = False

    def _column_resized(self, column: int, old: int, new: int) -> None:
        if not self._fitting and new and self.horizontalHeader().underMouse():
            self._dragged[self._title(column)] = new
            if self.objectName():
                self._saver.start()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._share_width()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self.empty_text and not self.model().rowCount():
            with QPainter(self.viewport()) as painter:
                painter.setPen(QColor(theme.MUTED))
                area = self.viewport().rect().adjusted(24, 0, -24, 0)
                painter.drawText(area, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, self.empty_text)

    def selected_block(self) -> tuple[list[int], list[int]]:
        """The rows and the columns that the selection touches, without listing every cell."""
        selection = self.selectionModel().selection()
        ranges = [selection.at(index) for index in range(selection.count())]
        rows = sorted({row for each in ranges for row in range(each.top(), each.bottom() + 1)})
        return rows, sorted({column for each in ranges for column in range(each.left(), each.right() + 1)})
