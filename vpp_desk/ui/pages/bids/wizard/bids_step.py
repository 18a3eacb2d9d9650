"""The grid of bids, checked against every rule as it is typed in."""

from collections.abc import Sequence

from PySide6.QtWidgets import QWidget

from vpp_desk.core.columns import Row
from vpp_desk.core.findings import Finding, errors_in
from vpp_desk.core.i18n import Words, tr
from vpp_desk.core.progress import Progress
from vpp_desk.markets.interface import entries
from vpp_desk.markets.interface.advice import REASON, Advice
from vpp_desk.services.bids import advising, drafting, lookup, submitting
from vpp_desk.store.bids import SavedBid
from vpp_desk.ui.kit import dialogs
from vpp_desk.ui.kit.figure_line import FigureLine
from vpp_desk.ui.kit.widgets import STRETCH, Part, button, label, row
from vpp_desk.ui.pages.bids.saved_list import saved_grid
from vpp_desk.ui.pages.bids.wizard.advice_bar import AdviceBar
from vpp_desk.ui.pages.bids.wizard.keyed_grid import KeyedGrid
from vpp_desk.ui.pages.bids.wizard.step import Stage, Step
from vpp_desk.ui.views.grid_view import GridView


class BidsStep(Step):
    stage = Stage.BIDS

    def build(self) -> list[Part]:
        bid = self.bid
        sheet = self.bid.sheet
        self.grid = grid = KeyedGrid(self.session, f"bid.{bid.round.id}", sheet.title, sheet.entry, bid.rows)
        grid.edited.connect(self._edited)
        grid.table.selectionModel().currentRowChanged.connect(self._describe)
        self.about = label(role="hint", wrap=True)
        self.figures = FigureLine()
        tools: list[QWidget] = [button(tr("Copy an earlier bid"), self._list_earlier, "copy"), *grid.editing_tools()]
        self._repair = button(tr("Lower to the limits"), self.repair, "check")
        self._repair.setEnabled(False)
        if sheet.repairs:
            tools.insert(-1, self._repair)
        self.advice = AdviceBar() if advising.can_advise(bid.round) else None
        if self.advice:
            self.advice.chosen.connect(self._advise)
        parts: list[Part] = [row(*tools, STRETCH, *grid.viewing_tools()), grid.news, (grid, 1), self.about]
        self._check()
        return [*([self.advice] if self.advice else []), *parts, row(self.figures, STRETCH)]

    def initializePage(self) -> None:
        super().initializePage()
        self.grid.news.say(" ".join(map(str, self.bid.notes)), "warning")
        self.bid.notes = []
        first = next((at for at, each in enumerate(self.grid.entry.columns) if each.id in self.grid.entry.editable), 0)
        self.grid.table.setCurrentIndex(self.grid.model.index(0, first))

    def _edited(self) -> None:
        self.bid.rows = self.grid.latest
        self.flow.changed()
        self._check()
        self._describe()

    def _check(self) -> None:
        bid = self.bid
        sheet = self.bid.sheet
        rows = self.grid.latest
        now = self.session.now()

        def work() -> tuple[list[Finding], Sequence[tuple[Words, Words]] | None, bool]:
            findings = submitting.check(sheet, rows, now)
            edited = bool(bid.advice and advising.departs_from(bid.advice, sheet, rows))
            return findings, None if errors_in(findings) else sheet.summary(rows), edited

        self.session.read(self, work, lambda found: self._show_check(*found))

    def _show_check(self, findings: list[Finding], summary: Sequence[tuple[Words, Words]] | None, edited: bool) -> None:
        unread = self.grid.unread()
        self.grid.show_findings([*unread, *findings])
        self._repair.setEnabled(summary is None)
        self.figures.show_figures([(name, "—") for name in self.figures.values] if summary is None else summary)
        if self.advice:
            self.advice.show_advice(self.bid.advice, self.bid.stance, edited)

    def _describe(self) -> None:
        model = self.grid.model
        at = self.grid.table.currentIndex().row()
        cells = model.rows[model.shown[at]] if 0 <= at < len(model.shown) else None
        about, reason = (self.bid.sheet.about(cells), cells.get(REASON.id)) if cells else ("", None)
        if reason:
            reason = tr("Why this is advised: {reason}", reason=reason)
        self.about.setText("\n".join(str(line) for line in (about, reason) if line))
        self.about.setVisible(bool(self.about.text()))

    def _advise(self, stance: str) -> None:
        bid = self.bid

        def work(progress: Progress) -> tuple[Advice, list[Row]]:
            advice = advising.advise(bid, stance, progress)
            return advice, advising.advised_rows(bid, advice)

        def take(found: tuple[Advice, list[Row]]) -> None:
            bid.advice = found[0]
            bid.stance = stance
            self.grid.replace_rows(found[1])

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
        dialog = dialogs.Dialog(self, tr("Copy an earlier bid"))
        view = GridView(self.session, "bid.earlier", empty=tr("There is no other bid of this kind yet."), bar=False)
        view.set_grid(saved_grid(others), [each.id for each in others])

        def copy() -> None:
            bid = self.bid
            portfolio = self.session.portfolio
            earlier = view.current_key()
            dialog.accept()
            self.flow.work(
                tr("Copy an earlier bid"),
                lambda _: drafting.copy_earlier(portfolio, bid, earlier),
                self.grid.show_overlay,
            )

        view.activated.connect(lambda *_: copy())
        dialog.lay_out((view, 1), accept=(tr("Copy its figures"), copy))
        dialog.accept_button.setEnabled(view.select())
        dialog.resize(920, 380)
        dialog.open()

    def may_leave(self) -> bool:
        """Broken rules are listed by the review. Only a cell that cannot be read stops here: it would pass as blank."""
        self.setFocus()  # commits a cell that is still being typed in
        if unread := self.grid.unread():
            self.grid.go_to(unread[0])
        self.flow.save_if_changed()
        return not unread
