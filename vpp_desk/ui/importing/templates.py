"""Saving a blank template."""

from PySide6.QtWidgets import QWidget

from vpp_desk.core.i18n import tr
from vpp_desk.importing.choices import LOAD
from vpp_desk.markets.common.catalogue import all_tables
from vpp_desk.reports.files import safe_name
from vpp_desk.services.importing.files import table_label
from vpp_desk.ui.kit import dialogs
from vpp_desk.ui.session import Session


def save_template(parent: QWidget, session: Session, table_name: str) -> None:
    name = safe_name(tr("{table} template", table=table_label(table_name)))
    path = dialogs.choose_save(parent, tr("Blank template"), f"{name}.xlsx")
    if not path:
        return

    def write() -> None:
        from vpp_desk.reports import templates  # openpyxl is slow to import

        if table_name == LOAD:
            templates.write_load_template(path)
        else:
            templates.write_template(path, all_tables()[table_name])

    session.run(parent, tr("Exporting…"), lambda _: write(), lambda _: session.say(tr("Saved {path}", path=path)))
