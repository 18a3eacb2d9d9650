"""Garbage collection on the window's thread alone.

Python collects on whichever thread happens to trigger it, and destroying a widget on a worker can crash.
"""

import gc

from PySide6.QtCore import QObject, Qt, QTimer
from PySide6.QtGui import QGuiApplication

_EVERY_MS = 40
_FEW = 2_000
_AWAY_TICKS = 5_000 // _EVERY_MS
_WORTH_A_FULL_PASS = 100_000
_OVERDUE = 20_000_000


class Collector(QObject):
    """Looks at new objects once, in small batches.

    A pass over all objects takes a noticeable time with a large portfolio, so it waits until the user has turned to
    another program.
    """

    def __init__(self, app: QGuiApplication) -> None:
        super().__init__(app)
        self._made = 0  # objects made since the last full pass
        self._away = 0  # ticks since the user turned to another program
        gc.disable()
        timer = QTimer(self, interval=_EVERY_MS)
        timer.timeout.connect(self._collect)
        timer.start()

    def _collect(self) -> None:
        active = QGuiApplication.applicationState() == Qt.ApplicationState.ApplicationActive
        self._away = 0 if active else self._away + 1
        full_pass_after = _WORTH_A_FULL_PASS if self._away == _AWAY_TICKS else _OVERDUE
        if self._made > full_pass_after:
            self._made = 0
            gc.collect()
        elif (young := gc.get_count()[0]) > _FEW:
            self._made += young
            gc.collect(1)
