"""openpyxl writes through lxml where that is installed, and chooses when it is imported. Both ways must work."""

import os
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest
from openpyxl import load_workbook

from tests.reports.statements.books import beside, fill

ROOT = Path(__file__).parents[3]
needs_lxml = pytest.mark.skipif(not find_spec("lxml"), reason="lxml, which is in the test extra, is not installed")

STATEMENTS = "from vpp_desk.cli import cli; cli()"
TOO_LARGE_FOR_THE_DISK = """
import resource
from pathlib import Path
from zipfile import ZipFile
from vpp_desk.core.findings import Refused
from vpp_desk.core.grids import Field, Grid
from vpp_desk.reports.workbook import write_grids

path = Path(sys.argv[1])
grids = [Grid("Long", [Field("n")], [[n] for n in range(2000)])]
write_grids(path, grids)
with ZipFile(path) as parts:
    room = parts.getinfo("xl/worksheets/sheet1.xml").file_size - int(sys.argv[2])
path.unlink()
resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))
try:
    write_grids(path, grids)
except Refused as refusal:
    print(refusal)
"""


def run(script, *arguments, lxml):
    """Runs the script in a process of its own, which first makes sure that openpyxl has chosen as it was asked to."""
    checked = f"import sys, openpyxl\nassert openpyxl.LXML is {lxml}\n{script}"
    environment = os.environ | {"OPENPYXL_LXML": str(lxml), "PYTHONUTF8": "1"}
    command = [sys.executable, "-c", checked, *map(str, arguments)]
    done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    return done


def export(portfolio, folder, lxml):
    run(
        STATEMENTS,
        "statements",
        portfolio.path,
        "--market",
        "sichuan",
        "--month",
        "2026-07",
        "--out",
        folder,
        lxml=lxml,
    )
    return {path.name: load_workbook(path) for path in folder.iterdir()}


def described(book):
    return [
        (
            sheet.title,
            cell.coordinate,
            cell.value,
            cell.data_type,
            cell.number_format,
            cell.font.b,
            cell.fill.fgColor.rgb,
        )
        for sheet in book
        for row in sheet.iter_rows()
        for cell in row
    ]


@pytest.mark.parametrize("lxml", [False, pytest.param(True, marks=needs_lxml)])
def test_statements_are_written_and_read_back(portfolio, tmp_path, lxml):
    fill(portfolio, ["=示例甲&", "示例乙"])
    books = export(portfolio, tmp_path / "out", lxml)
    member = books["=示例甲&_四川需求响应_2026-07_结算单.xlsx"]
    page = member.worksheets[0]
    assert beside(page, "合计") == 220
    assert ("=示例甲&", "s") in [(cell.value, cell.data_type) for row in page.iter_rows() for cell in row]
    assert (page["A1"].font.b, page["A1"].font.sz, len(page._charts)) == (True, 18, 1)
    assert member["验算"]["C6"].value == "=ROUND(C4-C5,2)"
    (operator,) = [book for name, book in books.items() if name.startswith("_")]
    assert beside(operator.worksheets[0], "合计") == 750


@needs_lxml
def test_statements_are_the_same_with_and_without_lxml(portfolio, tmp_path):
    fill(portfolio, ["示例甲"])
    with_lxml = export(portfolio, tmp_path / "with", lxml=True)
    without = export(portfolio, tmp_path / "without", lxml=False)
    assert len(without) == 2
    assert with_lxml.keys() == without.keys()
    for name, book in without.items():
        assert described(with_lxml[name]) == described(book)


@pytest.mark.skipif(sys.platform == "win32", reason="the size of a file cannot be limited")
@pytest.mark.parametrize("bytes_short", [1, 50_000])  # the disk fills at the sheet's last write, or among its rows
@pytest.mark.parametrize("lxml", [False, pytest.param(True, marks=needs_lxml)])
def test_a_disk_that_fills_refuses_the_workbook(tmp_path, lxml, bytes_short):
    done = run(TOO_LARGE_FOR_THE_DISK, tmp_path / "long.xlsx", bytes_short, lxml=lxml)
    assert "long.xlsx" in done.stdout
    assert not list(tmp_path.glob("*.xlsx"))
    assert done.stderr == ""
