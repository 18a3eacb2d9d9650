"""Keeping everything within reach on a small or highly scaled screen."""

from PySide6.QtCore import QEvent, QSize
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QScrollArea, QWidget

from vpp_desk.ui.kit.widgets import scrolling


class _Frame(QWidget):
    """A holder that reports only the least size of its content.

    It has no layout, because a scroll area gives a layout with wrapped text its preferred height, not its least.
    """

    def __init__(self, content: QWidget) -> None:
        super().__init__()
        self._content = content
        content.setParent(self)

    def minimumSizeHint(self) -> QSize:
        return self._content.minimumSizeHint()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._content.resize(self.size())

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.LayoutRequest:
            self.updateGeometry()
        return super().event(event)


def scrolling_if_cramped(content: QWidget) -> QScrollArea:
    return scrolling(_Frame(content))


def keep_on_screen(dialog: QWidget) -> None:
    """Shrinks and moves a dialog that is larger than the screen. Call it as the dialog is shown."""
    screen = dialog.screen().availableGeometry()
    parent = dialog.parentWidget()
    room = screen.size().expandedTo(parent.window().size() if parent else QSize()) - QSize(16, 40)
    if dialog.size().boundedTo(room) != dialog.size():
        dialog.resize(dialog.size().boundedTo(room))
        dialog.move(screen.x() + max(0, screen.width() - dialog.width()) // 2, screen.y())
