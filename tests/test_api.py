import subprocess
import sys
from datetime import date

import numpy as np
import pytest

import vpp_desk
from vpp_desk.core.clock import days_between


def command(*arguments):
    return subprocess.run(
        [sys.executable, "-m", "vpp_desk", *map(str, arguments)], capture_output=True, encoding="utf-8"
    )


def test_what_has_been_promised_is_still_exported():
    assert {"Ledger", "Line", "Refused", "__version__", "settle"} <= set(vpp_desk.__all__)
    assert vpp_desk.Line._fields[:4] == ("party", "day", "item", "amount_fen")


def test_the_function_and_the_command_give_the_same_ledger(demo_file):
    ledger = vpp_desk.settle(demo_file, "sichuan", "2026-10")
    done = command("settle", demo_file, "--market", "sichuan", "--month", "2026-10", "--format", "csv")
    printed = [line.split(",") for line in done.stdout.splitlines()[1:]]
    assert [(*cells[:3], int(cells[3].replace(".", ""))) for cells in printed] == list(ledger.lines)
    assert done.returncode == 3
    assert ledger.unsettled_days and all(day in done.stderr for day in ledger.unsettled_days)


@pytest.mark.parametrize(("market", "month"), [("hebei", "2026-07"), ("sichuan", "2026-13")])
def test_what_cannot_be_meant_is_refused(demo_file, market, month):
    with pytest.raises(vpp_desk.Refused):
        vpp_desk.settle(demo_file, market, month)
    done = command("settle", demo_file, "--market", market, "--month", month)
    assert (done.returncode, done.stdout, "Traceback" in done.stderr) == (2, "", False)


def test_the_commands_load_no_qt():
    script = "import sys, vpp_desk.cli as c; [c.cli.get_command(None, n) for n in c.COMMANDS]; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert "vpp_desk.cli.settle" in loaded and "PySide6" not in loaded


@pytest.mark.parametrize("market", ["sichuan", "shanxi-response", "shanxi-ev", "mengxi"])
def test_an_account_known_only_by_its_load_has_a_baseline(portfolio, market):
    days = days_between(date(2026, 4, 1), date(2026, 7, 14))
    with portfolio.change("import") as change:
        change.put_load(["007"] * len(days), list(map(str, days)), np.full((len(days), 96), 125_000))
    done = command("baseline", portfolio.path, "--market", market, "--day", "2026-07-15", "--format", "csv")
    assert {tuple(line.split(",")[::2]) for line in done.stdout.splitlines()[1:]} == {("007", "12.5000")}, done.stderr
