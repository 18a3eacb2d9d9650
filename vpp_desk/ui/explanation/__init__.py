"""Opens any amount into its steps, inputs and articles."""

from collections.abc import Sequence
from itertools import chain

from PySide6.QtWidgets import QWidget

from vpp_desk.core.i18n import Words, tr
from vpp_desk.core.ledger import Line
from vpp_desk.markets.interface.settlement import Settlement
from vpp_desk.ui.explanation.dialog import ExplanationDialog
from vpp_desk.ui.kit import dialogs
from vpp_desk.ui.session import Session


def show_explanation(
    parent: QWidget, session: Session, settlement: Settlement, party: str, day: str, item: str
) -> None:
    """Explains one line of the ledger, or a provisional line."""

    def found(lines: Sequence[Line]) -> None:
        if lines:
            show_sum(parent, session, settlement, "", lines)
        else:
            dialogs.inform(parent, tr("Our ledger has no such amount, so there is nothing to explain."))

    def find() -> list[Line]:
        for line in chain(settlement.lines, settlement.provisional):
            if line.party == party and line.day == day and line.item == item:
                return [line]
        return []

    session.read(parent, find, found, key="explain")


def show_sum(parent: QWidget, session: Session, settlement: Settlement, title: Words, lines: Sequence[Line]) -> None:
    """Shows the lines of a sum beside the explanation of the one that is chosen."""
    ExplanationDialog(parent, session, settlement, title, lines).open()
