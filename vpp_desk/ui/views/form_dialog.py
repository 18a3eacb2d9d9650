"""A form in a dialog that saves it."""

from collections.abc import Callable, Sequence

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from vpp_desk.core.columns import Column, Row
from vpp_desk.core.findings import Finding, Refused
from vpp_desk.core.i18n import Words, tr
from vpp_desk.ui.kit import dialogs
from vpp_desk.ui.kit.form import Form
from vpp_desk.ui.kit.widgets import STRETCH, Banner, column, holder, scrolling
from vpp_desk.ui.session import Session


class FormDialog(dialogs.Dialog):
    """Saves on a worker, and stays open with all that was typed if that is refused. `save` may return warnings."""

    def __init__(
        self,
        parent: QWidget,
        session: Session,
        title: Words,
        *,
        parts: Sequence[Column | Words],
        row: Row,
        save: Callable[[Row], Sequence[Finding] | None],
        across: int = 2,
        intro: Words = "",
        verb: Words = "",
    ) -> None:
        super().__init__(parent, title)
        self.session = session
        self._save = save
        self.form = Form(parts, across)
        self.banner = Banner(intro)
        self.footnote = Banner()
        self.form.set_row(row)
        content = holder(column(self.form, STRETCH, margin=2))
        self._area = scrolling(content)
        self.lay_out(self.banner, (self._area, 1), self.footnote, accept=(verb or tr("Save"), self.save))
        width = max(440, 290 * across)
        height_around = 160 if intro else 100
        self.resize(width, min(640, content.heightForWidth(width - 60) + height_around))

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if editor := next((each.editor for each in self.form.fields.values() if each.editor.isEnabled()), None):
            editor.setFocus()

    def save(self) -> None:
        row = self.form.row()
        if row is None:
            self._show_first_mistake()
        else:
            self.session.write(self, lambda: self._save(row), self._saved, self._refused)

    def _saved(self, warnings: Sequence[Finding] | None) -> None:
        self.accept()
        dialogs.report_saved(self, self.session.say, warnings or ())

    def _refused(self, refusal: Refused) -> None:
        others = self.form.show_findings(refusal.findings)
        self.banner.say("\n".join(dict.fromkeys(str(finding.message) for finding in others[:5])), "bad")
        self._show_first_mistake()

    def _show_first_mistake(self) -> None:
        if field := next((each for each in self.form.fields.values() if each.editor.property("invalid")), None):
            self._area.ensureWidgetVisible(field)
            field.editor.setFocus()
