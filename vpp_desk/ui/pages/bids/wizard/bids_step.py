"""The grid of bids, checked against every rule as it is typed in."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtWidgets import QWidget

from vpp_desk.core.columns import Row
from vpp_desk.core.findings import Finding, errors_in
from vpp_desk.core.i18n import Words, tr
from vpp_desk.core.progress import Progress
from vpp_desk.markets.interface import entries
from vpp_desk.markets.interface.advice import REASON, Advice
from vpp_desk.services.bids import advising, drafting, lookup, submitting
from vpp_desk.store.bids import SavedBid
from vpp_desk.ui.kit.figure_line import FigureLine
from vpp_desk.ui.kit.widgets import STRETCH, Part, button, label, row
from vpp_desk.ui.pages.bids.wizard.advice_bar import AdviceBar
from vpp_desk.ui.pages.bids.wizard.earlier_bids import EarlierBidsDialog
from vpp_desk.ui.pages.bids.wizard.flow import Stage
from vpp_desk.ui.pages.bids.wizard.keyed_grid import KeyedGrid
from vpp_desk.ui.pages.bids.wizard.step import Step


class _Checked(NamedTuple):
    findings: list[Finding]
    summary: Sequence[tuple[Words, Words]] | None  # None while a rule is broken
    departs_from_advice: bool


class BidsStep(Step):
    stage = Stage.BIDS

    def build(self) -> list[Part]:
        bid = self.bid
        self.grid = KeyedGrid(self.session, f"bid.{bid.round.id}", bid.sheet.title, bid.sheet.entry, bid.rows)
        self.grid.edited.connect(self._edited)
        self.grid.table.selectionModel().currentRowChanged.connect(self._describe)
        self.about = label(role="hint", wrap=True)
        self.figures = FigureLine()
        parts: list[Part] = [self._tools(), self.grid.news, (self.grid, 1), self.about, row(self.figures, STRETCH)]
        self.advice = AdviceBar() if advising.can_advise(bid.round) else None
        if self.advice:
            self.advice.chosen.connect(self._advise)
            parts.insert(0, self.advice)
        self._check()
        return parts

    def _tools(self) -> Part:
        tools: list[QWidget] = [
            button(tr("Copy an earlier bid"), self._list_earlier, "copy"),
            *self.grid.editing_tools(),
        ]
        self._repair = button(tr("Lower to the limits"), self.repair, "check")
        self._repair.setEnabled(False)
        if self.bid.sheet.repairs:
            tools.insert(-1, self._repair)  # Undo stays last
        return row(*tools, STRETCH, *self.grid.viewing_tools())

    def initializePage(self) -> None:
        super().initializePage()
        self.grid.news.say(" ".join(map(str, self.bid.notes)), "warning")
        self.bid.notes = []
        entry = self.grid.entry
        editable = [position for position, each in enumerate(entry.columns) if each.id in entry.editable]
        self.grid.table.setCurrentIndex(self.grid.model.index(0, min(editable, default=0)))

    def _edited(self) -> None:
        self.bid.rows = self.grid.latest
        self.flow.changed()
        self._check()
        self._describe()

    def _check(self) -> None:
        bid = self.bid
        sheet = bid.sheet
        rows = self.grid.latest
        now = self.session.now()

        def work() -> _Checked:
            findings = submitting.check(sheet, rows, now)
            departs = bool(bid.advice and advising.departs_from(bid.advice, sheet, rows))
            summary = None if errors_in(findings) else sheet.summary(rows)
            return _Checked(findings, summary, departs)

        self.session.read(self, work, self._show_check)

    def _show_check(self, checked: _Checked) -> None:
        self.grid.show_findings([*self.grid.unread(), *checked.findings])
        self._repair.setEnabled(checked.summary is None)
        if checked.summary is None:
            self.figures.show_figures([(name, "—") for name in self.figures.values])
        else:
            self.figures.show_figures(checked.summary)
        if self.advice:
            self.advice.show_advice(self.bid.advice, self.bid.stance, checked.departs_from_advice)

    def _describe(self) -> None:
        """Says below the grid what the market notes of the current row, and why it was advised."""
        model = self.grid.model
        current = self.grid.table.currentIndex().row()
        cells = model.rows[model.shown[current]] if 0 <= current < len(model.shown) else None
        lines = []
        if cells:
            lines.append(self.bid.sheet.about(cells))
            if reason := cells.get(REASON.id):
                lines.append(tr("Why this is advised: {reason}", reason=reason))
        self.about.setText("\n".join(str(line) for line in lines if line))
        self.about.setVisible(bool(self.about.text()))

    def _advise(self, stance: str) -> None:
        bid = self.bid

        def work(progress: Progress) -> tuple[Advice, list[Row]]:
            advice = advising.advise(bid, stance, progress)
            return advice, advising.advised_rows(bid, advice)

        def take(found: tuple[Advice, list[Row]]) -> None:
            bid.advice, rows = found
            bid.stance = stance
            self.grid.replace_rows(rows)

        self.flow.work(tr("Working out the advice…"), work, take)

    def repair(self) -> None:
        sheet = self.bid.sheet
        rows = self.grid.latest

        def work(_: Progress) -> tuple[Sequence[Row], Words]:
            repaired = sheet.repaired(rows)
            count = len(entries.changes(sheet.entry, rows, repaired))
            return repaired, tr("{count} rows were lowered to their limits.", count=count)

        self.flow.work(tr("Lower to the limits"), work, lambda found: self.grid.replace_rows(*found))

    def _list_earlier(self) -> None:
        portfolio = self.session.portfolio
        rounds = [self.bid.round]
        self.session.read(self, lambda: lookup.saved_bids(portfolio, rounds), self._offer_earlier, key="earlier")

    def _offer_earlier(self, saved: Sequence[SavedBid]) -> None:
        others = [each for each in saved if each.id != self.bid.id]
        EarlierBidsDialog(self, self.session, others, self._copy_earlier).open()

    def _copy_earlier(self, earlier_id: int) -> None:
        bid = self.bid
        portfolio = self.session.portfolio
        self.flow.work(
            tr("Copy an earlier bid"),
            lambda _: drafting.copy_earlier(portfolio, bid, earlier_id),
            self.grid.show_overlay,
        )

    def may_leave(self) -> bool:
        """Stops only at a cell that cannot be read, which would pass as blank. The review lists broken rules."""
        self.setFocus()  # commits a cell that is still being typed in
        if unread := self.grid.unread():
            self.grid.go_to(unread[0])
        self.flow.save_if_changed()
        return not unread
