"""The accounts step of a market that bids as one unit: what each account commits."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from vpp_desk.core.columns import Row
from vpp_desk.core.findings import Finding, errors_in
from vpp_desk.core.i18n import tr
from vpp_desk.core.portfolio_tables import COMBINATIONS
from vpp_desk.markets.interface.bidding import Roster
from vpp_desk.services.bids.bid import Bid
from vpp_desk.services.bids.combinations import save_roster
from vpp_desk.ui.kit.figure_line import FigureLine
from vpp_desk.ui.kit.widgets import STRETCH, column, label, row
from vpp_desk.ui.pages.bids.wizard.advice_bar import preferred_stance
from vpp_desk.ui.pages.bids.wizard.keyed_grid import KeyedGrid

if TYPE_CHECKING:
    from vpp_desk.ui.pages.bids.wizard.wizard import BidWizard


class RosterEditor(QWidget):
    def __init__(self, flow: "BidWizard", roster: Roster) -> None:
        super().__init__()
        self.flow = flow
        self.roster = roster
        self.figures = FigureLine()
        title = tr("The combination from {first} to {last}", first=roster.first, last=roster.last)
        self.grid = grid = KeyedGrid(flow.session, f"roster.{roster.market}", title, roster.entry, roster.entry.rows)
        grid.edited.connect(self._check)
        hint = roster.lock or tr(
            "Type what each account commits; a blank row stays out. Changes here are saved by “Next step”."
        )
        if roster.two_way and not roster.lock:
            hint = f"{hint} {tr('A blank for down means the same as up.')}"
        tools = [] if roster.lock else grid.editing_tools()
        heading = row(label(title, "heading"), (label(hint, "hint", wrap=True), 1), gap=12)
        self.setLayout(
            column(
                heading, row(*tools, STRETCH, *grid.viewing_tools()), grid.news, (grid, 1), row(self.figures, STRETCH)
            )
        )
        self._check()

    def _check(self) -> None:
        roster = self.roster
        rows = self.grid.latest

        def show(found: tuple[list[Finding], list]) -> None:
            self.grid.show_findings([*self.grid.problems(), *found[0]])
            self.figures.show_figures(found[1])

        self.flow.session.read(self, lambda: (roster.check(rows), roster.summary(rows)), show)

    def may_leave(self) -> bool:
        self.setFocus()  # commits a cell that is still being typed in
        rows = self.grid.latest
        if not (faults := self.grid.problems()) and not self.roster.needs_saving(rows):
            return True
        if faults := faults or errors_in(self.roster.check(rows)):
            self.grid.go_to(faults[0])
        else:
            self._save(rows)
        return False

    def _save(self, rows: Sequence[Row]) -> None:
        session = self.flow.session
        bid = self.flow.bid
        stance = preferred_stance()
        assert bid
        self.flow.work(
            COMBINATIONS.label,
            lambda _: save_roster(session.portfolio, bid, rows, stance if bid.advice else None, session.now()),
            self._saved,
            writes=True,
        )

    def _saved(self, bid: Bid) -> None:
        self.flow.bid, step = bid, self.flow.step
        self.flow.advance()
        step.initializePage()  # for the way back
