"""Taking backups and restoring them."""

from contextlib import closing
from datetime import datetime
from pathlib import Path

from vpp_desk.core.clock import now
from vpp_desk.core.findings import Refused
from vpp_desk.core.i18n import msg, tr
from vpp_desk.core.progress import Progress, silent
from vpp_desk.store import backups, files
from vpp_desk.store.backups import DAILY, MANUAL, Backup
from vpp_desk.store.portfolio import SUFFIX, Portfolio


def daily_backup(portfolio: Portfolio, at: datetime | None = None, progress: Progress = silent) -> Backup | None:
    """Takes the day's backup if there is none yet. A damaged portfolio is refused, lest it push out a sound one."""
    at = at or now()
    taken = {each.taken_at.date() for each in backups.backups_of(portfolio.path) if each.kind == DAILY}
    if at.date() in taken or not portfolio.version():
        return None
    backup = backups.take(portfolio.conn, DAILY, at, progress)
    backups.thin(portfolio.path)
    return backup


def back_up_now(portfolio: Portfolio, progress: Progress = silent) -> Backup:
    return backups.take(portfolio.conn, MANUAL, progress=progress)


def restored_name(portfolio_path: Path, backup: Backup) -> Path:
    """A free name beside the portfolio."""
    stem = tr("{name} restored from {time}", name=portfolio_path.stem, time=f"{backup.taken_at:%Y%m%d-%H%M}")
    path = portfolio_path.with_name(f"{stem}{SUFFIX}")
    number = 1
    while path.exists():
        number += 1
        path = path.with_name(f"{stem} ({number}){SUFFIX}")
    return path


def restore(backup: Backup, target: Path, progress: Progress = silent) -> Path:
    """Writes the backup to a new portfolio file, and never over one that exists."""
    if target.suffix.lower() != SUFFIX:
        target = target.with_name(f"{target.name}{SUFFIX}")
    if target.exists():
        raise Refused(msg("Restoring never overwrites a file, and {path} exists. Choose another name.", path=target))
    files.require_portfolio(backup.path)
    with closing(files.connect(backup.path)) as conn:
        backups.copy(conn, target, progress)
    return target
