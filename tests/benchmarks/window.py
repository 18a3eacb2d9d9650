"""The window's part of the benchmark, each in a process of its own.

python -m tests.benchmarks.window bare          ends once a bare window with one plot has been painted
python -m tests.benchmarks.window start FILE    ends once the desk page has been painted with its tasks
"""

import os
import sys
from pathlib import Path


def bare():
    import pyqtgraph
    from PySide6.QtWidgets import QApplication, QMainWindow

    app = QApplication([])
    window = QMainWindow()
    plot = pyqtgraph.PlotWidget()
    plot.plot(list(range(96)))
    window.setCentralWidget(plot)
    window.resize(1366, 768)
    window.show()
    app.processEvents()
    window.repaint()
    os._exit(0)


def start(path):
    """The real entry point, told only when to stop."""
    from vpp_desk.ui import app
    from vpp_desk.ui.pages.desk.page import DeskPage

    show_tasks = DeskPage._show_tasks

    def show_and_end(page, *found):
        show_tasks(page, *found)
        page.window().repaint()
        os._exit(0)

    DeskPage._show_tasks = show_and_end
    app.run(Path(path))


if __name__ == "__main__":
    {"bare": bare, "start": start}[sys.argv[1]](*sys.argv[2:])
