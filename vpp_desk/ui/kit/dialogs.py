"""Questions, messages and file choosers. Call them as `dialogs.name(...)`, so that tests can answer them."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import QStandardPaths, Qt, QUrl
from PySide6.QtGui import QDesktopServices, QShowEvent
from PySide6.QtWidgets import QDialog, QFileDialog, QLabel, QPlainTextEdit, QWidget

from vpp_desk.core.findings import Finding
from vpp_desk.core.i18n import Words, tr
from vpp_desk.ui import preferences
from vpp_desk.ui.kit import theme
from vpp_desk.ui.kit.small_screens import keep_on_screen
from vpp_desk.ui.kit.widgets import STRETCH, Action, Part, button, column, label, row


class Dialog(QDialog):
    """Shown with `open()`, never `exec()`: it is modal without a nested event loop, and is deleted once closed."""

    def __init__(self, parent: QWidget, title: Words) -> None:
        super().__init__(parent.window())
        self.setWindowTitle(str(title))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        keep_on_screen(self)

    def lay_out(
        self,
        *parts: Part,
        accept: tuple[Words, Action] | None = None,
        extra: Sequence[QWidget] = (),
        dismiss: Words = "",
        wary: bool = False,
    ) -> None:
        """The content above a row of buttons: `accept` and Cancel, or else Close. If `wary`, Enter cancels."""
        buttons = [button(dismiss or (tr("Cancel") if accept else tr("Close")), self.reject)]
        if accept:
            self.accept_button = button(accept[0], accept[1], role="primary")
            buttons.append(self.accept_button)
        self.setLayout(column(*parts, row(*extra, STRETCH, *buttons), margin=theme.MARGIN, gap=12))
        buttons[0 if wary else -1].setDefault(True)
        if wary:
            buttons[0].setFocus()


class Message(Dialog):
    def __init__(
        self,
        parent: QWidget,
        text: Words,
        tone: str,
        lines: Sequence[Words] = (),
        accept: tuple[Words, Action] | None = None,
    ) -> None:
        super().__init__(parent, tr("VPP Desk"))
        picture = QLabel()
        words = label(text, wrap=True)
        picture.setPixmap(theme.tone_icon(tone).pixmap(28, 28))
        words.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        words.setMinimumWidth(620 if lines else 380)
        self.text = "\n".join(map(str, (text, *lines)))
        parts: list[Part] = [row(picture, (words, 1), gap=12)]
        if lines:
            listing = QPlainTextEdit("\n".join(map(str, lines)))
            listing.setReadOnly(True)
            listing.setStyleSheet(f"QPlainTextEdit {{ background: {theme.HEADER}; border: 0 }}")  # nothing to type in
            parts.append((listing, 1))
        dismiss = "" if tone == "warning" else tr("Close")  # only a warning asks; other messages offer
        self.lay_out(*parts, accept=(accept[0], self.accept) if accept else None, dismiss=dismiss, wary=not dismiss)
        if accept:
            self.accepted.connect(accept[1])


def inform(parent: QWidget, text: Words, tone: str = "info", lines: Sequence[Words] = ()) -> None:
    Message(parent, text, tone, lines).open()


def confirm(parent: QWidget, question: Words, verb: Words, then: Action, lines: Sequence[Words] = ()) -> None:
    """`verb` names the button: "Delete", never "OK"."""
    Message(parent, question, "warning", lines, (verb, then)).open()


def show_findings(parent: QWidget, findings: Sequence[Finding]) -> None:
    """Nothing, if there are none."""
    if findings:
        tone = theme.SEVERITY_TONES[max(finding.severity for finding in findings)]
        if len(findings) == 1:
            inform(parent, str(findings[0]), tone)
        else:
            inform(
                parent,
                tr("{count} things need your attention:", count=len(findings)),
                tone,
                [str(f) for f in findings[:1000]],
            )


def report_saved(dialog: QWidget, say: Callable[[Words], None], warnings: Sequence[Finding]) -> None:
    """After a dialog has saved and closed."""
    say(tr("Saved"))
    if warnings:
        lines = list(dict.fromkeys(str(finding.message) for finding in warnings[:200]))
        inform(dialog.parentWidget() or dialog, tr("Saved. Please note:"), "warning", lines)


def reveal(path: Path) -> None:
    """Opens a file or folder with the system's own program."""
    QDesktopServices.openUrl(QUrl.fromLocalFile(str(path)))


def _choose(ask: Callable[[Path], Sequence[str]]) -> list[Path]:
    """Every chooser starts where the last one ended."""
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    paths = [Path(name) for name in ask(Path(preferences.recall("folder", documents))) if name]
    if paths:
        preferences.remember("folder", str(paths[0].parent))
    return paths


def choose_files(parent: QWidget, title: Words, pattern: str = "") -> list[Path]:
    """`pattern` is like "Excel (*.xlsx)"."""
    return _choose(lambda start: QFileDialog.getOpenFileNames(parent, str(title), str(start), pattern)[0])


def choose_file(parent: QWidget, title: Words, pattern: str = "") -> Path | None:
    return next(
        iter(_choose(lambda start: QFileDialog.getOpenFileName(parent, str(title), str(start), pattern)[:1])), None
    )


def choose_folder(parent: QWidget, title: Words) -> Path | None:
    return next(iter(_choose(lambda start: [QFileDialog.getExistingDirectory(parent, str(title), str(start))])), None)


def choose_save(parent: QWidget, title: Words, name: str) -> Path | None:
    """`name` is the suggestion; its suffix is enforced."""
    suffix = Path(name).suffix
    chosen = _choose(lambda start: QFileDialog.getSaveFileName(parent, str(title), str(start / name), f"*{suffix}")[:1])
    if not chosen or chosen[0].suffix.lower() == suffix:
        return next(iter(chosen), None)
    path = chosen[0].with_name(chosen[0].name + suffix)
    copy = 1
    while path.exists():  # the chooser asked about overwriting another name than this
        copy += 1
        path = chosen[0].with_name(f"{chosen[0].name} ({copy}){suffix}")
    return path
