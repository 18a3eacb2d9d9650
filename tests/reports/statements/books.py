"""Reading exported workbooks back, and a small portfolio to export."""

import shutil
import subprocess
from decimal import Decimal

import pytest
from openpyxl import load_workbook

from vpp_desk.core.portfolio_tables import ACCOUNTS, OPERATOR
from vpp_desk.markets import market
from vpp_desk.markets.interface.market import Sketch
from vpp_desk.services.demo.portfolio import save_source

TERMS = {"package": "floor_share", "price": Decimal(1), "member_gain_pct": 80, "member_charge_pct": 50}


def fill(portfolio, names):
    """One Sichuan hour at 2.5 yuan/kWh in July 2026, in which account A<n> of `names[n]` delivers 100 (n + 1) kW."""
    sketches = [Sketch(f"A{n}", Decimal(100 * (n + 1)), Decimal(100 * (n + 1)), TERMS) for n in range(len(names))]
    source, _ = market("sichuan").sketch(sketches, Decimal("2.5"))
    source.add(OPERATOR, {"operator_name": "示例虚拟电厂", "operator_kind": "vpp"})
    source.add(ACCOUNTS, *({"account": f"A{n}", "member": name, "member_id": f"M{n}"} for n, name in enumerate(names)))
    save_source(portfolio, source)


def texts(path):
    return [c.value for sheet in load_workbook(path) for row in sheet.iter_rows() for c in row if c.data_type == "s"]


def beside(sheet, label):
    """The first value to the right of a label."""
    rows = ([value for value in row if value is not None] for row in sheet.iter_rows(values_only=True))
    return next(row[1] for row in rows if row[:1] == [label])


def stated_fen(path):
    return round(beside(load_workbook(path).worksheets[0], "合计") * 100)


def recalculated(paths, folder):
    """The check sheets as LibreOffice works them out."""
    if not (program := shutil.which("soffice")):
        pytest.skip("LibreOffice is not installed")
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [program, "--headless", profile, "--convert-to", "xlsx", "--outdir", folder, *paths]
    subprocess.run(command, check=True, capture_output=True)
    return [load_workbook(folder / path.name, data_only=True)["验算"] for path in paths]
