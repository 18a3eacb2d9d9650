"""What the wizard's steps share: their heading, and the way in which they are entered and left."""

from PySide6.QtWidgets import QLabel, QWizardPage

from vpp_desk.core.i18n import Words, tr
from vpp_desk.services.bids.bid import Bid
from vpp_desk.store.bids import State
from vpp_desk.ui.kit import theme
from vpp_desk.ui.kit.widgets import Part, clear, column, label, row, tooltip
from vpp_desk.ui.pages.bids.wizard.flow import Flow, Stage


class Step(QWizardPage):
    """A step's content is built anew each time it is entered forwards. All that is typed lives in the flow's bid."""

    stage: Stage

    def __init__(self, flow: Flow) -> None:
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
        """Makes what the step shows below its heading."""
        raise NotImplementedError

    def may_leave(self) -> bool:
        """Answers whether the wizard may go on.

        A step that has work to do first starts it, answers False, and calls `flow.advance` when it is done.
        """
        return True

    def initializePage(self) -> None:
        clear(self._content)
        self._content.addLayout(column(self._heading(), *self.build()))

    def cleanupPage(self) -> None:
        self.flow.save_if_changed()

    def validatePage(self) -> bool:
        return self.flow.is_advancing or self.may_leave()

    def _heading(self) -> Part:
        text = self.flow.round.title if self.stage is Stage.DEMAND else self.bid.sheet.title
        title = label(text, "title")
        title.setMinimumWidth(1)
        title.setToolTip(tooltip(text))
        names = self.flow.round.wording.steps
        crumbs = [_crumb(stage, name.label, current=self.stage) for stage, name in enumerate(names)]
        return row((title, 1), self._deadline(), row(*crumbs, gap=3), gap=12)

    def _deadline(self) -> QLabel:
        deadline = None if self.stage is Stage.DEMAND else self.bid.sheet.deadline
        if deadline is None or self.bid.state is not State.DRAFT:
            return label()
        time = f"{deadline:%m-%d %H:%M}"
        has_passed = self.session.now() > deadline
        made = label(tr("Closed at {time}", time=time) if has_passed else tr("Closes at {time}", time=time))
        made.setProperty("tone", "bad" if has_passed else "warning")
        return made


def _crumb(stage: int, name: Words, current: Stage) -> QLabel:
    """One step's name in the trail: ticked once it is done, and picked out while it is current."""
    made = label(f"✓ {name}" if stage < current else f"{stage + 1} {name}")
    if stage < current:
        colours = f"color: {theme.ACCENT}; background: {theme.ACCENT_SOFT}"
    elif stage == current:
        colours = f"color: {theme.SURFACE}; background: {theme.ACCENT}"
    else:
        colours = f"color: {theme.MUTED}; background: {theme.HEADER}"
    made.setStyleSheet(f"{colours}; border-radius: 4px; padding: 3px 7px;")
    return made
