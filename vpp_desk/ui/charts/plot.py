"""The themed plot that every chart is built on: title, legend, zoom and reset, copy and save as a picture."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from html import escape
from pathlib import Path

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike
from PySide6.QtCore import QBuffer, QPoint, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QCursor,
    QFont,
    QFontMetricsF,
    QGuiApplication,
    QImage,
    QImageWriter,
    QPainter,
    QPaintEvent,
    QPen,
)
from PySide6.QtWidgets import QFrame, QLabel, QSizePolicy, QToolTip, QWidget

from vpp_desk.core.findings import Refused
from vpp_desk.core.i18n import Words, tr
from vpp_desk.reports.files import safe_name, written_whole
from vpp_desk.ui.charts.legend import LegendBar, legend_height, paint_legend
from vpp_desk.ui.charts.looks import Legend, Look
from vpp_desk.ui.kit import dialogs, theme
from vpp_desk.ui.kit.widgets import column, label, row, tool_button, tooltip

PICTURE_SCALE = 2
_PAD = 14
_TITLE = 30


class _GroupedAxis(pg.AxisItem):
    """An axis that writes numbers as the tables do, never as 1e+06."""

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        places = len(f"{spacing:.6f}".rstrip("0").partition(".")[2])
        gap = "  " if self.orientation == "left" else ""  # or the axis label would touch the widest number
        return [f"{gap}{round(value, places) + 0:,.{places}f}" for value in values]


class _Title(QLabel):
    """A title that is cut short where it does not fit. The tooltip and saved pictures have all of it."""

    def __init__(self) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self.setProperty("role", "heading")
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, self.width())
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignVCenter, text)


class Plot(QFrame):
    """Call `clear`, then the `add_…` methods. `item` is the pyqtgraph PlotItem, for whatever they do not cover."""

    def __init__(self, title: Words = "", x_label: Words = "", y_label: Words = "") -> None:
        super().__init__()
        self.setProperty("role", "card")
        self._home: tuple[Sequence[float] | None, Sequence[float] | None] = (None, None)
        self._build_canvas()
        self._style_axes()
        self.legend = LegendBar()
        self.title = _Title()
        self._build()
        self.set_title(title)
        self.set_axes(x_label, y_label)

    def _build_canvas(self) -> None:
        axes = {side: _GroupedAxis(side) for side in ("left", "bottom")}
        self.canvas = pg.PlotWidget(background=theme.SURFACE, axisItems=axes, enableMenu=False)
        self.canvas.setFrameShape(QFrame.Shape.NoFrame)
        self.canvas.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # the arrow keys stay with the table beside it
        self.canvas.setMinimumSize(200, 110)
        self.item = self.canvas.getPlotItem()
        self.item.hideButtons()
        self.item.layout.setContentsMargins(0, 8, 18, 0)
        self.item.showGrid(x=False, y=True, alpha=0.6)
        self.canvas.scene().sigMouseClicked.connect(self._clicked)

    def _style_axes(self) -> None:
        small = QFont(self.font())
        small.setPixelSize(11)
        for side in ("left", "bottom"):
            axis = self.item.getAxis(side)
            axis.enableAutoSIPrefix(False)
            axis.setZValue(-200)  # grid lines go behind bars
            axis.setPen(theme.BORDER)
            axis.setTextPen(theme.MUTED)
            axis.setStyle(tickFont=small, maxTickLevel=0 if side == "left" else 1)
        self.item.getAxis("left").setTickDensity(1.6)

    def _build(self) -> None:
        self.message = label(role="muted", wrap=True)
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.canvas.setLayout(column(self.message))
        self.message.hide()
        reset = tool_button("reset", tr("Reset zoom"), self.reset_zoom)
        reset.setToolTip(tooltip(tr("Wheel to zoom, drag to move, double-click to reset")))
        copy = tool_button("copy", tr("Copy as a picture"), self.copy_picture)
        save = tool_button("image", tr("Save as a picture"), self._ask_to_save)
        self._controls = row()
        self.tools = row(reset, copy, save, gap=2)
        header = row((self.title, 1), self._controls, self.tools)
        self.setLayout(column(header, (self.canvas, 1), self.legend, margin=8, gap=2))

    def add_control(self, widget: QWidget) -> None:
        """Puts a widget beside the title."""
        self._controls.addWidget(widget)

    def set_title(self, title: Words) -> None:
        self.title.setText(str(title))
        self.title.setToolTip(tooltip(title) if title else "")
        self.setAccessibleName(str(title))

    def set_axes(self, x_label: Words = "", y_label: Words = "") -> None:
        for side, text in (("bottom", escape(str(x_label))), ("left", escape(str(y_label)))):
            axis = self.item.getAxis(side)
            if axis.labelText != text:
                axis.setLabel(text, color=theme.MUTED, **{"font-size": "11px"})
                axis.showLabel(bool(text))

    def set_categories(self, labels: Sequence[Words] | None) -> None:
        """Names the places x = 0, 1, 2… on the axis. None goes back to numbers."""
        self.item.getAxis("bottom").setTicks(None if labels is None else [list(enumerate(map(str, labels)))])

    def set_legend(self, keys: Legend) -> None:
        self.legend.show_legend(keys)

    def set_home(self, x_range: Sequence[float] | None = None, y_range: Sequence[float] | None = None) -> None:
        """Sets the view that "reset" goes back to, and goes there. An axis without a range fits the data."""
        self._home = (x_range, y_range)
        self.reset_zoom()

    def reset_zoom(self) -> None:
        x_range, y_range = self._home
        if x_range or y_range:
            self.item.setRange(xRange=x_range, yRange=y_range, padding=0)
        self.item.vb.enableAutoRange(x=not x_range, y=not y_range)

    def _clicked(self, event: "pg.GraphicsScene.mouseEvents.MouseClickEvent") -> None:
        if event.double():
            self.reset_zoom()

    def clear(self) -> None:
        self.item.clear()
        self.set_legend([])
        self.message.hide()
        self.item.show()

    def show_message(self, text: Words) -> None:
        """Shows words in place of empty axes, until the next `clear`."""
        self.clear()
        self.item.hide()
        self.message.setText(str(text))
        self.message.show()

    def _add(self, item: pg.GraphicsObject, label: Words, look: Look) -> pg.GraphicsObject:
        self.item.addItem(item)
        if label and (str(label), look) not in self.legend.keys:
            self.set_legend([*self.legend.keys, (str(label), look)])
        return item

    def _pen(self, look: Look) -> QPen:
        return look.pen(scale=self.devicePixelRatioF())

    @contextmanager
    def _pens_scaled(self, factor: float) -> Iterator[None]:
        pens = {item: item.opts["pen"] for item in self.item.items if isinstance(item, pg.PlotCurveItem)}
        for curve, pen in pens.items():
            wider = QPen(pen)
            wider.setWidthF(pen.widthF() * factor)
            curve.setPen(wider)
        yield
        for curve, pen in pens.items():
            curve.setPen(pen)

    def add_line(
        self, x: ArrayLike, y: ArrayLike, look: Look, label: Words = "", steps: bool = False
    ) -> pg.PlotCurveItem:
        """With `steps`, `x` holds the edges and so one value more than `y`. NaN leaves a gap."""
        curve = pg.PlotCurveItem(
            np.asarray(x, dtype=float),
            np.asarray(y, dtype=float),
            pen=self._pen(look),
            connect="finite",
            stepMode="center" if steps else None,
            antialias=not steps,
        )
        curve.setSegmentedLineMode("off")  # segments would restart the dashes at every step
        return self._add(curve, label, look)

    def add_bars(
        self, x: ArrayLike, start: ArrayLike, end: ArrayLike, look: Look, label: Words = "", width: ArrayLike = 0.6
    ) -> pg.BarGraphItem:
        """Draws bars centred on `x`, from `start` (0 for plain bars) to `end`."""
        middle, y0, y1, widths = np.broadcast_arrays(
            *(np.asarray(each, dtype=float) for each in (x, start, end, width))
        )
        bars = pg.BarGraphItem(x=middle, y0=y0, y1=y1, width=widths, brush=look.brush(), pen=pg.mkPen(None))
        return self._add(bars, label, look)

    def add_dots(self, x: ArrayLike, y: ArrayLike, look: Look, label: Words = "") -> pg.ScatterPlotItem:
        dots = pg.ScatterPlotItem(
            np.asarray(x, dtype=float),
            np.asarray(y, dtype=float),
            size=8,
            pen=self._pen(look),
            brush=theme.SURFACE,
            antialias=True,
        )
        return self._add(dots, label, look)

    def add_band(self, left: float, right: float, look: Look, label: Words = "") -> pg.LinearRegionItem:
        """Shades a stretch of x from top to bottom."""
        band = pg.LinearRegionItem((left, right), brush=look.brush(), pen=pg.mkPen(None), movable=False)
        band.setZValue(-10)
        return self._add(band, label, look)

    def add_guide(
        self, look: Look, x: float | None = None, y: float | None = None, label: Words = ""
    ) -> pg.InfiniteLine:
        """A vertical line at `x`, or a horizontal one at `y`."""
        line = pg.InfiniteLine(y if x is None else x, angle=0 if x is None else 90, pen=self._pen(look))
        return self._add(line, label, look)

    def add_text(self, x: float, y: float, text: Words, anchor: tuple[float, float] = (0.5, 1)) -> pg.TextItem:
        """Writes a text above the point, unless `anchor` says otherwise."""
        item = pg.TextItem(str(text), theme.TEXT, anchor=anchor)
        item.setFont(self.legend.font())
        item.setPos(x, y)
        self.item.addItem(item)
        return item

    def picture(self) -> QImage:
        """The chart with its title and legend, at twice the screen's size so that it stays sharp in a document."""
        width = self.canvas.width()
        height = self.canvas.height()
        title_font = QFont(self.title.font())
        if (overrun := QFontMetricsF(title_font).horizontalAdvance(self.title.text()) / width) > 1:
            title_font.setPixelSize(max(7, int(self.title.fontInfo().pixelSize() / overrun)))
        legend = legend_height(self.legend.keys, QFontMetricsF(self.legend.font()), width)
        size = (width + 2 * _PAD, _TITLE + height + legend + 2 * _PAD)
        image = QImage(size[0] * PICTURE_SCALE, size[1] * PICTURE_SCALE, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(PICTURE_SCALE)
        image.fill(QColor(theme.SURFACE))
        with QPainter(image) as painter, self._pens_scaled(PICTURE_SCALE / self.devicePixelRatioF()):
            self.canvas.viewport().render(painter, QPoint(_PAD, _PAD + _TITLE))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setFont(title_font)
            painter.setPen(QColor(theme.TEXT))
            painter.drawText(QRectF(_PAD, _PAD, width, _TITLE), Qt.AlignmentFlag.AlignTop, self.title.text())
            painter.setFont(self.legend.font())
            paint_legend(painter, self.legend.keys, QRectF(_PAD, _PAD + _TITLE + height + 4, width, legend))
        image.setDevicePixelRatio(1)
        return image

    def copy_picture(self) -> None:
        QGuiApplication.clipboard().setImage(self.picture())
        QToolTip.showText(QCursor.pos(), tr("The picture is on the clipboard"), self)

    def save_picture(self, path: Path) -> None:
        buffer = QBuffer()
        QImageWriter(buffer, b"PNG").write(self.picture())
        with written_whole(path) as temporary:
            temporary.write_bytes(bytes(buffer.data().data()))

    def _ask_to_save(self) -> None:
        name = f"{safe_name(self.title.text() or tr('Chart'))}.png"
        if path := dialogs.choose_save(self, tr("Save as a picture"), name):
            try:
                self.save_picture(path)
            except Refused as refusal:
                dialogs.show_findings(self, refusal.findings)
