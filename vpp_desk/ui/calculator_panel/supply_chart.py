"""The supply curve: bids in their order of merit, with the demand and the clearing price."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import Qt

from vpp_desk.core.columns import unit_label
from vpp_desk.core.i18n import Words, tr
from vpp_desk.core.money import plain
from vpp_desk.markets.interface.calculators import SupplyCurve
from vpp_desk.ui.charts.looks import PALE_BARS, STRONG_BARS, Look
from vpp_desk.ui.charts.plot import Plot
from vpp_desk.ui.kit import theme
from vpp_desk.ui.kit.widgets import combo

_CURVE = Look(theme.TEXT, width=1)
_DEMAND = Look(theme.BAD, dashes=Qt.PenStyle.DashLine)
_PRICE = Look(theme.GOOD, dashes=Qt.PenStyle.DotLine, width=2)
_FOOT = 0.04  # bars start this share of the top price below zero, so that a bid at 0 still shows


class SupplyChart(Plot):
    def __init__(self) -> None:
        super().__init__(tr("Supply curve"))
        self._curves: Sequence[tuple[Words, SupplyCurve]] = ()
        self.which = combo(tr("Curve on show"), chosen=self._draw)
        self.add_control(self.which)

    def show_curves(self, curves: Sequence[tuple[Words, SupplyCurve]]) -> None:
        self._curves = curves
        kept = self.which.currentText()
        self.which.blockSignals(True)
        self.which.clear()
        self.which.addItems([str(name) for name, _ in curves])
        self.which.setCurrentIndex(max(0, self.which.findText(kept)))
        self.which.blockSignals(False)
        self.which.setVisible(len(curves) > 1)
        self._draw()

    def _draw(self) -> None:
        self.clear()
        _, curve = self._curves[self.which.currentIndex()]
        self.set_axes(tr("Capacity in order of merit ({unit})", unit=curve.capacity_unit), unit_label(curve.price_unit))
        sizes, prices, ours = np.array(curve.steps, dtype=float).reshape(-1, 3).T
        edges = np.concatenate([[0], sizes.cumsum()])
        middles = edges[1:] - sizes / 2
        top = prices.max(initial=0) or 1
        for chosen, look, name in (
            (ours == 0, PALE_BARS, curve.others or tr("Rivals' bids")),
            (ours == 1, STRONG_BARS, tr("Our bids")),
        ):
            if chosen.any():
                self.add_bars(middles[chosen], -top * _FOOT, prices[chosen], look, name, width=sizes[chosen])
        if len(sizes):
            self.add_line(edges, prices, _CURVE, steps=True)
        self.add_guide(_DEMAND, x=float(curve.demand), label=tr("To be cleared"))
        if curve.price is not None:
            self.add_guide(
                _PRICE, y=float(curve.price), label=tr("Marginal price {price}", price=plain(curve.price, 6))
            )
        self.set_home((0, max(edges[-1], float(curve.demand)) * 1.03 or 1), (-top * _FOOT, top * 1.1))
