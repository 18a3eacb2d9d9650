"""What the window shows while no portfolio is open, and the dialog that starts a new one."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QLabel, QWidget

from vpp_desk import __version__
from vpp_desk.core.columns import Row
from vpp_desk.core.i18n import Words, tr
from vpp_desk.core.portfolio_tables import MARKET, OPERATOR
from vpp_desk.store.portfolio import SUFFIX
from vpp_desk.ui.kit import dialogs, theme
from vpp_desk.ui.kit.form import Form
from vpp_desk.ui.kit.language import language_box
from vpp_desk.ui.kit.widgets import STRETCH, Action, Part, button, card, column, holder, label, row, tooltip


def _choice(icon: str, text: Words, verb: Words, action: Action, role: str = "") -> QWidget:
    picture = QLabel()
    words = label(text, "muted", wrap=True)
    picture.setPixmap(theme.icon(icon, theme.ACCENT).pixmap(32, 32))
    words.setAlignment(Qt.AlignmentFlag.AlignTop)
    words.setMinimumHeight(60)
    return card(picture, (words, 1), button(verb, action, role=role))


def _choices(new: Action, demo: Action, choose: Action) -> Part:
    about_new = tr("One file on this computer holds your members, contracts, load and settlements.")
    about_demo = tr("Example companies in five markets, with months of load and events. Change anything you like.")
    about_open = tr("Go on with a portfolio that you or a colleague saved, or drop its file here.")
    return row(
        (_choice("add", about_new, tr("New portfolio"), new, "primary"), 1),
        (_choice("play", about_demo, tr("Try the demo"), demo), 1),
        (_choice("folder", about_open, tr("Open a portfolio"), choose), 1),
        gap=12,
    )


def _heading() -> Part:
    logo = QLabel()
    logo.setPixmap(theme.app_icon().pixmap(56, 56))
    tagline = tr("Bids, performance, revenue split and member statements, with every amount explained.")
    words = column(label(tr("VPP Desk"), "figure"), label(tagline, "muted"), gap=2)
    return row(logo, (words, 1), gap=14)


class Welcome(QWidget):
    def __init__(
        self,
        recent: Sequence[Path],
        *,
        new: Action,
        choose: Action,
        demo: Action,
        open_path: Callable[[Path], object],
        speak: Callable[[str], object],
    ) -> None:
        super().__init__()
        choices = _choices(new=new, demo=demo, choose=choose)
        recents = [self._recent_card(recent, open_path)] if recent else []
        footer = row(label(tr("Version {version}", version=__version__), "hint"), STRETCH, language_box(speak))
        middle = holder(column(STRETCH, _heading(), choices, *recents, footer, STRETCH, gap=20))
        middle.setFixedWidth(780)
        self.setLayout(row(STRETCH, middle, STRETCH, margin=theme.MARGIN))

    def _recent_card(self, recent: Sequence[Path], open_path: Callable[[Path], object]) -> QWidget:
        lines = []
        for path in recent:
            link = button(path.stem, partial(open_path, path), "file", "link")
            link.setToolTip(tooltip(str(path)))
            folder = self.fontMetrics().elidedText(str(path.parent), Qt.TextElideMode.ElideMiddle, 400)
            lines.append(row(link, STRETCH, label(folder, "hint")))
        return card(column(*lines, gap=0), title=tr("Recent portfolios"))


class NewPortfolioDialog(dialogs.Dialog):
    """`create` is given the file, the operator and the markets, and closes the dialog once it has succeeded."""

    def __init__(self, parent: QWidget, create: Callable[[QWidget, Path, Row, list[str]], object]) -> None:
        super().__init__(parent, tr("New portfolio"))
        self._create = create
        self.form = Form([OPERATOR.by_id["operator_name"], OPERATOR.by_id["operator_kind"]], across=1)
        self.markets = {choice.id: QCheckBox(choice.label) for choice in MARKET.choices}
        next(iter(self.markets.values())).setChecked(True)
        self._problem = label(role="problem")
        markets = column(label(tr("Markets that you work in"), "muted"), *self.markets.values(), self._problem)
        hint = label(tr("All of this can be changed later, in Settings."), "hint")
        self.lay_out(self.form, markets, hint, accept=(tr("Choose a location and create"), self._choose_file))
        self.setMinimumWidth(440)

    def _choose_file(self) -> None:
        from vpp_desk.reports.files import safe_name

        operator = self.form.row()
        market_ids = [id for id, box in self.markets.items() if box.isChecked()]
        self._problem.setText("" if market_ids else tr("Choose at least one market"))
        if operator and market_ids:
            name = safe_name(operator["operator_name"]) + SUFFIX
            if path := dialogs.choose_save(self, tr("New portfolio"), name):
                self._create(self, path, operator, market_ids)
