"""Every finding of an import with its place, the worst first."""

from collections.abc import Sequence

from vpp_desk.core.findings import Finding, Severity
from vpp_desk.core.grids import Field, Grid
from vpp_desk.core.i18n import tr
from vpp_desk.ui.kit import dialogs, theme
from vpp_desk.ui.kit.widgets import button, label
from vpp_desk.ui.session import Session
from vpp_desk.ui.views.grid_view import GridView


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
        self.findings = listed = sorted(findings, key=lambda finding: -finding.severity)
        names = {Severity.ERROR: tr("Error"), Severity.WARNING: tr("Warning"), Severity.NOTE: tr("Note")}
        fields = [Field(tr("Severity")), Field(tr("File")), Field(tr("Sheet")), Field(tr("Row"), 0)]
        fields += [Field(tr("Column")), Field(tr("Cell content")), Field(tr("What was found"))]
        rows = [[names[f.severity], f.file, f.sheet, f.row, f.column, f.value, str(f.message)] for f in listed]
        self.set_grid(
            Grid(tr("Import problems"), fields, rows),
            tone=lambda row, at: None if at else theme.SEVERITY_TONES[listed[row].severity],
        )
        for at in range(1, len(fields) - 1):
            self.table.setColumnHidden(at, not any(cells[at] for cells in rows))
        errors, warnings = (sum(f.severity is each for f in listed) for each in (Severity.ERROR, Severity.WARNING))
        self.heading.setText(tr("Errors: {errors}, warnings: {warnings}", errors=errors, warnings=warnings))
        self._save.setVisible(bool(listed))
