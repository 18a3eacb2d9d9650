"""Ways into the import screens, which are loaded on first use: they bring pandas and openpyxl with them."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtWidgets import QWidget

from vpp_desk.core.columns import Column, Row
from vpp_desk.ui.session import Session


def import_files(parent: QWidget, session: Session, paths: Sequence[Path] = (), table: str | None = None) -> None:
    from vpp_desk.ui.importing.wizard import open_import

    open_import(parent, session, paths, table)


def rows_from_file(
    parent: QWidget, session: Session, columns: Sequence[Column], on_rows: Callable[[list[Row]], object]
) -> None:
    from vpp_desk.ui.importing.wizard import read_rows

    read_rows(parent, session, columns, on_rows)


def save_template(parent: QWidget, session: Session, table: str) -> None:
    from vpp_desk.ui.importing import templates

    templates.save_template(parent, session, table)
