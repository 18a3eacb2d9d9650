"""Flowing text, tables and charts onto A4 pages of a PDF. It needs no widget, so it can run off the window's thread."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from PySide6.QtCore import QBuffer, QIODevice, QLineF, QMarginsF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPageSize, QPainter, QPdfWriter

from vpp_desk.core.grids import Grid
from vpp_desk.core.i18n import tr
from vpp_desk.ui.kit import theme

DPI = 96  # so that sizes are the screen's pixels
MARGIN = 56
_PAD = 5
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_WRAP = Qt.TextFlag.TextWordWrap


class Paper:
    def __init__(self, writer: QPdfWriter, painter: QPainter, font: QFont, footer: str) -> None:
        self.writer = writer
        self.painter = painter
        self.footer = footer
        self._font = QFont(font)
        self._font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)  # hinted widths scale unevenly
        self.width = writer.width() - 2 * MARGIN
        self.bottom = writer.height() - MARGIN
        self.y = float(MARGIN)
        self.page = 1

    def use_font(self, size: int, bold: bool = False, colour: str = theme.TEXT) -> QFontMetricsF:
        self._font.setPixelSize(size)
        self._font.setBold(bold)
        self.painter.setFont(self._font)
        self.painter.setPen(QColor(colour))
        return QFontMetricsF(self._font, self.writer)

    def sign_page(self) -> None:
        metrics = self.use_font(10, colour=theme.MUTED)
        box = QRectF(MARGIN, self.bottom + 14, self.width, 18)
        self.painter.drawText(box, _LEFT, metrics.elidedText(self.footer, Qt.TextElideMode.ElideRight, self.width - 70))
        self.painter.drawText(box, _RIGHT, tr("Page {number}", number=self.page))

    def keep(self, height: float) -> bool:
        """Starts a new page unless this much fits on the present one, and says whether it did."""
        if self.y + height <= self.bottom or self.y == MARGIN:
            return False
        self.sign_page()
        self.writer.newPage()
        self.y = MARGIN
        self.page += 1
        return True

    def take(self, height: float, after: float = 0) -> QRectF:
        self.keep(height)
        box = QRectF(MARGIN, self.y, self.width, height)
        self.y += height + after
        return box

    def text(self, text: str, size: int = 12, bold: bool = False, colour: str = theme.TEXT, after: float = 4) -> None:
        box = self.take(_height(self.use_font(size, bold), text, self.width), after)
        self.use_font(size, bold, colour)
        self.painter.drawText(box, _LEFT | _WRAP, text)

    def heading(self, text: str, keep_with: float = 80) -> None:
        self.y += 12
        self.keep(30 + keep_with)
        self.text(text, 14, bold=True, after=6)

    def table(self, grid: Grid, weights: Sequence[float]) -> None:
        """The header is repeated on each page."""
        widths = [self.width * weight / sum(weights) for weight in weights]
        header = [str(field.label) for field in grid.fields]
        aligns = [_LEFT if field.places is None else _RIGHT for field in grid.fields]
        for index, row in enumerate(grid.rows):
            cells = [field.show(value) or "—" for field, value in zip(grid.fields, row, strict=True)]
            needed = self._row_height(cells, widths) + (0 if index else self._row_height(header, widths))
            if self.keep(needed) or not index:
                self._row(header, widths, aligns, is_header=True)
            self._row(cells, widths, aligns)
        self.y += 8

    def _row_height(self, cells: Sequence[str], widths: Sequence[float]) -> float:
        metrics = self.use_font(11)
        return 7 + max(_height(metrics, cell, width - 2 * _PAD) for cell, width in zip(cells, widths, strict=True))

    def _row(
        self, cells: Sequence[str], widths: Sequence[float], aligns: Sequence[Qt.AlignmentFlag], is_header: bool = False
    ) -> None:
        box = self.take(self._row_height(cells, widths))
        if is_header:
            self.painter.fillRect(box, QColor(theme.HEADER))
        self.use_font(11, colour=theme.MUTED if is_header else theme.TEXT)
        x = box.left()
        for cell, width, align in zip(cells, widths, aligns, strict=True):
            self.painter.drawText(QRectF(x + _PAD, box.top(), width - 2 * _PAD, box.height()), align | _WRAP, cell)
            x += width
        self.painter.setPen(QColor(theme.BORDER))
        self.painter.drawLine(QLineF(box.bottomLeft(), box.bottomRight()))


def _height(metrics: QFontMetricsF, text: str, width: float) -> float:
    return metrics.boundingRect(QRectF(0, 0, width, 10_000), _WRAP, text).height()


@contextmanager
def paper(buffer: QBuffer, font: QFont, title: str, footer: str) -> Iterator[Paper]:
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF())
    writer.setResolution(DPI)
    writer.setTitle(title)
    writer.setCreator("VPP Desk")
    with QPainter(writer) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        pages = Paper(writer, painter, font, footer)
        yield pages
        pages.sign_page()
