"""The market's tables.

Only the declarations are loaded at start-up. `records` reads their rows as typed records, and `checks` looks at rows
that have just been written.
"""

from vpp_desk.markets.shanxi_ev.tables.declared import (
    ADVANCES,
    GENERATOR,
    LISTINGS,
    NOTICES,
    PERIODS,
    PLANS,
    SPECIAL,
    SPOT,
    SUPPLY,
    TABLES,
)

__all__ = ["ADVANCES", "GENERATOR", "LISTINGS", "NOTICES", "PERIODS", "PLANS", "SPECIAL", "SPOT", "SUPPLY", "TABLES"]
