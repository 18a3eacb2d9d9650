"""One day of one account, to be written in many shapes."""

import csv
from datetime import date
from decimal import Decimal

from openpyxl import Workbook

from vpp_desk.core import curves
from vpp_desk.core.clock import slot_time

ACCOUNT = "0512345678"
DAY = date(2026, 7, 13)
POINTS = [Decimal(slot * 7919 % 3001 + 500) * Decimal("0.12") for slot in range(96)]
STARTS = [slot_time(slot) for slot in range(96)]
ENDS = [slot_time(slot + 1) for slot in range(96)]


def wide_rows(points=POINTS, account=ACCOUNT, day=DAY, labels=ENDS):
    return [["户号", "日期", *labels], [account, day, *points]]


def long_rows(points=POINTS, labels=ENDS, header="功率(kW)"):
    return [["户号", "日期", "时间", header], *([ACCOUNT, DAY, t, kw] for t, kw in zip(labels, points, strict=True))]


def write_csv(path, rows, encoding="utf-8", delimiter=","):
    with path.open("w", encoding=encoding, newline="") as file:
        csv.writer(file, delimiter=delimiter).writerows(rows)
    return path


def write_xlsx(path, edit=None, **sheets):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if edit:
        edit(book.worksheets[-1])
    book.save(path)
    return path


def kw_of(portfolio, account=ACCOUNT, day=DAY):
    return [curves.kw(point) for point in portfolio.source().load([account], [day])[0, 0]]
