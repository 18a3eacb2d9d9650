"""Long reading that a view starts by itself: its progress shows in the view, so no dialog gets in the way."""

import threading
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QProgressBar, QWidget
from shiboken6 import isValid

from vpp_desk.core.findings import Refused
from vpp_desk.core.i18n import tr
from vpp_desk.core.progress import Cancelled, Progress
from vpp_desk.ui.kit.widgets import button, label, row
from vpp_desk.ui.session import Session


class InlineJob(QWidget):
    """Hidden while idle. Starting it again stops the work that it was doing."""

    _advanced = Signal(int)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session, self._stop = session, threading.Event()
        self._last: tuple[Callable[[Progress], Any], Callable[[Any], object]] | None = None
        self._words, self._bar = label(role="muted"), QProgressBar()
        self._bar.setFixedWidth(120)
        self._button = button("", self._toggle, role="link")
        self.setLayout(row(self._words, self._bar, self._button))
        self._advanced.connect(self._bar.setValue)
        self.hide()

    def start(self, work: Callable[[Progress], Any], done: Callable[[Any], object]) -> None:
        self._stop.set()
        self._stop = stop = threading.Event()
        self._last = (work, done)

        def progress(count: int, total: int) -> None:
            if stop.is_set() or self.session.jobs._closed or not isValid(self):
                raise Cancelled
            self._advanced.emit(100 * count // max(total, 1))

        def finished(result: Any) -> None:
            self.hide()
            done(result)

        self._show(tr("Working…"), running=True)
        self.session.read(self, lambda: work(progress), finished, self._refused)

    def _refused(self, refusal: Refused) -> None:
        self._stop.set()
        self._show(str(refusal), running=False)

    def _toggle(self) -> None:
        if not self._stop.is_set():
            self._stop.set()
            self._show(tr("Stopped"), running=False)
        elif self._last:
            self.start(*self._last)

    def _show(self, words: str, running: bool) -> None:
        self._words.setText(words)
        self._bar.setValue(0)
        self._bar.setVisible(running)
        self._button.setText(tr("Cancel") if running else tr("Work it out again"))
        self.show()
