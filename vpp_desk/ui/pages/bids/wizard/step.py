"""What the wizard's steps share: their order, their heading and the way on."""

from enum import IntEnum
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QLabel, QWizardPage

from vpp_desk.core.i18n import Words, tr
from vpp_desk.services.bids.bid import Bid
from vpp_desk.store.bids import State
from vpp_desk.ui.kit import theme
from vpp_desk.ui.kit.widgets import Part, clear, column, label, row, tooltip

if TYPE_CHECKING:
    from vpp_desk.ui.pages.bids.wizard.wizard import BidWizard


class Stage(IntEnum):
    DEMAND = 0
    ACCOUNTS = 1
    BIDS = 2
    REVIEW = 3
    EXPORT = 4
    RESULT = 5
    WINNERS = 6


class Step(QWizardPage):
    """Its content is built anew each time it is entered forwards. All that is typed lives in the wizard's bid."""

    stage: Stage

    def __init__(self, flow: "BidWizard") -> None:
        super().__init__()
        self.flow = flow
        self.session = flow.session
        self._content = column()
        self._content.setContentsMargins(theme.MARGIN, 12, theme.MARGIN, theme.GAP)
        self.setLayout(self._content)

    @property
    def bid(self) -> Bid:
        assert self.flow.bid
        return self.flow.bid

    def build(self) -> list[Part]:
        raise NotImplementedError

    def may_leave(self) -> bool:
        """A step with work to do first starts it, answers False, and calls `flow.advance` when it is done."""
        return True

    def initializePage(self) -> None:
        clear(self._content)
        self._content.addLayout(column(self._heading(), *self.build()))

    def cleanupPage(self) -> None:
        self.flow.save_if_changed()

    def validatePage(self) -> bool:
        return self.flow.passing or self.may_leave()

    def _heading(self) -> Part:
        text = self.flow.round.title if self.stage is Stage.DEMAND else self.bid.sheet.title
        title = label(text, "title")
        title.setMinimumWidth(1)
        title.setToolTip(tooltip(text))
        steps = enumerate(self.flow.round.wording.steps)
        trail = row(*(_crumb(stage + 1, name.label, stage - self.stage) for stage, name in steps), gap=3)
        return row((title, 1), self._deadline(), trail, gap=12)

    def _deadline(self) -> QLabel:
        deadline = None if self.stage is Stage.DEMAND else self.bid.sheet.deadline
        now = self.session.now()
        if deadline is None or self.bid.state is not State.DRAFT:
            return label()
        time = f"{deadline:%m-%d %H:%M}"
        made = label(tr("Closed at {time}", time=time) if now > deadline else tr("Closes at {time}", time=time))
        made.setProperty("tone", "bad" if now > deadline else "warning")
        return made


def _crumb(number: int, name: Words, ahead: int) -> QLabel:
    made = label(f"{'✓' if ahead < 0 else number} {name}")
    colour, fill = (theme.SURFACE, theme.ACCENT) if not ahead else (theme.MUTED, theme.HEADER)
    if ahead < 0:
        colour = theme.ACCENT
        fill = theme.ACCENT_SOFT
    made.setStyleSheet(f"color: {colour}; background: {fill}; border-radius: 4px; padding: 3px 7px;")
    return made
