"""The desk page."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from PySide6.QtCore import QTimer
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QVBoxLayout

from vpp_desk.analysis.ledger.grids import settled_state
from vpp_desk.core.clock import first_day
from vpp_desk.core.findings import Place
from vpp_desk.core.grids import Field, Grid
from vpp_desk.core.i18n import Words, tr
from vpp_desk.core.ledger import OPERATOR_PARTY, totals
from vpp_desk.core.money import show_fen, yuan
from vpp_desk.markets.interface.market import Task
from vpp_desk.markets.interface.settlement import Settlement
from vpp_desk.services.desk import overview as desk
from vpp_desk.ui.kit.widgets import STRETCH, Figures, card, clear, column, holder, label, row, scrolling
from vpp_desk.ui.pages.desk.task_row import Entry, mark, timing
from vpp_desk.ui.session import Session
from vpp_desk.ui.views.grid_view import GridView
from vpp_desk.ui.views.view import View

_MOST_TASKS = 60
_MOST_OBSTACLES = 4
_CLOCK_MS = 5 * 60_000
_STATE_COLUMN = 1
_MONTH_WIDTH = 570  # its table's five columns, in either language
_TASKS_WIDTH = 380
Timed = Sequence[tuple[Task, tuple[str, str]]]  # each with its deadline and how near that is


@dataclass(frozen=True)
class _Month:
    figures: Sequence[tuple[Words, Words]]
    grid: Grid
    days: Sequence[str]  # of its rows
    tones: Sequence[str]
    obstacles: Sequence[Task]


def _month_so_far(settlement: Settlement, today: date) -> _Month:
    """A day that is not over lacks its load as a matter of course, which is no obstacle."""
    sums = totals(settlement.lines, lambda line: (line.day, line.party == OPERATOR_PARTY))
    open_days = {each.day for each in settlement.unsettled}
    event_days = set(map(str, settlement.event_days))
    rows: list[tuple[object, ...]] = []
    tones = []
    days = sorted({day for day, _ in sums} | event_days | open_days, reverse=True)
    for day in days:
        members = sums.get((day, False), 0)
        operator = sums.get((day, True), 0)
        name = tr("Monthly items") if day == settlement.month else day
        if day in open_days:
            state, tone = (tr("Still to come"), "muted") if day >= str(today) else (tr("Not settled"), "bad")
            rows.append((name, state, None, None, None))
            tones.append(tone)
        else:
            state = settled_state(day, settlement.month, today)
            tones.append("good" if state == tr("Settled") else "info")
            rows.append((name, state, yuan(members + operator), yuan(members), yuan(operator)))
    members, operator = (sum(fen for (_, ours), fen in sums.items() if ours is side) for side in (False, True))
    names = (tr("Market total (yuan)"), tr("To members (yuan)"), tr("Operator's margin (yuan)"))
    figures = [
        *zip(names, map(show_fen, (members + operator, members, operator)), strict=True),
        (tr("Days settled"), f"{len(event_days - open_days)} / {len(event_days)}"),
    ]
    headers = (tr("Market (yuan)"), tr("Members (yuan)"), tr("Margin (yuan)"))
    fields = [Field(tr("Day")), Field(tr("State")), *(Field(name, 2) for name in headers)]
    grid = Grid(tr("{month} so far", month=settlement.month), fields, rows)
    past = [each for each in settlement.unsettled if each.day < str(today)]
    return _Month(figures, grid, days, tones, desk.obstacles(settlement.source, past))


class DeskPage(View):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.figures = Figures()
        self._month_title = label(role="heading")
        self._steps = column(gap=0)
        self._tasks = column(gap=0)
        self._obstacles = column(gap=0)
        self._steps_card = card(self._steps, title=tr("Getting started"))
        self._obstacles_card = card(self._obstacles, title=tr("What blocks settlement"))
        lists = column(self._steps_card, card(self._tasks, title=tr("Due and awaited")), STRETCH)
        self.days = GridView(session, "desk.days", self._month_title, empty=tr("No events in this month."))
        self.days.search.hide()
        self.days.activated.connect(self._open_day)
        self.days.setMinimumHeight(240)
        month = scrolling(holder(column(self._obstacles_card, (card(self.days), 1))))
        self._month = month
        self.setLayout(column(self.figures, (row((scrolling(holder(lists)), 11), (month, 10)), 1)))
        self._steps_card.hide()
        self._obstacles_card.hide()
        clock = QTimer(self)
        clock.timeout.connect(self.invalidate)  # deadlines pass while the page stands open
        clock.start(_CLOCK_MS)

    def resizeEvent(self, event: QResizeEvent) -> None:
        """On a narrow screen the table scrolls, so that the tasks stay readable."""
        self._month.setMinimumWidth(min(_MONTH_WIDTH, max(0, self.width() - _TASKS_WIDTH)))

    def refresh(self) -> None:
        """In three steps, the quickest first, so that the deadlines do not wait for a settlement."""
        session = self.session
        source = self.session.source()
        now = self.session.now()
        market_id = session.market_id
        month = session.month
        due: list[Task] = []

        def timed(more: Sequence[Task]) -> Timed:
            due.extend(more)
            return [(task, timing(task, now, source.calendar)) for task in desk.by_urgency(due, now)]

        def deadlines() -> tuple[list[desk.Step], Timed]:
            return desk.first_steps(source, market_id), timed(desk.tasks(source, market_id, now))

        def month_end_tasks() -> Timed:
            from vpp_desk.services.month_end import tasks as month_end

            return timed(month_end.tasks(session.portfolio, market_id, now))

        def after_deadlines(found: tuple[list[desk.Step], Timed]) -> None:
            self._show_steps(found[0])
            self._show_tasks(found[1])
            session.read(self, lambda: _month_so_far(session.settlement(market_id, month), now.date()), after_month)

        def after_month(found: _Month) -> None:
            self._show_month(found)
            session.read(self, month_end_tasks, self._show_tasks)

        session.read(self, deadlines, after_deadlines)

    def _fill(self, layout: QVBoxLayout, tasks: Timed, most: int) -> None:
        clear(layout)
        for task, when in tasks[:most]:
            icon, tone = mark(task, self.session.now())
            layout.addWidget(Entry(icon, tone, task.title, task.detail, when, task.place, self.session.go))
        if len(tasks) > most:
            layout.addWidget(label(tr("And {count} more.", count=len(tasks) - most), "muted"))

    def _show_steps(self, steps: Sequence[desk.Step]) -> None:
        clear(self._steps)
        self._steps_card.setVisible(not all(step.done for step in steps))
        for step in steps:
            icon, tone, state = ("good", "good", tr("done")) if step.done else ("play", "info", tr("to do"))
            self._steps.addWidget(Entry(icon, tone, step.title, step.detail, ("", state), step.place, self.session.go))

    def _show_tasks(self, tasks: Timed) -> None:
        self._fill(self._tasks, tasks, _MOST_TASKS)
        if not tasks:
            self._tasks.addWidget(label(tr("Nothing is due."), "muted"))

    def _show_month(self, month: _Month) -> None:
        self.figures.show_figures(month.figures)
        self._month_title.setText(str(month.grid.title))

        def tone(row: int, column: int) -> str | None:
            return month.tones[row] if column == _STATE_COLUMN else None

        self.days.set_grid(month.grid, month.days, tone, links=[0])
        self._fill(self._obstacles, [(task, ("", "")) for task in month.obstacles], _MOST_OBSTACLES)
        self._obstacles_card.setVisible(bool(month.obstacles))

    def _open_day(self, day: str) -> None:
        whole_month = day == self.session.month
        self.session.go(Place("settlement", day=first_day(day) if whole_month else date.fromisoformat(day)))
