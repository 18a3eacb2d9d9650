"""The wizard's last step: what would be written, which results would move, and every problem."""

from PySide6.QtWidgets import QWidget

from vpp_desk.core.findings import errors_in
from vpp_desk.core.grids import Field, Grid
from vpp_desk.core.i18n import tr
from vpp_desk.core.ledger import OPERATOR_PARTY
from vpp_desk.core.money import yuan
from vpp_desk.core.portfolio_tables import MARKET
from vpp_desk.importing.problems import some
from vpp_desk.services.importing.files import table_label
from vpp_desk.services.importing.preview import Preview
from vpp_desk.store.change import Counts
from vpp_desk.ui.importing.problem_list import ProblemList
from vpp_desk.ui.kit.widgets import Banner, column, holder, label, split
from vpp_desk.ui.session import Session
from vpp_desk.ui.views.grid_view import GridView


def _verdict(preview: Preview) -> tuple[str, str]:
    """What importing would come to, in words, and their tone."""
    total = sum(preview.counts.values(), Counts())
    if errors_in(preview.findings):
        text = tr(
            "Nothing is imported while there are errors. Correct the files and read them again, "
            "or go back and change how they are read."
        )
        return text, "bad"
    if total.changed:
        text = tr(
            "Stored rows to be replaced: {count}. Their earlier values stay in the history, "
            "and the import can be undone.",
            count=f"{total.changed:,}",
        )
        return text, "warning"
    if total.new:
        return tr("New rows ready to import: {count}. Nothing stored will change.", count=f"{total.new:,}"), "good"
    return tr("Nothing here is new or changed."), "info"


def _counts_grid(preview: Preview) -> Grid:
    fields = [
        Field(tr("Read as")),
        Field(tr("New rows"), 0),
        Field(tr("Changed rows"), 0),
        Field(tr("Unchanged rows"), 0),
    ]
    rows = [[table_label(name), each.new, each.changed, each.unchanged] for name, each in preview.counts.items()]
    return Grid(tr("What will be written"), fields, rows)


def _moves_grid(preview: Preview) -> Grid:
    fields = [
        Field(tr("Market")),
        Field(tr("Month")),
        Field(tr("Now (yuan)"), 2),
        Field(tr("After (yuan)"), 2),
        Field(tr("Unsettled days")),
        Field(tr("Amounts change for")),
    ]
    rows = [
        [
            MARKET.shown(move.market),
            tr("{month} (closed)", month=move.month) if move.closed else move.month,
            yuan(move.before_fen),
            yuan(move.after_fen),
            f"{move.unsettled_before} → {move.unsettled_after}",
            some((tr("Operator") if party == OPERATOR_PARTY else party for party in move.parties), 20),
        ]
        for move in preview.moves
    ]
    return Grid(tr("Results that would move"), fields, rows)


class CheckStep(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.banner = Banner()
        self.problems = ProblemList(session)
        self.counts = GridView(session, "import counts", bar=False)
        self.moves = GridView(session, "import moves", empty=tr("No settlement result would move"), bar=False)
        self._closed = label(
            tr("A closed month keeps its issued figures until you settle the difference."), "hint", wrap=True
        )
        self._effects = split(
            holder(column(label(tr("What will be written"), "heading"), (self.counts, 1))),
            holder(column(label(tr("Results that would move"), "heading"), (self.moves, 1), self._closed)),
            (1, 2),
        )
        self.setLayout(column(self.banner, (split(self._effects, self.problems, (1, 1), vertical=True), 1)))

    def show_preview(self, preview: Preview) -> None:
        self.problems.show_findings(preview.findings)
        self._effects.setVisible(bool(preview.counts))
        self.banner.say(*_verdict(preview))
        self.counts.set_grid(_counts_grid(preview))
        self._closed.setVisible(any(move.closed for move in preview.moves))
        self.moves.set_grid(_moves_grid(preview))
