"""The dialog that offers a round's earlier bids, to copy one's figures."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QWidget

from vpp_desk.core.i18n import tr
from vpp_desk.store.bids import SavedBid
from vpp_desk.ui.kit import dialogs
from vpp_desk.ui.pages.bids.saved_list import saved_grid
from vpp_desk.ui.session import Session
from vpp_desk.ui.views.grid_view import GridView


class EarlierBidsDialog(dialogs.Dialog):
    def __init__(
        self, parent: QWidget, session: Session, bids: Sequence[SavedBid], chosen: Callable[[int], object]
    ) -> None:
        """`chosen` is given the id of the bid to copy."""
        super().__init__(parent, tr("Copy an earlier bid"))
        self._chosen = chosen
        self.view = GridView(session, "bid.earlier", empty=tr("There is no other bid of this kind yet."), bar=False)
        self.view.set_grid(saved_grid(bids), [each.id for each in bids])
        self.view.activated.connect(lambda *_: self._choose())
        self.lay_out((self.view, 1), accept=(tr("Copy its figures"), self._choose))
        self.accept_button.setEnabled(self.view.select())
        self.resize(920, 380)

    def _choose(self) -> None:
        bid_id = self.view.current_key()
        self.accept()
        self._chosen(bid_id)
