"""Rewards advanced to drivers, against the dividend that was earned for them (§2.2.3, §2.4)."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date

from vpp_desk.core.grids import Field, Grid
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.money import yuan
from vpp_desk.core.source import Source
from vpp_desk.markets.common.words import ACCOUNT_FIELD
from vpp_desk.markets.shanxi_ev.tables import ADVANCES


def advanced_fen(source: Source, first: date | None, last: date) -> dict[str, int]:
    records = source.read(ADVANCES, first, last, ("account", "advanced_yuan"))
    advanced: dict[str, int] = defaultdict(int)
    for account, amount_fen in zip(records["account"], records["advanced_yuan"], strict=True):
        advanced[account] += amount_fen
    return dict(advanced)


def rewards(title: Words, accounts: Sequence[str], advanced: Mapping[str, int], earned: Mapping[str, int]) -> Grid:
    sums: list[tuple[Words, int, int]] = [(each, advanced.get(each, 0), earned.get(each, 0)) for each in accounts]
    sums.append((msg("Total"), sum(row[1] for row in sums), sum(row[2] for row in sums)))
    labels = msg("Advanced to drivers (yuan)"), msg("Dividend earned (yuan)"), msg("Earned less advanced (yuan)")
    rows = [[label, yuan(paid), yuan(due), yuan(due - paid)] for label, paid, due in sums]
    return Grid(title, [ACCOUNT_FIELD, *(Field(label, 2) for label in labels)], rows)
