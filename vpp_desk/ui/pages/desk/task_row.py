"""The desk's lists: each entry says what and when, and opens the place that deals with it."""

from collections.abc import Callable
from datetime import datetime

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


class Entry(QFrame):
    def __init__(
        self,
        icon: str,
        tone: str,
        title: Words,
        detail: Words,
        when: tuple[str, str],
        place: Place,
        go: Callable[[Place], object],
    ) -> None:
        """`when` is the deadline and how near it is."""
        super().__init__()
        self.setProperty("role", "entry")
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.title = str(title)
        self._open = lambda: go(place)
        picture = QLabel()
        picture.setPixmap(theme.icon(icon, theme.TONES[tone]).pixmap(20, 20))
        words = column(label(title, "strong", wrap=True), label(detail, "hint", wrap=True), gap=1)
        moment = label(when[0])
        nearness = label(when[1], "hint")
        nearness.setProperty("tone", tone)
        for each in (moment, nearness):
            each.setAlignment(Qt.AlignmentFlag.AlignRight)
        times = [column(STRETCH, moment, nearness, STRETCH, gap=1)] if any(when) else []
        self.setLayout(row(picture, (words, 1), *times, tool_button("right", title, self._open), margin=8, gap=10))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and self.rect().contains(event.position().toPoint()):
            self._open()


def timing(task: Task, now: datetime, calendar: Calendar) -> tuple[str, str]:
    """The deadline, and how near it is in workdays."""
    if task.due is None:
        return "", ""
    days = (task.due.date() - now.date()).days
    moment = f"{task.due:%m-%d}" if (task.due.hour, task.due.minute) == (23, 59) else f"{task.due:%m-%d %H:%M}"
    if is_overdue(task, now):
        return moment, tr("overdue")
    if days <= 1:
        return moment, tr("tomorrow") if days == 1 else tr("today") if days == 0 else ""
    return moment, tr("in {count} workdays", count=calendar.workdays_between(now.date(), task.due.date()))


def mark(task: Task, now: datetime) -> tuple[str, str]:
    """Icon and tone."""
    if task.blocking or is_overdue(task, now):
        return "bad", "bad"
    if not task.ours:
        return "clock", "muted"
    return ("warning", "warning") if task.due and (task.due.date() - now.date()).days <= 1 else ("info", "info")
