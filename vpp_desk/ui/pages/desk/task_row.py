"""A row of the desk's lists. It says what is due and when, and opens the place that deals with it."""

from collections.abc import Callable
from datetime import datetime
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QFrame, QLabel

from vpp_desk.core.findings import Place
from vpp_desk.core.i18n import Words, tr
from vpp_desk.core.workdays import Calendar
from vpp_desk.markets.interface.market import Task
from vpp_desk.services.desk.overview import is_overdue
from vpp_desk.ui.kit import theme
from vpp_desk.ui.kit.widgets import STRETCH, column, label, row, tool_button


class Timing(NamedTuple):
    deadline: str = ""
    nearness: str = ""


class TaskRow(QFrame):
    def __init__(
        self,
        *,
        icon: str,
        tone: str,
        title: Words,
        detail: Words,
        when: Timing,
        place: Place,
        go: Callable[[Place], object],
    ) -> None:
        super().__init__()
        self.setProperty("role", "task")
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.title = str(title)
        self._open = lambda: go(place)
        picture = QLabel()
        picture.setPixmap(theme.icon(icon, theme.TONES[tone]).pixmap(20, 20))
        words = column(label(title, "strong", wrap=True), label(detail, "hint", wrap=True), gap=1)
        moment = label(when.deadline)
        nearness = label(when.nearness, "hint")
        nearness.setProperty("tone", tone)
        for each in (moment, nearness):
            each.setAlignment(Qt.AlignmentFlag.AlignRight)
        times = [column(STRETCH, moment, nearness, STRETCH, gap=1)] if any(when) else []
        self.setLayout(row(picture, (words, 1), *times, tool_button("right", title, self._open), margin=8, gap=10))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and self.rect().contains(event.position().toPoint()):
            self._open()


def timing(task: Task, now: datetime, calendar: Calendar) -> Timing:
    if task.due is None:
        return Timing()
    is_end_of_day = (task.due.hour, task.due.minute) == (23, 59)
    deadline = f"{task.due:%m-%d}" if is_end_of_day else f"{task.due:%m-%d %H:%M}"
    if is_overdue(task, now):
        return Timing(deadline, tr("overdue"))
    days = (task.due.date() - now.date()).days
    if days < 0:  # it has passed, but it was not ours to meet
        return Timing(deadline)
    if days <= 1:
        return Timing(deadline, tr("tomorrow") if days == 1 else tr("today"))
    workdays = calendar.workdays_between(now.date(), task.due.date())
    return Timing(deadline, tr("in {count} workdays", count=workdays))


def icon_and_tone(task: Task, now: datetime) -> tuple[str, str]:
    if task.blocking or is_overdue(task, now):
        return "bad", "bad"
    if not task.ours:
        return "clock", "muted"
    is_near = task.due and (task.due.date() - now.date()).days <= 1
    return ("warning", "warning") if is_near else ("info", "info")
