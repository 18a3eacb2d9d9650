"""Saving members' reports: one to a chosen file, several to a chosen folder."""

from collections.abc import Mapping
from pathlib import Path

from PySide6.QtGui import QFont
from PySide6.QtWidgets import QWidget

from vpp_desk.analysis.review.grids import period_text
from vpp_desk.core.i18n import tr
from vpp_desk.core.progress import Progress
from vpp_desk.reports.files import safe_name
from vpp_desk.services.review.member_reports import member_reports
from vpp_desk.ui.kit import dialogs
from vpp_desk.ui.pages.review.report import write_report
from vpp_desk.ui.session import Session


def _unused(folder: Path, stem: str) -> Path:
    """Finds a name that no file has: nobody was asked about overwriting, and two members may have one name."""
    path = folder / f"{stem}.pdf"
    copy = 1
    while path.exists():
        copy += 1
        path = folder / f"{stem} ({copy}).pdf"
    return path


def export_reports(parent: QWidget, session: Session, members: Mapping[str, str], first: str, last: str) -> None:
    """`members` are names by member key."""
    title = tr("Response performance report")
    font = QFont(parent.font())
    market_id = session.market_id

    def stem(member: str) -> str:
        return f"{safe_name(member)} {title} {period_text(first, last)}"

    if len(members) == 1:
        target = dialogs.choose_save(parent, title, f"{stem(*members.values())}.pdf")
    else:
        target = dialogs.choose_folder(parent, title)
    if target is None:
        return

    def work(progress: Progress) -> int:
        reports = member_reports(session.portfolio, market_id, list(members), first, last, progress)
        for done, report in enumerate(reports):
            progress(done, len(reports))
            write_report(report, target if len(members) == 1 else _unused(target, stem(report.member)), font)
        return len(reports)

    def saved(count: int) -> None:
        session.say(tr("Saved {count} reports to {path}", count=count, path=target))
        dialogs.reveal(target)

    session.run(parent, tr("Writing the reports…"), work, saved)
