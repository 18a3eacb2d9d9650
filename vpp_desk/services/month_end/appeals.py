"""Where an appeal stands, and its evidence."""

from collections.abc import Collection
from datetime import date, datetime
from pathlib import Path
from typing import NamedTuple

from vpp_desk.analysis.month_end.comparison import Key
from vpp_desk.core.columns import Row
from vpp_desk.core.findings import Refused
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.month_end_tables import DECISIONS
from vpp_desk.core.progress import Progress, silent
from vpp_desk.core.source import Source
from vpp_desk.services.month_end.reconciling import Reconciliation, deadlines


class Stage(NamedTuple):
    state: Words
    next_step: Words = ""
    due: datetime | None = None
    ours: bool = False  # the next step is ours to take


def stage_of(source: Source, appeal: Row, now: datetime) -> Stage:
    if appeal["outcome"]:
        return Stage(DECISIONS.by_id["outcome"].shown(appeal["outcome"]))
    steps = deadlines(source, appeal["market"], appeal["period"], appeal["published_on"])
    if not appeal["filed_on"]:
        step, due = steps[0] if steps else ("", None)
        return Stage(msg("Not filed in time") if due and now > due else msg("To be filed"), step, due, ours=True)
    if len(steps) < 2:
        return Stage(msg("Awaiting the answer"))
    step, due = next((each for each in steps[1:] if each[1] >= now), steps[-1])
    return Stage(msg("The answer is overdue") if due and now > due else msg("Awaiting the answer"), step, due)


def export_evidence(
    reconciliation: Reconciliation, keys: Collection[Key], path: Path, today: date, progress: Progress = silent
) -> Path:
    from vpp_desk.reports.month_end.evidence import evidence_book

    comparison = reconciliation.comparison
    wanted = set(keys)
    appealed = [each for each in comparison.differences if each.key in wanted]
    if not appealed:
        raise Refused(msg("These lines no longer differ from the exchange's, so there is nothing to show"))
    grounds = {key: row["grounds"] or "" for key, row in reconciliation.decisions.items()}
    evidence_book(comparison, appealed, grounds, reconciliation.deadlines, today, progress).save(path)
    return path
