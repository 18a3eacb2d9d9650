"""A sheet's load as it was understood, a day at a time."""

from datetime import date

import numpy as np
from PySide6.QtWidgets import QWidget

from vpp_desk.core.charts import DayChart, Role, Series
from vpp_desk.core.curves import MISSING, for_drawing
from vpp_desk.core.i18n import tr
from vpp_desk.importing.load.quarters import UNSTATED, Curves
from vpp_desk.ui.charts.day_chart import DayChartView
from vpp_desk.ui.importing.choices_form import offer
from vpp_desk.ui.kit.widgets import column, combo

_MOST_OFFERED = 2000


class CurvePreview(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._curves: list[Curves] = []
        self._lines: list[tuple[int, Curves, int]] = []  # the chosen account's days, each with its place
        self.chart = DayChartView()
        self.accounts = combo(tr("Account"))
        self.days = combo(tr("Day"))
        self.accounts.activated.connect(lambda _: self._show_account())
        self.days.activated.connect(lambda _: self._show_day())
        self.chart.add_control(self.accounts)
        self.chart.add_control(self.days)
        self.setLayout(column(self.chart))

    def show_curves(self, curves: list[Curves]) -> None:
        self._curves = curves
        accounts = list(dict.fromkeys(curves[0].accounts))[:_MOST_OFFERED]
        offer(self.accounts, [(account, account) for account in accounts], self.accounts.currentData())
        self._show_account()

    def _show_account(self) -> None:
        meters = [at for at, account in enumerate(self._curves[0].accounts) if account == self.accounts.currentData()]
        lines = [
            (int(part.day[at]), part, at)
            for part in self._curves
            for at in np.flatnonzero(np.isin(part.account, meters)).tolist()
        ]
        self._lines = sorted(lines, key=lambda line: line[0])[:_MOST_OFFERED]
        offer(self.days, [(str(date.fromordinal(day)), day) for day, _, _ in self._lines], self.days.currentData())
        self._show_day()

    def _show_day(self) -> None:
        series = []
        if self._lines:
            _, part, at = self._lines[self.days.currentIndex()]
            points = part.points(slice(at, at + 1))[0]
            series = [
                Series(
                    tr("As it will be stored"), Role.ACTUAL, for_drawing(np.where(points == UNSTATED, MISSING, points))
                )
            ]
        self.chart.show_chart(DayChart(tr("As it will be stored"), "kW", series))
