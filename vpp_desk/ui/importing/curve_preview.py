"""A sheet's load as it was understood, a day at a time."""

from datetime import date
from typing import NamedTuple

import numpy as np
from PySide6.QtWidgets import QWidget

from vpp_desk.core.charts import DayChart, Role, Series
from vpp_desk.core.curves import MISSING, for_drawing
from vpp_desk.core.i18n import tr
from vpp_desk.importing.load.quarters import UNSTATED, Curves
from vpp_desk.ui.charts.day_chart import DayChartView
from vpp_desk.ui.importing.combos import offer
from vpp_desk.ui.kit.widgets import column, combo

_MOST_OFFERED = 2000


class _Day(NamedTuple):
    """One day of an account, and where its points are."""

    ordinal: int
    curves: Curves
    row: int


class CurvePreview(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._curves: list[Curves] = []
        self._days: list[_Day] = []  # of the chosen account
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
        chosen = self.accounts.currentData()
        meters = [meter for meter, account in enumerate(self._curves[0].accounts) if account == chosen]
        days = [
            _Day(int(part.day[row]), part, row)
            for part in self._curves
            for row in np.flatnonzero(np.isin(part.account, meters)).tolist()
        ]
        self._days = sorted(days, key=lambda day: day.ordinal)[:_MOST_OFFERED]
        options = [(str(date.fromordinal(day.ordinal)), day.ordinal) for day in self._days]
        offer(self.days, options, self.days.currentData())
        self._show_day()

    def _show_day(self) -> None:
        title = tr("As it will be stored")
        series = []
        if self._days:
            day = self._days[self.days.currentIndex()]
            points = day.curves.points(slice(day.row, day.row + 1))[0]
            stored = np.where(points == UNSTATED, MISSING, points)
            series.append(Series(title, Role.ACTUAL, for_drawing(stored)))
        self.chart.show_chart(DayChart(title, "kW", series))
