"""The step that records the exchange's result, which makes the awards."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QWizard

from vpp_desk.core.findings import Finding, Refused
from vpp_desk.core.i18n import tr
from vpp_desk.services.bids import awarding
from vpp_desk.store.bids import State
from vpp_desk.ui.kit.form import Form
from vpp_desk.ui.kit.widgets import STRETCH, Part, button, card, column, label, row
from vpp_desk.ui.pages.bids.wizard.flow import Stage
from vpp_desk.ui.pages.bids.wizard.keyed_grid import KeyedGrid
from vpp_desk.ui.pages.bids.wizard.step import Step

_ACROSS = 7


class ResultStep(Step):
    stage = Stage.RESULT

    def build(self) -> list[Part]:
        bid = self.bid
        entry = self.bid.result_entry
        assert entry
        self.setButtonText(QWizard.WizardButton.NextButton, tr("Record the result"))
        title = tr("Result of {bid}", bid=bid.sheet.title)
        grid = KeyedGrid(self.session, f"result.{bid.round.id}", title, entry, bid.results)
        self.grid = grid
        self._recorded = grid.latest if bid.state is State.CLEARED else None
        grid.edited.connect(self._edited)
        hint = label(bid.round.wording.result_wanted, "hint", wrap=True)
        tools = row(*grid.editing_tools(), (hint, 1), *grid.viewing_tools())
        return [*self._shortcut(), tools, grid.news, (grid, 1)]

    def _shortcut(self) -> list[Part]:
        """The form from which the market can work out every award, if it has one."""
        if not (columns := self.bid.sheet.result_shortcut):
            return []
        self.shortcut = Form(columns, across=min(_ACROSS, max(len(columns), 4)))
        self.fill_button = button(self.bid.round.wording.work_out, self.fill, "play")
        for key in ("Return", "Enter"):
            QShortcut(
                QKeySequence(key), self.shortcut, self.fill, context=Qt.ShortcutContext.WidgetWithChildrenShortcut
            )
        return [card(row((self.shortcut, 1), column(STRETCH, self.fill_button), gap=16))]

    def fill(self) -> None:
        bid = self.bid
        values = self.shortcut.row()
        if values is not None:
            self.flow.work(
                bid.round.wording.work_out,
                lambda _: bid.sheet.fill_results(bid.rows, bid.results, values),
                self.grid.replace_rows,
                self._refused,
            )

    def _edited(self) -> None:
        self.bid.results = self.grid.latest
        self.grid.show_findings(self.grid.unread())
        self.flow.changed()
        if self._recorded is not None and self._recorded != self.grid.latest:
            self.grid.news.say(tr("These changes count only once you record the result again."), "warning")

    def may_leave(self) -> bool:
        """An unchanged result is not written again: the awards may have been corrected in their table since."""
        self.setFocus()  # commits a cell that is still being typed in
        bid = self.bid
        portfolio = self.session.portfolio
        now = self.session.now()
        if problems := self.grid.problems():
            self._refused(Refused(*problems))
        elif self.grid.latest == self._recorded:
            return True
        else:
            self.flow.work(
                tr("Record the result"),
                lambda _: awarding.record_result(portfolio, bid, now),
                self._done,
                self._refused,
                writes=True,
            )
        return False

    def _refused(self, refusal: Refused) -> None:
        self.grid.show_findings(refusal.findings)
        self.grid.go_to(refusal.findings[0])

    def _done(self, warnings: Sequence[Finding]) -> None:
        self._recorded = self.grid.latest
        self.grid.news.say()
        self.bid.notes = list(dict.fromkeys(each.message for each in warnings))
        self.flow.advance()
