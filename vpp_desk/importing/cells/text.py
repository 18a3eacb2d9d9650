"""Cells as text, and the form in which names are compared."""

import re
from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from functools import lru_cache

from vpp_desk.core.cells import tidy
from vpp_desk.importing.cells.clocks import clock_text


@lru_cache(16384)
def key(text: str) -> str:
    """A name as it is compared: without case, width, blanks or punctuation."""
    return re.sub(r"[\W_]", "", tidy(text).lower())


def filled(row: Sequence[str]) -> list[str]:
    """A row's distinct texts. A merged cell counts once."""
    return list(dict.fromkeys(text for cell in row if (text := tidy(cell))))


def cell_at(row: Sequence[str], at: int) -> str:
    """The cell at a position, which is blank if the row ends before it."""
    return row[at] if at < len(row) else ""


def cell_text(cell: object) -> str:
    """A workbook's cell as its user would type it."""
    if isinstance(cell, str):
        return cell
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, int | float):
        return f"{cell:.15G}"  # from 16 digits on this has an exponent, which marks an account number as ruined
    if isinstance(cell, timedelta):
        return _time_text(cell.total_seconds())
    if isinstance(cell, time):
        return _time_text(cell.hour * 3600 + cell.minute * 60 + cell.second + cell.microsecond / 1e6)
    if isinstance(cell, datetime):
        return _moment_text(cell)
    if isinstance(cell, date):
        return _moment_text(datetime.combine(cell, time()))
    return "" if cell is None else str(cell)


def _moment_text(moment: datetime) -> str:
    if moment.year <= 1900:  # a time of day from 24:00 on, which Excel counts from the last day of 1899
        return _time_text((moment - datetime(1899, 12, 31)).total_seconds())
    if moment.microsecond >= 500_000 and moment.year < 9999:
        moment += timedelta(seconds=1)
    return f"{moment:%Y-%m-%d %H:%M:%S}".removesuffix(" 00:00:00").removesuffix(":00")


def _time_text(seconds: float) -> str:
    minutes, second = divmod(round(seconds), 60)
    return clock_text(minutes) + (f":{second:02d}" if second else "")
