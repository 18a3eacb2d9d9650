import subprocess
import sys
from pathlib import Path

import xlrd

from tests.importing.samples import wide_rows, write_xlsx

XLS = Path(__file__).with_name("contracts.xls")


def test_xlrd_is_loaded_only_when_an_xls_is_met(tmp_path):
    script = """
import sys
from pathlib import Path
from vpp_desk.importing.containers.files import open_sheets
for name in sys.argv[1:]:
    open_sheets([Path(name)])
    print("xlrd" in sys.modules)
"""
    xlsx = write_xlsx(tmp_path / "a.xlsx", data=wide_rows())
    root = Path(__file__).parents[3]
    done = subprocess.run(
        [sys.executable, "-c", script, xlsx, XLS], cwd=root, capture_output=True, text=True, check=True
    )
    assert done.stdout.split() == ["False", "True"]


def test_an_xls_whose_error_cells_cannot_be_found_is_refused(refusal, monkeypatch):
    def fail(**_):
        raise xlrd.XLRDError("a bad record")

    monkeypatch.setattr(xlrd, "open_workbook", fail)
    assert "damaged" in refusal(XLS)
