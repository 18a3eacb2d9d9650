"""The accounts step of a market that bids as one unit: what each account commits."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QWidget

from vpp_desk.core.columns import Row
from vpp_desk.core.findings import Finding, errors_in
from vpp_desk.core.i18n import Words, tr
from vpp_desk.core.portfolio_tables import COMBINATIONS
from vpp_desk.markets.interface.bidding import Roster
from vpp_desk.services.bids.bid import Bid
from vpp_desk.services.bids.combinations import save_roster
from vpp_desk.ui.kit.figure_line import FigureLine
from vpp_desk.ui.kit.widgets import STRETCH, column, label, row
from vpp_desk.ui.pages.bids.wizard.advice_bar import preferred_stance
from vpp_desk.ui.pages.bids.wizard.flow import Flow
from vpp_desk.ui.pages.bids.wizard.keyed_grid import KeyedGrid


def _hint(roster: Roster) -> Words:
    if roster.lock:
        return roster.lock
    hint = tr("Type what each account commits; a blank row stays out. Changes here are saved by “Next step”.")
    return f"{hint} {tr('A blank for down means the same as up.')}" if roster.two_way else hint


class RosterEditor(QWidget):
    def __init__(self, flow: Flow, roster: Roster, saved: Callable[[Bid], object]) -> None:
        """`saved` is given the bid as it is once a changed roster has been saved."""
        super().__init__()
        self.flow = flow
        self.roster = roster
        self._saved = saved
        self.figures = FigureLine()
        title = tr("The combination from {first} to {last}", first=roster.first, last=roster.last)
        self.grid = KeyedGrid(flow.session, f"roster.{roster.market}", title, roster.entry, roster.entry.rows)
        self.grid.edited.connect(self._check)
        heading = row(label(title, "heading"), (label(_hint(roster), "hint", wrap=True), 1), gap=12)
        editing_tools = [] if roster.lock else self.grid.editing_tools()
        tools = row(*editing_tools, STRETCH, *self.grid.viewing_tools())
        self.setLayout(column(heading, tools, self.grid.news, (self.grid, 1), row(self.figures, STRETCH)))
        self._check()

    def _check(self) -> None:
        roster = self.roster
        rows = self.grid.latest
        self.flow.session.read(
            self, lambda: (roster.check(rows), roster.summary(rows)), lambda found: self._show_check(*found)
        )

    def _show_check(self, findings: Sequence[Finding], summary: Sequence[tuple[Words, Words]]) -> None:
        self.grid.show_findings([*self.grid.problems(), *findings])
        self.figures.show_figures(summary)

    def may_leave(self) -> bool:
        self.setFocus()  # commits a cell that is still being typed in
        rows = self.grid.latest
        if problems := self.grid.problems():
            self.grid.go_to(problems[0])
        elif not self.roster.needs_saving(rows):
            return True
        elif errors := errors_in(self.roster.check(rows)):
            self.grid.go_to(errors[0])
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
