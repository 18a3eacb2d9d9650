"""A legend that wraps below its chart, so that it never hides a curve."""

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QWidget

from vpp_desk.ui.charts.looks import Legend
from vpp_desk.ui.kit import theme

_KEY = 22
_GAP = 14
_ROW = 18


def _boxes(legend: Legend, metrics: QFontMetricsF, width: float) -> list[QRectF]:
    boxes = []
    x = 0.0
    y = 0.0
    for label, _ in legend:
        needed = _KEY + 5 + metrics.horizontalAdvance(label)
        if x and x + needed > width:
            x = 0
            y = y + _ROW
        boxes.append(QRectF(x, y, needed + _GAP, _ROW))
        x += needed + _GAP
    return boxes


def legend_height(legend: Legend, metrics: QFontMetricsF, width: float) -> int:
    return int(max((box.bottom() for box in _boxes(legend, metrics, width)), default=0))


def paint_legend(painter: QPainter, legend: Legend, area: QRectF) -> None:
    painter.save()
    painter.translate(area.topLeft())
    for (label, look), box in zip(legend, _boxes(legend, QFontMetricsF(painter.font()), area.width()), strict=True):
        look.paint_key(painter, QRectF(box.left(), box.top(), _KEY, _ROW))
        painter.setPen(QColor(theme.TEXT))
        painter.drawText(box.adjusted(_KEY + 5, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, label)
    painter.restore()


class LegendBar(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.keys: Legend = []
        font = self.font()
        font.setPixelSize(12)
        self.setFont(font)

    def show_legend(self, keys: Legend) -> None:
        self.keys = keys
        self._fit()
        self.update()

    def _fit(self) -> None:
        self.setFixedHeight(legend_height(self.keys, QFontMetricsF(self.font()), self.width()))

    def sizeHint(self) -> QSize:
        return QSize(200, self.height())

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            paint_legend(painter, self.keys, QRectF(self.rect()))
