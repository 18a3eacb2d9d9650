"""The sidebar's pages. Each is `pages/<id>/page.py`, imported when it is first shown."""

from dataclasses import dataclass
from importlib import import_module
from pkgutil import walk_packages
from typing import TYPE_CHECKING

from vpp_desk import ui
from vpp_desk.core.i18n import Text, msg

if TYPE_CHECKING:
    from vpp_desk.ui.session import Session
    from vpp_desk.ui.views.view import View


@dataclass(frozen=True)
class PageEntry:
    id: str  # also its icon, and its page of the manual
    title: Text

    def load(self) -> "type[View]":
        """Safe on a worker."""
        return getattr(import_module(f"{__name__}.{self.id}.page"), f"{self.id.title()}Page")

    def build(self, session: "Session") -> "View":
        return self.load()(session)


PAGES = {
    entry.id: entry
    for entry in (
        PageEntry("desk", msg("Desk")),
        PageEntry("members", msg("Members and contracts")),
        PageEntry("load", msg("Load data")),
        PageEntry("bids", msg("Bids")),
        PageEntry("review", msg("Performance")),
        PageEntry("settlement", msg("Settlement")),
        PageEntry("calculator", msg("Revenue calculator")),
        PageEntry("settings", msg("Settings")),
    )
}


def preload() -> None:
    """On a worker, once the window is up, so that no screen's first click waits for its imports."""
    for module in walk_packages(ui.__path__, f"{ui.__name__}."):
        import_module(module.name)
