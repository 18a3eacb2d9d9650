"""The month's data problems, with those that bear on an event first."""

from collections.abc import Sequence
from typing import NamedTuple

from vpp_desk.analysis.review.load_findings import FAULT_NAMES, Fault, LoadFinding, Touch
from vpp_desk.core.clock import first_day, last_day
from vpp_desk.core.findings import Place
from vpp_desk.core.grids import Field, Grid
from vpp_desk.core.i18n import tr
from vpp_desk.core.progress import Progress
from vpp_desk.services.load import survey
from vpp_desk.ui.kit.widgets import Banner, column, combo
from vpp_desk.ui.session import Session
from vpp_desk.ui.views.grid_view import GridView, column_tone
from vpp_desk.ui.views.inline_job import InlineJob
from vpp_desk.ui.views.view import View

_FAULT_COLUMN = 1
_DETAIL_COLUMN = 5


class _Listed(NamedTuple):
    finding: LoadFinding
    cells: tuple[object, ...]


def _listed(finding: LoadFinding, member: str | None) -> _Listed:
    fault = str(FAULT_NAMES[finding.fault])
    return _Listed(finding, (str(finding.bearing), fault, finding.day, finding.account, member, str(finding.detail)))


def _tone(finding: LoadFinding) -> str:
    if finding.fault is Fault.FITTED:
        return "info"
    return "bad" if finding.touch is Touch.EVENT else "warning"


class FindingsView(View):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._found: Sequence[_Listed] = ()
        kinds = [(tr("All kinds"), None), *((str(name), int(fault)) for fault, name in FAULT_NAMES.items())]
        self.kind = combo(tr("Kind of problem"), kinds, self._arrange)
        self.job = InlineJob(session)
        self.banner = Banner()
        self.table = GridView(session, "load.findings", self.kind, self.job)
        self.table.activated.connect(self._open)
        self.setLayout(column(self.banner, (self.table, 1)))

    def refresh(self) -> None:
        portfolio = self.session.portfolio
        month = self.session.month
        today = self.session.now().date()

        def work(progress: Progress) -> tuple[list[_Listed], str]:
            names = survey.account_names(portfolio)
            findings = survey.month_findings(portfolio, month, progress, today)
            found = [_listed(finding, names.get(finding.account)) for finding in findings]
            if portfolio.source().has_load(first_day(month), last_day(month)):
                return found, tr("No problems were found in this month's load.")
            return found, tr("This month has no load yet. Import it, or choose another month at the top.")

        self.job.start(work, lambda result: self._show(*result), lambda: self._show((), ""))

    def _show(self, found: Sequence[_Listed], if_empty: str) -> None:
        self._found = found
        self.table.table.empty_text = if_empty
        grave = [each.touch for each, _ in found if each.fault is not Fault.FITTED and each.touch is not Touch.NOTHING]
        text = tr(
            "Problems on event days: {events}. On baseline sample days: {samples}. They can change what is paid, "
            "so they come first. Fitted points are not counted.",
            events=grave.count(Touch.EVENT),
            samples=grave.count(Touch.SAMPLE),
        )
        self.banner.say(text if grave else "", "warning")
        self._arrange()

    def _arrange(self) -> None:
        shown = [each for each in self._found if self.kind.currentData() in (None, each.finding.fault)]
        labels = (tr("Bears on"), tr("Kind of problem"), tr("Day"), tr("Account"), tr("Member"), tr("What was found"))
        grid = Grid(tr("Data problems"), [Field(each) for each in labels], [cells for _, cells in shown])
        keys = [finding for finding, _ in shown]
        self.table.set_grid(
            grid, keys, column_tone(_FAULT_COLUMN, lambda row: _tone(keys[row])), links=[_DETAIL_COLUMN]
        )

    def _open(self, finding: LoadFinding) -> None:
        self.session.go(Place("load", day=finding.day, account=finding.account))
