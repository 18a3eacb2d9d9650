"""A table as text that `import` reads back unchanged."""

from collections.abc import Iterator, Sequence

from vpp_desk.core.clock import SLOTS, slot_time
from vpp_desk.core.curves import LOAD_PLACES, LOAD_SCALE, MISSING
from vpp_desk.core.findings import Refused
from vpp_desk.core.i18n import msg
from vpp_desk.markets.common.catalogue import all_tables
from vpp_desk.store.portfolio import Portfolio
from vpp_desk.store.snapshot import Snapshot


def export_table(portfolio: Portfolio, name: str) -> tuple[Sequence[str], Iterator[Sequence[str]]]:
    """The column ids, and the rows in key order."""
    source = portfolio.source()
    tables = all_tables()
    if name == "load":
        slot_ends = [slot_time(slot + 1) for slot in range(SLOTS)]
        return ["account", "day", *slot_ends], _load_rows(source)
    if name not in tables:
        names = ", ".join(["load", *tables])
        raise Refused(msg("There is no table “{name}”; the tables are: {names}", name=name, names=names))
    table = tables[name]
    rows = ([column.text(row[column.id]) for column in table.columns] for row in source.rows(table))
    return list(table.by_id), rows


def _load_rows(source: Snapshot) -> Iterator[Sequence[str]]:
    for account, day, points in source.all_load():
        yield [account, day, *map(_kw, points.tolist())]


def _kw(point: int) -> str:
    """A stored point in kW without trailing zeros, or blank if it is missing."""
    if point == MISSING:
        return ""
    whole, part = divmod(abs(point), LOAD_SCALE)
    sign = "-" if point < 0 else ""
    return f"{sign}{whole}.{part:0{LOAD_PLACES}d}".rstrip("0").rstrip(".")
