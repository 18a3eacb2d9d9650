"""The tables of reconciliation and month end, which serve every market."""

from vpp_desk.core.tables import Table

MONTH_END_TABLES: tuple[Table, ...] = ()
