"""Ways into the import screens, which are loaded on first use: they bring pandas and openpyxl with them."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtWidgets import QWidget

from vpp_desk.ui.session import Session


def import_files(parent: QWidget, session: Session, paths: Sequence[Path] = (), table: str | None = None) -> None:
    from vpp_desk.ui.importing.wizard import open_import

    open_import(parent, session, paths, table)


def save_template(parent: QWidget, session: Session, table: str) -> None:
    from vpp_desk.ui.importing import templates

    templates.save_template(parent, session, table)
