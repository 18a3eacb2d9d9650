"""Importing files into a portfolio: read every sheet, then write them all or none."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path

import numpy as np

from vpp_desk.core.columns import Column, Row
from vpp_desk.core.findings import Finding, Refused, Severity, error, errors_in
from vpp_desk.core.i18n import msg
from vpp_desk.core.portfolio_tables import ACCOUNTS
from vpp_desk.core.progress import Progress, share, silent
from vpp_desk.core.tables import Table
from vpp_desk.importing.batch import Batch, LoadRows
from vpp_desk.importing.cells.text import key
from vpp_desk.importing.choices import LOAD, Choices
from vpp_desk.importing.containers.files import open_sheets
from vpp_desk.importing.containers.sheets import Sheet
from vpp_desk.importing.load.quarters import UNSTATED
from vpp_desk.importing.pipeline import SheetResult, read_sheet, without_strays
from vpp_desk.importing.problems import Problems, some
from vpp_desk.importing.structure.headers import Header
from vpp_desk.markets.common.catalogue import all_tables
from vpp_desk.markets.common.table_checks import check_records
from vpp_desk.services.importing.plausibility import ruined_accounts, scale_warnings
from vpp_desk.store import imports
from vpp_desk.store.change import Change, Counts
from vpp_desk.store.portfolio import Portfolio
from vpp_desk.store.snapshot import Snapshot


@dataclass
class Draft:
    """Files that have been read, and not yet written."""

    tables: Sequence[Table]
    readings: list[SheetResult] = field(default_factory=list)
    file_findings: list[Finding] = field(default_factory=list)

    @property
    def findings(self) -> list[Finding]:
        return [*self.file_findings, *(finding for each in self.readings for finding in each.findings)]


@dataclass
class Outcome:
    counts: dict[str, Counts]  # by table
    findings: list[Finding]


def table_label(name: str) -> str:
    return str(msg("Load data")) if name == LOAD else all_tables()[name].label if name in all_tables() else name


def read_files(
    portfolio: Portfolio | None,
    paths: Sequence[Path],
    choices: Choices,
    progress: Progress = silent,
    sheet_names: Collection[str] = (),
    tables: Sequence[Table] = (),
    recall: bool = False,
) -> Draft:
    """With `recall`, the choices remembered for a sheet's headers take the place of `choices`."""
    sheets, findings = open_sheets(paths, progress)
    draft = Draft(tables or list(all_tables().values()), file_findings=findings)
    if portfolio:
        choices = replace(choices, known_accounts=set(portfolio.source().read(ACCOUNTS, only=["account"])["account"]))
    if sheet_names:
        names = [sheet.name for sheet in sheets if sheet.name]
        for name in sheet_names:
            if names and key(name) not in map(key, names):
                cause = msg("There is no sheet “{name}”; the sheets are: {names}", name=name, names=some(names, 30))
                findings.append(error("no-sheet", cause))
        sheets = [sheet for sheet in sheets if not sheet.name or key(sheet.name) in map(key, sheet_names)]
    for number, sheet in enumerate(sheets):
        if sheet.hidden and not sheet_names:
            draft.readings.append(SheetResult(sheet, choices).passed_over(msg("Passed over: a hidden sheet")))
            continue
        saved = portfolio.setting(_memory(sheet)) if portfolio and recall else None
        known = (choices.table,) if choices.table else ("", LOAD, *(table.name for table in draft.tables))
        saved = saved if saved and saved.get("table", choices.table) in known else None
        own = choices.recalling(saved) if saved else choices
        reading = read_sheet(sheet, draft.tables, own, share(progress, number, len(sheets)))
        draft.readings.append(replace(reading, remembered=bool(saved)))
    draft.readings = without_strays(draft.readings)
    return draft


def _memory(sheet: Sheet) -> str:
    return f"import choices {Header.likely(sheet.head).signature}"


def remember(portfolio: Portfolio, draft: Draft) -> None:
    """For the next files with the same headers."""
    for reading in draft.readings:
        name = _memory(reading.sheet)
        choices = reading.choices.remembered()
        if not reading.skipped and choices != portfolio.setting(name, {}):
            portfolio.set_setting(name, choices)


def import_files(
    portfolio: Portfolio, paths: Sequence[Path], choices: Choices | None = None, sheet_names: Collection[str] = ()
) -> Outcome:
    """Raises `Refused` with every problem, having changed nothing."""
    return commit(portfolio, read_files(portfolio, paths, choices or Choices(), sheet_names=sheet_names))


def commit(
    portfolio: Portfolio,
    draft: Draft,
    progress: Progress = silent,
    batch: Batch | None = None,
    remembering: bool = False,
) -> Outcome:
    batch = batch or Batch(draft.readings, draft.tables)
    findings = [*draft.findings, *batch.findings]
    if not batch.results and not errors_in(findings):
        findings.append(error("nothing", msg("There is no table to import here")))
    note = some(dict.fromkeys(each.sheet.file for each in batch.results))
    with portfolio.change("import", note) as change:
        before = portfolio.source(change.id - 1)
        counts = dict[str, Counts]()
        for _, rows in batch.parts:
            name = rows.records.table.name
            counts[name] = counts.get(name, Counts()) + change.put(rows.records)
        if not errors_in(findings):
            findings += [*_seen_before(portfolio, batch), *scale_warnings(before, batch)]
            for rows_of_load in batch.load():
                counts[LOAD] = done = counts.get(LOAD, Counts()) + _put_load(change, before, rows_of_load)
                progress(done.new + done.changed + done.unchanged, len(batch.day))
        after = portfolio.source()
        findings += [*_checked(after, batch), *ruined_accounts(after, batch)]
        if errors_in(findings):
            raise Refused(*findings)
        sheets = (
            imports.ImportedSheet(r.sheet.file, r.sheet.name, r.sheet.digest, r.seen.table, r.count)
            for r in batch.results
        )
        imports.record(change, sum(counts.values(), Counts()), sheets)
        if remembering:
            remember(portfolio, draft)
    return Outcome(counts, findings)


def _put_load(change: Change, before: Snapshot, rows: LoadRows) -> Counts:
    accounts, days, points, spread = rows
    partial = np.flatnonzero((points == UNSTATED).any(axis=1)).tolist()
    for day in {days[line] for line in partial}:
        lines = [line for line in partial if days[line] == day]
        stored = before.load([accounts[line] for line in lines], [date.fromisoformat(day)])[:, 0]
        points[lines] = np.where(points[lines] == UNSTATED, stored, points[lines])
    if not spread.any():
        return change.put_load(accounts, days, points)
    counts = Counts()
    for marked in (False, True):
        lines = np.flatnonzero(spread == marked).tolist()
        counts += change.put_load([accounts[i] for i in lines], [days[i] for i in lines], points[lines], marked)
    return counts


def _checked(source: Snapshot, batch: Batch) -> list[Finding]:
    """The tables' own checks, each finding moved to its row and column in the file."""
    findings = []
    unread = {each.seen.table for each in batch.results if each.failed}
    for sheet, rows in batch.parts:
        if unread - {LOAD, rows.records.table.name} or not rows.rows:
            continue  # what an unread table would have supplied would be reported as lacking
        problems = Problems(sheet.file, sheet.name)
        for found in check_records(source, rows.records):
            column = rows.records.table.by_id.get(found.column)
            index = (found.row or 0) - 1
            value = (
                column.text(column.typed(rows.records[column.id][index]))
                if column and found.row and column.id in rows.records.columns
                else ""
            )
            label = rows.labels.get(found.column, column.name if column else found.column)
            problems.add(replace(found, row=rows.rows[index] if found.row else None, column=label, value=value))
        findings += problems.findings
    if strangers := [account for account in batch.accounts if account not in source.accounts] if not unread else []:
        cause = msg(
            "Load is kept for accounts that are not in the portfolio yet: {accounts}", accounts=some(strangers, 5)
        )
        findings.append(Finding("incomplete", Severity.NOTE, cause))
    return findings


def _seen_before(portfolio: Portfolio, batch: Batch) -> list[Finding]:
    earlier = {sheet.digest: each.at for each in imports.history(portfolio) if not each.undone for sheet in each.sheets}
    files = {each.sheet.file: each.sheet.digest for each in batch.results}
    return [
        Finding(
            "seen-before", Severity.NOTE, msg("This very file was imported on {moment}", moment=earlier[digest]), file
        )
        for file, digest in files.items()
        if digest in earlier
    ]


def loose_table(columns: Sequence[Column]) -> Table:
    """For rows that go to a form or a grid, and not into the portfolio."""
    return Table("rows", "所需数据", "Rows", (), tuple(columns))


def rows_of(draft: Draft) -> list[Row]:
    """Raises `Refused` with every problem."""
    if errors := errors_in(draft.findings):
        raise Refused(*errors)
    return [row for each in draft.readings if each.rows for row in each.rows.records.rows()]


def read_rows(path: Path, columns: Sequence[Column]) -> list[Row]:
    """A file's typed rows, each with every column, by the same tolerance as an import."""
    table = loose_table(columns)
    return rows_of(read_files(None, [path], Choices(table.name), tables=[table]))
