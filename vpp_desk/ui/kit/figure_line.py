"""Headline figures for where a row of cards would take too much room."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QWidget

from vpp_desk.core.i18n import Words
from vpp_desk.ui.kit.widgets import clear, column, label


class FigureLine(QWidget):
    """Shows each value under its name, with `across` of them to a line."""

    def __init__(self, across: int = 7) -> None:
        super().__init__()
        self.values: dict[str, str] = {}
        self._across = across
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setHorizontalSpacing(28)

    def show_figures(self, figures: Sequence[tuple[Words, Words]]) -> None:
        values = {str(name): str(value) for name, value in figures}
        if values == self.values:
            return
        self.values = values
        clear(self._grid)
        for place, (name, value) in enumerate(values.items()):
            figure = label(value, "heading", wrap=len(value) > 32)
            figure.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            self._grid.addLayout(column(label(name, "hint"), figure, gap=0), *divmod(place, self._across))
