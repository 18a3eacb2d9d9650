"""Charts drawn straight with a painter, for paper: sharp at any size, and free of widgets."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen

from vpp_desk.core.charts import DayChart, Role
from vpp_desk.core.clock import SLOTS, slot_time
from vpp_desk.ui.charts.looks import BAND, DELIVERED, EVENT, FITTED, WRONG_WAY, Look, looks_of, value_range
from vpp_desk.ui.kit import theme

_CENTRE = Qt.AlignmentFlag.AlignCenter


@dataclass(frozen=True)
class _Axes:
    frame: QRectF
    columns: int
    low: float
    high: float

    def at(self, x: float, y: float) -> QPointF:
        across = x / self.columns
        up = (y - self.low) / (self.high - self.low)
        return QPointF(self.frame.left() + across * self.frame.width(), self.frame.bottom() - up * self.frame.height())

    def box(self, left: float, right: float, low: float, high: float) -> QRectF:
        return QRectF(self.at(left, high), self.at(right, low))

    def label(self, painter: QPainter, x: float, text: str) -> None:
        painter.setPen(QColor(theme.MUTED))
        painter.drawText(QRectF(self.at(x, 0).x() - 40, self.frame.bottom() + 2, 80, 16), _CENTRE, text)


def _axes(painter: QPainter, area: QRectF, columns: int, low: float, high: float, unit: str) -> _Axes:
    axes = _Axes(area.adjusted(52, 22, -16, -20), columns, low, high)
    power = 10.0 ** math.floor(math.log10((high - low) / 5))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor * 6 >= high - low)
    places = max(0, -math.floor(math.log10(step)))
    right = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
    for tick in range(math.ceil(low / step), math.floor(high / step) + 1):
        start = axes.at(0, tick * step)
        painter.setPen(QPen(QColor(theme.BORDER if tick else theme.MUTED), 0.6))
        painter.drawLine(QLineF(start, axes.at(columns, tick * step)))
        painter.setPen(QColor(theme.MUTED))
        painter.drawText(QRectF(start.x() - 96, start.y() - 8, 90, 16), right, f"{tick * step:,.{places}f}")
    painter.drawText(QRectF(area.left(), area.top(), 46, 16), right, unit)
    return axes


def _steps(axes: _Axes, values: np.ndarray) -> QPainterPath:
    path = QPainterPath()
    joined = False
    for slot, value in enumerate(values.tolist()):
        if not math.isnan(value):
            if joined:
                path.lineTo(axes.at(slot, value))
            else:
                path.moveTo(axes.at(slot, value))
            path.lineTo(axes.at(slot + 1, value))
        joined = not math.isnan(value)
    return path


def paint_day(painter: QPainter, area: QRectF, chart: DayChart) -> None:
    painter.save()
    axes = _axes(painter, area, SLOTS, *value_range(chart), chart.unit)
    for slot in range(0, SLOTS + 1, 12):
        axes.label(painter, slot, slot_time(slot))
    for first, end in chart.event_runs():
        painter.fillRect(axes.box(first, end, axes.low, axes.high), EVENT.brush())
    for band in chart.bands():
        shape = QPainterPath()
        for slot in band.slots().tolist():
            shape.addRect(axes.box(slot, slot + 1, band.low[slot], band.high[slot]))
        painter.fillPath(shape.simplified(), BAND.brush())
    looks = looks_of(chart)
    for look, delivered in ((DELIVERED, True), (WRONG_WAY, False)):
        shape = QPainterPath()
        for part in chart.areas():
            if part.delivered == delivered:
                shape.addRect(axes.box(part.slot, part.slot + 1, part.low, part.high))
        painter.fillPath(shape.simplified(), look.brush())
    for series in sorted(chart.series, key=lambda each: each.role is Role.ACTUAL):
        pen = looks[series.role].pen(cosmetic=False)
        pen.setWidthF(pen.widthF() * 0.7)
        painter.strokePath(_steps(axes, series.values), pen)
    if actual := chart.first(Role.ACTUAL):
        painter.setPen(FITTED.pen(cosmetic=False))
        painter.setBrush(QColor(theme.SURFACE))
        for slot in chart.fitted_slots:
            if not math.isnan(actual.values[slot]):
                painter.drawEllipse(axes.at(slot + 0.5, float(actual.values[slot])), 2.5, 2.5)
    painter.restore()


def paint_bars(
    painter: QPainter, area: QRectF, labels: Sequence[str], bars: Sequence[tuple[Look, Sequence[float]]], unit: str
) -> None:
    """Paints bars side by side over each label. NaN draws no bar."""
    values = np.array([[0.0, *each] for _, each in bars])
    painter.save()
    axes = _axes(painter, area, len(labels), float(np.nanmin(values)), float(np.nanmax(values)) * 1.08 or 1, unit)
    width = min(0.7, len(labels) / 9) / len(bars)
    for index in range(0, len(labels), math.ceil(len(labels) / 16)):
        axes.label(painter, index + 0.5, labels[index])
    for position, (look, heights) in enumerate(bars):
        for index, height in enumerate(heights):
            left = index + 0.5 + (position - len(bars) / 2) * width
            if not math.isnan(height):
                painter.fillRect(axes.box(left, left + width, 0, height).normalized(), look.brush())
    painter.restore()
