"""The backups of a portfolio, and restoring one to a new file."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtWidgets import QWidget

from vpp_desk.core.grids import Field, Grid
from vpp_desk.core.i18n import msg, tr
from vpp_desk.services.portfolio import backups
from vpp_desk.store.backups import (
    DAILY,
    KEPT_DAYS,
    KEPT_MONTHS,
    KEPT_WEEKS,
    MANUAL,
    MIGRATION,
    Backup,
    backups_of,
    folder_of,
)
from vpp_desk.ui.jobs import Jobs, ProgressDialog
from vpp_desk.ui.kit import dialogs
from vpp_desk.ui.kit.grid_view import GridView
from vpp_desk.ui.kit.view import View
from vpp_desk.ui.kit.widgets import button, column, combo, label
from vpp_desk.ui.session import Session

_KINDS = {DAILY: msg("Daily, automatic"), MANUAL: msg("Taken by hand"), MIGRATION: msg("Before an upgrade")}
Opener = Callable[[Path], object]


def _restore(parent: QWidget, jobs: Jobs, portfolio_path: Path, backup: Backup, open_portfolio: Opener) -> None:
    target = backups.restored_name(portfolio_path, backup)

    def done(path: Path) -> None:
        question = tr("The backup is restored as {path}. Open it now?", path=path)
        dialogs.confirm(parent, question, tr("Open the restored file"), lambda: open_portfolio(path))

    def go_on(path: Path | None) -> None:
        if path:
            dialog = ProgressDialog(parent, tr("Restoring…"))
            jobs.submit(parent, lambda: backups.restore(backup, path, dialog.report), done, finally_=dialog.finish)

    def elsewhere() -> None:
        asking.reject()
        go_on(dialogs.choose_save(parent, tr("Restore a backup"), target.name))

    asking = dialogs.Dialog(parent, tr("Restore a backup"))
    words = tr(
        "The backup of {time} will be written to a new file, {path}. The present file is not touched.",
        time=f"{backup.taken_at:%Y-%m-%d %H:%M}",
        path=target,
    )
    text = label(words, wrap=True)
    text.setMinimumWidth(480)
    asking.lay_out(
        text, accept=(tr("Restore as a new file"), asking.accept), extra=[button(tr("Somewhere else…"), elsewhere)]
    )
    asking.accepted.connect(lambda: go_on(target))
    asking.open()


def offer_restore(parent: QWidget, jobs: Jobs, path: Path, open_portfolio: Opener, cause: str) -> bool:
    """For a portfolio that will not open. False, and nothing is shown, if it has no backups."""
    if not (found := backups_of(path)):
        return False
    dialog = dialogs.Dialog(parent, tr("Restore a backup"))
    choice = combo(
        tr("Backup taken at"), [(f"{each.taken_at:%Y-%m-%d %H:%M}  {_KINDS[each.kind]}", None) for each in found]
    )
    words = label(cause + "\n" + tr("This portfolio has backups. Choose one to restore as a new file."), wrap=True)
    words.setMinimumWidth(480)
    dialog.lay_out(words, choice, accept=(tr("Restore…"), dialog.accept))
    dialog.accepted.connect(lambda: _restore(parent, jobs, path, found[choice.currentIndex()], open_portfolio))
    dialog.open()
    return True


class BackupsView(View):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._restore = button(tr("Restore…"), self.restore, "undo")
        self._folder = button(
            tr("Open the backup folder"), lambda: dialogs.reveal(folder_of(session.portfolio.path)), "folder"
        )
        self.view = GridView(
            session,
            "backups",
            button(tr("Back up now"), self.back_up, "copy", "primary"),
            self._restore,
            self._folder,
            empty=tr("No backups yet. One is taken on each day that the portfolio is opened."),
        )
        self.view.activated.connect(lambda *_: self.restore())
        note = tr(
            "A backup is taken each day and before an upgrade. The last {days} daily ones are kept, then one a week "
            "for {weeks} weeks and one a month for {months} months; the other kinds stay. They are on this computer, "
            "so keep a copy elsewhere too.",
            days=KEPT_DAYS,
            weeks=KEPT_WEEKS,
            months=KEPT_MONTHS,
        )
        self.setLayout(column(label(note, "muted", wrap=True), (self.view, 1)))

    def refresh(self) -> None:
        self.session.read(self, lambda: backups_of(self.session.portfolio.path), self._show)

    def _show(self, found: Sequence[Backup]) -> None:
        fields = (
            Field(tr("Backup taken at")),
            Field(tr("Kind of backup")),
            Field(tr("Size (MB)"), 1),
            Field(tr("Backup file")),
        )
        rows = [(str(each.taken_at), _KINDS[each.kind], each.size_bytes / 2**20, each.path.name) for each in found]
        self.view.set_grid(Grid(tr("Backups"), fields, rows), found)
        self.view.select()
        for each in (self._restore, self._folder):
            each.setEnabled(bool(found))

    def back_up(self) -> None:
        def done(_: Backup) -> None:
            self.session.say(tr("The backup is taken"))
            self.refresh()

        self.session.run(
            self, tr("Backing up…"), lambda report: backups.back_up_now(self.session.portfolio, report), done
        )

    def restore(self) -> None:
        if backup := self.view.current_key():
            opener: Opener = self.window().open_portfolio  # type: ignore[attr-defined]
            _restore(self, self.session.jobs, self.session.portfolio.path, backup, opener)
