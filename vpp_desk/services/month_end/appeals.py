"""How far an appeal has come, and its evidence."""

from collections.abc import Collection
from datetime import date, datetime
from pathlib import Path
from typing import NamedTuple

from vpp_desk.analysis.month_end.records import Decision, Key
from vpp_desk.core.columns import Row
from vpp_desk.core.findings import Refused
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.month_end_tables import DECISIONS
from vpp_desk.core.progress import Progress, silent
from vpp_desk.core.source import Source
from vpp_desk.core.typed_rows import as_record
from vpp_desk.services.month_end.reconciling import Deadlines, Reconciliation, deadlines


class Stage(NamedTuple):
    state: Words
    next_step: Words = ""
    due: datetime | None = None
    ours: bool = False  # the next step is ours to take


def stage_of(source: Source, row: Row, now: datetime) -> Stage:
    """The stage of the appeal that this row of the decisions table records."""
    appeal = as_record(Decision, row)
    if appeal.outcome:
        return Stage(DECISIONS.by_id["outcome"].shown(appeal.outcome))
    steps = deadlines(source, appeal.market, appeal.period, appeal.published_on)
    if appeal.filed_on:
        return _awaiting_answer(steps[1:], now)
    if not steps:
        return Stage(msg("To be filed"), ours=True)
    filing, due = steps[0]
    return Stage(msg("Not filed in time") if now > due else msg("To be filed"), filing, due, ours=True)


def _awaiting_answer(their_steps: Deadlines, now: datetime) -> Stage:
    if not their_steps:
        return Stage(msg("Awaiting the answer"))
    for step, due in their_steps:
        if now <= due:
            return Stage(msg("Awaiting the answer"), step, due)
    last_step, last_due = their_steps[-1]
    return Stage(msg("The answer is overdue"), last_step, last_due)


def export_evidence(
    reconciliation: Reconciliation, keys: Collection[Key], path: Path, today: date, progress: Progress = silent
) -> Path:
    """Writes the workbook that backs an appeal against these lines."""
    from vpp_desk.reports.month_end.evidence import evidence_book  # It brings openpyxl, which the desk does not need.

    comparison = reconciliation.comparison
    wanted = set(keys)
    appealed = [each for each in comparison.differences if each.key in wanted]
    if not appealed:
        raise Refused(msg("These lines no longer differ from the exchange's, so there is nothing to show"))
    grounds = {key: row["grounds"] or "" for key, row in reconciliation.decisions.items()}
    evidence_book(comparison, appealed, grounds, reconciliation.deadlines, today, progress).save(path)
    return path
