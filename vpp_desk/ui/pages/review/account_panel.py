"""One account, or the pool, on one event day: its chart, a verdict for each interval, and its amounts."""

from collections.abc import Sequence
from datetime import date
from functools import partial

from PySide6.QtWidgets import QCheckBox, QWidget

from vpp_desk.core.charts import DayChart
from vpp_desk.core.findings import Place
from vpp_desk.core.i18n import tr
from vpp_desk.core.ledger import Line
from vpp_desk.core.money import show_fen
from vpp_desk.markets.settlement import Interval, Settlement
from vpp_desk.planning.review_grids import interval_grid
from vpp_desk.ui.charts.day_chart import DayChartView
from vpp_desk.ui.kit.grid_view import GridView
from vpp_desk.ui.kit.widgets import STRETCH, button, clear, column, holder, label, row, split, tooltip
from vpp_desk.ui.pages.review.exporting import export_reports
from vpp_desk.ui.session import Session

_VERDICT = 1


def _tone(interval: Interval) -> str | None:
    if interval.valid is None:
        return None
    return "bad" if not interval.valid else "warning" if interval.lost_fen > 0 else "good"


class AccountPanel(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self._subject: tuple[Settlement, date, str | None, Sequence[Line]] | None = None
        self._intervals: Sequence[Interval] = ()
        self.chart, self.samples = DayChartView(), QCheckBox(tr("Show sample days"))
        self.chart.add_control(self.samples)
        self.chart.slot_clicked.connect(self._slot_clicked)
        self.samples.toggled.connect(lambda _: self._subject and self.show_account(*self._subject))
        self.verdicts = GridView(session, "review.verdicts", bar=False)
        self.verdicts.current_changed.connect(self._interval_chosen)
        self._amounts = row(gap=4)
        self._for_account = (
            button(tr("View load"), self._open_load, "load"),
            button(tr("Member's report"), self._export, "file"),
        )
        below = holder(column((self.verdicts, 1), row(self._amounts, STRETCH, *self._for_account)))
        self.setLayout(column(split(self.chart, below, (63, 37), vertical=True)))

    def show_account(self, settlement: Settlement, day: date, account: str | None, lines: Sequence[Line]) -> None:
        self._subject = (settlement, day, account, lines)
        samples = self.samples.isChecked() and account is not None

        def work() -> tuple[DayChart, Sequence[Interval]]:
            return settlement.chart(day, account, samples), settlement.intervals(day, account)

        for each in (self.samples, *self._for_account):
            each.setEnabled(account is not None)
        self.session.read(self, work, lambda found: self._show(*found, settlement, lines))

    def _show(
        self, chart: DayChart, intervals: Sequence[Interval], settlement: Settlement, lines: Sequence[Line]
    ) -> None:
        self._intervals = intervals
        self.chart.show_chart(chart)
        self.verdicts.set_grid(
            interval_grid(intervals, chart.unit),
            tone=lambda row, column: _tone(intervals[row]) if column == _VERDICT else None,
        )
        clear(self._amounts)
        if lines:
            whose = tr("Member's amounts") if self.samples.isEnabled() else tr("Operator's amounts")
            self._amounts.addWidget(label(whose, "muted"))
        for line in lines:
            name = self.session.market.items.get(line.item, line.item)
            link = button(f"{name} {show_fen(line.amount_fen)}", partial(self._explain, settlement, line), role="link")
            link.setToolTip(tooltip(tr("In yuan. Click to see how it is worked out.")))
            link.setMinimumWidth(60)
            self._amounts.addWidget(link)

    def _explain(self, settlement: Settlement, line: Line) -> None:
        from vpp_desk.ui.explanation import show_explanation  # brings the workbook writer

        show_explanation(self, self.session, settlement, line.party, line.day, line.item)

    def _interval_chosen(self, index: int) -> None:
        self.chart.highlight(self._intervals[index].first_slot, self._intervals[index].slots)

    def _slot_clicked(self, slot: int) -> None:
        for index, interval in enumerate(self._intervals):
            if 0 <= slot - interval.first_slot < interval.slots:
                self.verdicts.select(index)
                self._interval_chosen(index)

    def _open_load(self) -> None:
        if self._subject:
            self.session.go(Place("load", day=self._subject[1], account=self._subject[2] or ""))

    def _export(self) -> None:
        if self._subject and (account := self._subject[0].source.accounts.get(self._subject[2] or "")):
            month = self._subject[0].month
            export_reports(self, self.session, {account.member_key: account.member}, month, month)
