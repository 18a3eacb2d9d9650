"""One sheet, from its cells to records or curves, with everything that was understood and found on the way."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from vpp_desk.core.findings import Finding, Refused, Severity, errors_in
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.progress import Progress, silent
from vpp_desk.core.tables import Table
from vpp_desk.importing.choices import LOAD, Choices
from vpp_desk.importing.containers.files import unreadable
from vpp_desk.importing.containers.sheets import Sheet
from vpp_desk.importing.load.layout import Layout
from vpp_desk.importing.load.meters import Metered
from vpp_desk.importing.load.quarters import Curves
from vpp_desk.importing.load.reader import LoadReader
from vpp_desk.importing.load.sections import Section, sections
from vpp_desk.importing.problems import Problems, ask, some
from vpp_desk.importing.recognition import recognise
from vpp_desk.importing.structure.headers import Header, filled
from vpp_desk.importing.structure.understanding import Understanding
from vpp_desk.importing.tables.reader import TableReader, TableRows

_SURELY_TABLES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".et")


@dataclass
class SheetResult:
    sheet: Sheet
    choices: Choices
    seen: Understanding = field(default_factory=Understanding)
    findings: list[Finding] = field(default_factory=list)
    curves: list[Curves] = field(default_factory=list)
    metered: list[Metered] = field(default_factory=list)
    rows: TableRows | None = None
    skipped: bool = False
    remembered: bool = False  # the choices are those of an earlier file with these headers

    @property
    def count(self) -> int:
        """Records, or account-days."""
        return len(self.rows.records) if self.rows else sum(len(part.day) for part in self.curves)

    @property
    def failed(self) -> bool:
        return bool(errors_in(self.findings))

    def passed_over(self, cause: Words) -> "SheetResult":
        finding = Finding("passed-over", Severity.NOTE, cause, self.sheet.file, self.sheet.name)
        return replace(self, findings=[finding], skipped=True, curves=[], rows=None)


def read_sheet(sheet: Sheet, tables: Sequence[Table], choices: Choices, progress: Progress = silent) -> SheetResult:
    reading = SheetResult(sheet, choices)
    problems = Problems(sheet.file, sheet.name)
    try:
        try:
            _read(reading, tables, problems, progress)
        except Refused as refusal:
            problems.extend(refusal.findings)
        header = reading.seen.header if problems.failed and reading.seen.table == LOAD else None
        if header and not isinstance(sheet, Section) and (parts := sections(sheet, header, choices)):
            return _in_sections(sheet, [read_sheet(part, tables, choices) for part in parts])
    except Refused as refusal:
        problems.extend(refusal.findings)
    except OSError as failure:
        problems.add(unreadable(sheet.file, failure))
    except UnicodeError:
        problems.error("changed", msg("The file changed while it was being read; import it again"))
    if not problems.failed and not reading.count:
        problems.note("no-rows", msg("There are no rows of data under the header"))
    reading.findings = problems.findings
    return reading


def _in_sections(sheet: Sheet, parts: list[SheetResult]) -> SheetResult:
    # A part that is not load must not make the whole sheet pass for a sheet of notes.
    findings = [replace(f, code="other-title") if f.code == "not-load" else f for part in parts for f in part.findings]
    distinct = {(finding.code, str(finding)): finding for finding in findings}
    curves = [each for part in parts for each in part.curves]
    metered = [m for part in parts for m in part.metered]
    return replace(parts[0], sheet=sheet, findings=list(distinct.values()), curves=curves, metered=metered)


def _read(reading: SheetResult, tables: Sequence[Table], problems: Problems, progress: Progress) -> None:
    sheet = reading.sheet
    choices = reading.choices
    seen = reading.seen
    seen.header = Header.likely(sheet.head)
    seen.table = choices.table
    found = recognise(sheet.head, tables, choices)
    if found is None:
        headers = some(text[:30] for text in filled(seen.header.rows[-1]))
        if choices.table:
            ask("mapping", msg("No times of day were found, in the header or in a column: {names}", names=headers))
        ask("table", msg("No table is recognised by these headers: {names}", names=headers))
    seen.header = found.header
    if isinstance(found, Layout):
        seen.table = LOAD
        reader = LoadReader(sheet, found, choices, seen, problems)
        reading.curves = reader.curves(progress)
        reading.metered = reader.metered
        return
    seen.table = found.table.name
    seen.mapping = found.positions
    for name, label in choices.mapping.items():
        if label and name in found.table.by_id and name not in found.positions:
            ask("mapping", msg("There is no column “{name}”", name=label))
    if found.lacking:
        names = ", ".join(f"{column.header} ({column.id})" for column in found.lacking)
        ask(
            "mapping",
            msg("For the table {table}, these columns are lacking: {names}", table=found.table.label, names=names),
        )
    reading.rows = TableReader(sheet, found, choices, seen, problems).read(progress)


def without_strays(readings: list[SheetResult]) -> list[SheetResult]:
    """Passes over a workbook's sheets of notes and a folder's other documents; a file with no table stays an error."""

    def unknown(reading: SheetResult) -> bool:
        if reading.choices.table:
            return not reading.seen.mapping and not reading.seen.layout
        return not reading.seen.table or any(finding.code == "not-load" for finding in reading.findings)

    useful = {(each.sheet.file, each.sheet.digest) for each in readings if not each.skipped and not unknown(each)}
    return [
        each.passed_over(msg("Passed over: not a table"))
        if not each.skipped
        and unknown(each)
        and (
            (each.sheet.file, each.sheet.digest) in useful
            or not (each.sheet.named or Path(each.sheet.file).suffix.lower() in _SURELY_TABLES)
        )
        else each
        for each in readings
    ]
