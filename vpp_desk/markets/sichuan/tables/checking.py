"""What the checks on stored records share."""

from datetime import date

import numpy as np

from vpp_desk.core.clock import first_day
from vpp_desk.core.findings import Finding, warning
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.tables import Records


def stored_days(records: Records) -> list[str]:
    """Each record's day or month as it is stored. Every Sichuan table's key begins with one."""
    return list(records[records.table.key[0]])


def day_of(stored: str) -> date:
    """A stored day, or the first day of a stored month."""
    is_month = len(stored) == len("2026-07")
    return first_day(stored) if is_month else date.fromisoformat(stored)


def rows_warning(records: Records, broken: np.ndarray, code: str, column: str, cause: Words) -> list[Finding]:
    """One warning for a rule, at the first of the rows that break it; empty if none does."""
    rows = np.flatnonzero(broken)
    if not rows.size:
        return []
    first_row = int(rows[0])
    cause = msg("Account {account}: {cause}", account=records["account"][first_row], cause=cause)
    if len(rows) > 1:
        cause = msg("{cause} (and likewise in {count} more rows)", cause=cause, count=len(rows) - 1)
    return [warning(code, cause, first_row + 1, column)]
