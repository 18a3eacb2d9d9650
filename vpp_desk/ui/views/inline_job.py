"""Long work that a view starts by itself. Its progress shows in the view, so no dialog gets in the way."""

import threading
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QWidget
from shiboken6 import isValid

from vpp_desk.core.findings import Refused
from vpp_desk.core.i18n import tr
from vpp_desk.core.progress import Cancelled, Progress
from vpp_desk.ui.jobs import Result
from vpp_desk.ui.kit.widgets import Action, button, label, row
from vpp_desk.ui.session import Session

_TICK_MS = 200  # work that is over sooner shows nothing


class InlineJob(QWidget):
    """A progress bar that is hidden while idle. Starting it again stops the work that it was doing."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self._stop = threading.Event()
        self._percent = 0
        self._again: Action | None = None
        self._slow: Action | None = None
        self._words = label(role="muted")
        self._bar = QProgressBar()
        self._bar.setFixedWidth(120)
        self._button = button("", self._toggle, role="link")
        self._timer = QTimer(self, interval=_TICK_MS)
        self._timer.timeout.connect(self._tick)
        self.setLayout(row(self._words, self._bar, self._button))
        self.hide()

    def start(
        self, work: Callable[[Progress], Result], done: Callable[[Result], object], slow: Action | None = None
    ) -> None:
        """`slow` empties the view once it is clear that the answer will not be there in a moment."""
        self._stop.set()
        stop = threading.Event()
        self._stop = stop
        self._again = partial(self.start, work, done, slow)
        self._slow = slow
        self._percent = 0

        def progress(count: int, total: int) -> None:
            if stop.is_set() or self.session.jobs.closed or not isValid(self):
                raise Cancelled
            self._percent = 100 * count // max(total, 1)

        def finished(result: Result) -> None:
            self._timer.stop()
            self.hide()
            done(result)

        self._timer.start()
        self.session.read(self, lambda: work(progress), finished, self._refused)

    def _tick(self) -> None:
        slow = self._slow
        self._slow = None
        if slow:
            slow()
        self._bar.setValue(self._percent)
        self._show(tr("Working…"), running=True)

    def _refused(self, refusal: Refused) -> None:
        self._tick()
        self._halt(str(refusal))

    def _toggle(self) -> None:
        if not self._stop.is_set():
            self._halt(tr("Stopped"))
        elif self._again:
            self._again()
            self._tick()

    def _halt(self, words: str) -> None:
        self._stop.set()
        self._timer.stop()
        self._show(words, running=False)

    def _show(self, words: str, running: bool) -> None:
        self._words.setText(words)
        self._bar.setVisible(running)
        self._button.setText(tr("Cancel") if running else tr("Work it out again"))
        self.show()
