"""Qt's own pop-ups, made to look like the rest of the window."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QTextCharFormat
from PySide6.QtWidgets import QCalendarWidget, QCompleter, QStyledItemDelegate, QTableView, QToolButton

from vpp_desk.ui.kit import theme


def dress_calendar(calendar: QCalendarWidget) -> None:
    calendar.setVerticalHeaderFormat(QCalendarWidget.VerticalHeaderFormat.NoVerticalHeader)
    if days := calendar.findChild(QTableView):  # the style sheet's least sizes would push out the sixth week
        days.horizontalHeader().setMinimumSectionSize(16)
        days.verticalHeader().setMinimumSectionSize(16)
    calendar.setMinimumSize(322, 240)
    weekend = QTextCharFormat()
    weekend.setForeground(QColor(theme.ACCENT))
    for day in (Qt.DayOfWeek.Saturday, Qt.DayOfWeek.Sunday):
        calendar.setWeekdayTextFormat(day, weekend)
    for name, icon in (("qt_calendar_prevmonth", "left"), ("qt_calendar_nextmonth", "right")):
        if arrow := calendar.findChild(QToolButton, name):
            arrow.setIcon(theme.icon(icon))


def dress_suggestions(completer: QCompleter) -> None:
    """Makes a completer match anywhere in a name, and styles its list, which has no parent to inherit from."""
    completer.setCompletionMode(QCompleter.CompletionMode.PopupCompletion)
    completer.setFilterMode(Qt.MatchFlag.MatchContains)
    if popup := completer.popup():
        popup.setStyleSheet(theme.style_sheet())
        popup.setItemDelegate(QStyledItemDelegate(popup))
