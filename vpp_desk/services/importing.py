"""Importing files into a portfolio."""

import csv
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from vpp_desk.core import curves
from vpp_desk.core.cells import BadCell, parse
from vpp_desk.core.columns import Column, Row
from vpp_desk.core.findings import Finding, Refused, Severity
from vpp_desk.core.tables import Records
from vpp_desk.markets.catalogue import all_tables
from vpp_desk.services.records import put_checked
from vpp_desk.store.portfolio import Portfolio


def _lines(path: Path) -> list[list[str]]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        return [line for line in csv.reader(file) if line]


def _positions(header: Sequence[str], columns: Sequence[Column]) -> dict[Column, int]:
    return {c: i for c in columns for i, name in enumerate(header) if name in (c.id, c.header, c.chinese, *c.synonyms)}


def read_rows(path: Path, columns: Sequence[Column]) -> list[Row]:
    header, *lines = _lines(path)
    at = _positions(header, columns)
    try:
        return [{c.id: parse(c, line[at[c]] if c in at else "") for c in columns} for line in lines]
    except BadCell as bad:
        raise Refused(Finding("bad-cell", Severity.ERROR, bad.cause, path.name)) from None


def import_files(portfolio: Portfolio, paths: Sequence[Path]) -> list[Finding]:
    batches = []
    with portfolio.change("import") as change:
        for path in [file for each in paths for file in (sorted(each.glob("*.csv")) if each.is_dir() else [each])]:
            header, *lines = _lines(path)
            if "24:00" in header:
                points = np.array([curves.curve(cell or None for cell in line[2:]) for line in lines])
                points[np.isin(points, (-99990000, -999990000))] = curves.MISSING
                change.put_load([line[0] for line in lines], [line[1] for line in lines], points)
                continue
            found = {table: _positions(header, table.columns) for table in all_tables().values() if table.recognised}
            fits = [table for table in found if all(c in found[table] for c in table.columns if c.required)]
            if not fits:
                raise Refused(path.name)
            table = max(fits, key=lambda table: len(found[table]))
            batches.append(Records.of(table, read_rows(path, list(found[table]))))
        return put_checked(portfolio, change, batches)
