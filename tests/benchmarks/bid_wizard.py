"""Takes a portfolio through the day-ahead wizard, and prints what each step costs.

python -m tests.benchmarks.large_tables tables TABLES 1000; vpp-desk import FILE TABLES
python -m tests.benchmarks.bid_wizard FILE
"""

import os
import shutil
import sys
import tempfile
import time
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from tests.benchmarks.responsiveness import Watch
from tests.ui.bidding import BidDriver
from tests.ui.driver import Driver
from vpp_desk.ui.app import prepare
from vpp_desk.ui.shell.window import MainWindow

ALLOWED_SECONDS = 300  # from the demand to a checked file, the user's own time included


def measure(path, scratch):
    window = MainWindow(lambda: datetime(2026, 8, 2, 17, 30))
    window.resize(1366, 768)
    window.show()
    window.open_portfolio(path)
    ui = Driver.outside_pytest(window)
    watch = Watch(window)
    ui.wait()
    driver = BidDriver.start(ui, "sichuan.day_ahead")
    ui.will_choose(scratch / "bid.xlsx")

    def timed(name, action):
        cpu = time.process_time()
        held = time.thread_time()
        stall, _ = watch.during(action)
        cpu = time.process_time() - cpu
        held = time.thread_time() - held
        print(f"{name:<28}{cpu:>7.2f} s CPU{held:>7.2f} s of it in the window{stall:>7} ms longest stall")
        return cpu

    def forward():
        driver.forward_button.click()

    def enter(rows, text):
        price = driver.column("price")
        driver.grid.model.enter([(row, price, text) for row in rows])

    seconds = timed("limits and advice", forward)
    seconds += timed("show the grid", forward)
    seconds += timed("type in a cell", lambda: enter([0], "1.5"))
    seconds += timed("set a whole column", lambda: enter(range(len(driver.grid.latest)), "1.2"))
    seconds += timed("sort", lambda: driver.grid.table.sortByColumn(2, Qt.SortOrder.DescendingOrder))
    seconds += timed("search", lambda: driver.grid.set_filter("12"))
    seconds += timed("review", forward)
    seconds += timed("submit", forward)
    seconds += timed("export", driver.step.export)
    print(f"demand to file: {seconds:.1f} s CPU, {seconds / ALLOWED_SECONDS:.1%} of five minutes")
    timed("show the result grid", forward)
    driver.fill(**{column.id: "2" for column in driver.wizard.bid.sheet.result_shortcut[:-1]})
    timed("work out the awards", driver.step.fill)
    timed("record, and write notices", forward)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.environ["VPP_DESK_HOME"] = folder
        prepare(QApplication([]))
        measure(Path(shutil.copy(sys.argv[1], folder)), Path(folder))
    sys.stdout.flush()
    os._exit(0)
