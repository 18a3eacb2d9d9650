"""Past imports, and taking back the latest."""

from vpp_desk.core.findings import Refused, errors_in
from vpp_desk.core.i18n import msg
from vpp_desk.core.source import Source
from vpp_desk.markets.common.catalogue import all_tables
from vpp_desk.markets.common.table_checks import check_records
from vpp_desk.store import imports
from vpp_desk.store.portfolio import Portfolio


def undo_import(portfolio: Portfolio, import_id: int) -> None:
    """Rows that were edited since stay as edited. It is refused if later rows rest on what would go."""
    with portfolio.change("undo-import") as change:
        latest = next(iter(imports.history(portfolio)), None)
        if not latest or latest.id != import_id or latest.undone:
            raise Refused(msg("Only the latest import can be undone, and only once"))
        change.revert(import_id, all_tables().values())
        imports.mark_undone(change, import_id)
        is_last_change = change.id == import_id + 1
        was_only_load = all(sheet.table == "load" for sheet in latest.sheets)
        if not is_last_change and not was_only_load:
            _refuse_broken_tables(portfolio.source())


def _refuse_broken_tables(source: Source) -> None:
    for table in all_tables().values():
        records = source.read(table)
        if len(records) and (errors := errors_in(check_records(source, records))):
            cause = msg(
                "This import cannot be undone, because later entries in {table} rest on it: {cause}",
                table=table.label,
                cause=errors[0].message,
            )
            raise Refused(cause)
