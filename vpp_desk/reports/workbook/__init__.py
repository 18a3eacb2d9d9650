"""The one writer of workbooks. Text stays text whatever it starts with, and every sheet has the house style.

It uses nothing private of openpyxl, and works whether or not lxml is installed.
"""

from vpp_desk.reports.workbook.book import Book, write_grids

__all__ = ["Book", "write_grids"]
