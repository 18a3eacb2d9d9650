"""The history of records, as people read it."""

from collections.abc import Iterator, Sequence

from vpp_desk.core.columns import Row
from vpp_desk.core.grids import Field, Grid
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.tables import Table
from vpp_desk.store.history import Revision, revisions
from vpp_desk.store.portfolio import Portfolio

ACTIONS = {
    "edit": msg("Edited by hand"),
    "import": msg("Imported"),
    "undo": msg("Import undone"),
    "demo": msg("Demo data"),
    "close": msg("Month closed"),
    "correct": msg("Correction issued"),
    "progress": msg("Payment tracked"),
    "reconcile": msg("Reconciled"),
}


def history(portfolio: Portfolio, records: Sequence[tuple[Table, Row]]) -> Grid:
    """A line for each value that changed, in the rows of each table that have the given values."""
    found = [revision for table, equal in records for revision in revisions(portfolio, table, equal)]
    rows = [
        (
            r.at,
            r.user,
            r.table.label,
            _name(r),
            *difference,
            ACTIONS.get(r.action, msg("Recorded by the program")),
            r.note,
        )
        for r in sorted(found, key=lambda revision: -revision.change_id)
        for difference in _differences(r)
    ]
    labels = (
        msg("When"),
        msg("System user"),
        msg("Kind of record"),
        msg("Record"),
        msg("What changed"),
        msg("Old value"),
        msg("New value"),
        msg("How"),
        msg("Remark"),
    )
    return Grid(msg("History"), [Field(each) for each in labels], rows)


def _name(revision: Revision) -> str:
    row = revision.new or revision.old or {}
    table = revision.table
    return " ".join(table.by_id[name].shown(row[name]) for name in table.key)


def _differences(revision: Revision) -> Iterator[tuple[Words, str, str]]:
    columns = [each for each in revision.table.columns if each.id not in revision.table.key]

    def whole(row: Row) -> str:
        return "; ".join(
            f"{c.label} {c.shown(row[c.id])}" for c in columns if row[c.id] is not None and row[c.id] is not False
        )

    old = revision.old
    new = revision.new
    if old and new:
        yield from ((c.label, c.shown(old[c.id]), c.shown(new[c.id])) for c in columns if old[c.id] != new[c.id])
    elif new:
        yield msg("(added)"), "", whole(new)
    elif old:
        yield msg("(deleted)"), whole(old), ""
