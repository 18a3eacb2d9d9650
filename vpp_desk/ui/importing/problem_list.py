"""Every finding of an import with its place, the worst first."""

from collections import Counter
from collections.abc import Sequence

from vpp_desk.core.findings import Finding, Severity
from vpp_desk.core.grids import Field, Grid
from vpp_desk.core.i18n import tr
from vpp_desk.ui.kit import dialogs, theme
from vpp_desk.ui.kit.widgets import button, label
from vpp_desk.ui.session import Session
from vpp_desk.ui.views.grid_view import GridView, column_tone

_PLACE_COLUMNS = range(1, 6)  # each is hidden if no finding fills it


def _grid(findings: Sequence[Finding]) -> Grid:
    names = {Severity.ERROR: tr("Error"), Severity.WARNING: tr("Warning"), Severity.NOTE: tr("Note")}
    fields = [
        Field(tr("Severity")),
        Field(tr("File")),
        Field(tr("Sheet")),
        Field(tr("Row"), 0),
        Field(tr("Column")),
        Field(tr("Cell content")),
        Field(tr("What was found")),
    ]
    rows = [
        [names[each.severity], each.file, each.sheet, each.row, each.column, each.value, str(each.message)]
        for each in findings
    ]
    return Grid(tr("Import problems"), fields, rows)


class ProblemList(GridView):
    def __init__(self, session: Session) -> None:
        heading = label(role="heading")
        save = button(tr("Save the list to Excel"), lambda: self.export(), "export", "link")
        super().__init__(session, "import problems", heading, save, empty=tr("No problems were found"))
        self.heading = heading
        self._save = save
        self.findings: list[Finding] = []
        self.activated.connect(lambda index, _: dialogs.show_findings(self, [self.findings[index]]))

    def show_findings(self, findings: Sequence[Finding]) -> None:
        listed = sorted(findings, key=lambda finding: -finding.severity)
        self.findings = listed
        grid = _grid(listed)
        self.set_grid(grid, tone=column_tone(0, lambda row: theme.SEVERITY_TONES[listed[row].severity]))
        for position in _PLACE_COLUMNS:
            self.table.setColumnHidden(position, not any(cells[position] for cells in grid.rows))
        counts = Counter(finding.severity for finding in listed)
        self.heading.setText(
            tr(
                "Errors: {errors}, warnings: {warnings}",
                errors=counts[Severity.ERROR],
                warnings=counts[Severity.WARNING],
            )
        )
        self._save.setVisible(bool(listed))
