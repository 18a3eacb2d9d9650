"""Work off the window's thread, with its result, refusal or failure delivered back on it."""

import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QProgressBar, QWidget
from shiboken6 import isValid

from vpp_desk.core.findings import Refused
from vpp_desk.core.i18n import Words, tr
from vpp_desk.core.progress import Cancelled
from vpp_desk.store.errors import explained
from vpp_desk.ui.kit import dialogs
from vpp_desk.ui.kit.widgets import label

Result = TypeVar("Result")
Done = Callable[[Result], object] | None
Failed = Callable[[Refused], object] | None


class Jobs(QObject):
    busy_changed = Signal(bool)
    _finished = Signal(object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._readers = ThreadPoolExecutor(3, "read")
        self._writer = ThreadPoolExecutor(1, "write")
        self.pending = 0
        self.closed = False
        self._finished.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    def submit(
        self,
        owner: QWidget,
        work: Callable[[], Result],
        done: Done[Result],
        failed: Failed = None,
        *,
        writes: bool = False,
        wanted: Callable[[], bool] = lambda: True,
        finally_: Callable[[], object] = lambda: None,
    ) -> None:
        """Runs `work` on a worker, and then passes its result to `done` on the window's thread.

        A refusal goes to `failed`, or else to a message. Jobs that write run one at a time, in order. A job that is no
        longer `wanted` is neither started nor delivered. `finally_` is called whatever the outcome, before `done` or
        `failed`.
        """

        def in_worker() -> None:
            result = None
            error = None
            try:
                result = work() if wanted() else None
            except Exception as raised:
                error = explained(raised) or raised
            self._finished.emit(lambda: in_window(result, error))

        def in_window(result: Any, error: Exception | None) -> None:
            finally_()
            if not wanted() or isinstance(error, Cancelled):
                return
            if error is not None and not isinstance(error, Refused):
                sys.excepthook(type(error), error, error.__traceback__)
            elif not isValid(owner):
                return
            elif error is not None and failed:
                failed(error)
            elif error is not None:
                dialogs.show_findings(owner, error.findings)
            elif done:
                done(result)

        if not self.closed:
            self.pending += 1
            self.busy_changed.emit(True)
            (self._writer if writes else self._readers).submit(in_worker)

    def _deliver(self, callback: Callable[[], None]) -> None:
        try:
            if not self.closed:
                callback()
        finally:
            self.pending -= 1
            self.busy_changed.emit(self.pending > 0)

    def close(self) -> None:
        """Writes that were asked for are finished; results are no longer delivered."""
        self.closed = True
        self._readers.shutdown(cancel_futures=True)
        self._writer.shutdown()


class ProgressDialog(dialogs.Dialog):
    """A dialog that appears if the work is not over in a moment.

    Give the work `report` as its `Progress`; it is safe on any thread.
    """

    _advanced = Signal(int)

    def __init__(self, parent: QWidget, title: Words) -> None:
        super().__init__(parent, title)
        self._stop = threading.Event()
        self._reported = 0.0
        self._words = label(title, wrap=True)
        self._bar = QProgressBar()
        self._bar.setRange(0, 0)
        self._bar.setMinimumWidth(380)
        self.lay_out(self._words, self._bar, dismiss=tr("Cancel"))
        self._advanced.connect(self._advance)
        self._delay = QTimer(self, singleShot=True)
        self._delay.timeout.connect(self.open)
        self._delay.start(250)

    def report(self, done: int, total: int) -> None:
        if self._stop.is_set():
            raise Cancelled
        if total and time.monotonic() - self._reported > 0.05:
            self._reported = time.monotonic()
            self._advanced.emit(1000 * done // total)

    def _advance(self, per_mille: int) -> None:
        self._bar.setRange(0, 1000)
        self._bar.setValue(per_mille)

    def reject(self) -> None:
        """Asks the work to stop. The dialog stays until the work has really stopped."""
        self._stop.set()
        self._words.setText(tr("Stopping…"))

    def finish(self) -> None:
        if isValid(self):
            self._delay.stop()
            self.accept()
