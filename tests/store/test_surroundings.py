"""Results do not depend on the time zone, the locale or the folder's name."""

import os
import subprocess
import sys
from pathlib import Path

from tests.services.month_end import scene
from vpp_desk.services.demo.portfolio import save_source
from vpp_desk.services.month_end import closing
from vpp_desk.store.portfolio import Portfolio

SURROUNDINGS = (
    {"TZ": "CST-8", "LC_ALL": "C.UTF-8"},
    {"TZ": "HST10", "LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"},
    {"TZ": "LINT-14", "LC_ALL": "de_DE.UTF-8", "PYTHONIOENCODING": "gbk"},
)


def test_the_commands_give_the_same_bytes_anywhere(tmp_path):
    folder = tmp_path / "虚拟 电厂 #1 100%"
    folder.mkdir()
    statement = scene.write_statement(folder / "日 清算单.csv", scene.planted())
    with Portfolio.create(path := folder / "七月 档案.vppdesk") as portfolio:
        save_source(portfolio, scene.july())
        closing.close_month(portfolio, scene.SICHUAN, scene.MONTH, scene.CLOSED_AT)

    def run(surroundings, command, *more):
        month = ["--market", scene.SICHUAN, "--month", scene.MONTH, "--format", "csv"]
        arguments = [sys.executable, "-m", "vpp_desk", command, path, *more, *month]
        done = subprocess.run(
            arguments, env=os.environ | surroundings, cwd=Path(__file__).parents[2], capture_output=True
        )
        return done.returncode, done.stdout

    (ledger,) = {run(each, "settle") for each in SURROUNDINGS}
    (differences,) = {run(each, "reconcile", statement) for each in SURROUNDINGS}
    assert ledger[0] == 0 and b"001,2026-07-15,response_fee,900.00" in ledger[1]
    assert differences[0] == 0 and "交易中心为 950 kW".encode() in differences[1]
