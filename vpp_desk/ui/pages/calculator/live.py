"""What the calculator's views share: they work their figures out again as the user types."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from vpp_desk.core.cells import BadCell
from vpp_desk.core.columns import Row
from vpp_desk.ui.kit.form import Form
from vpp_desk.ui.kit.widgets import Part, card, column, holder, scrolling


def typed(*forms: Form) -> Row | None:
    """The forms' values, or None while one is wrong. A field that is blank while being retyped is not scolded."""
    row = {}
    is_whole = True
    for id, field in (pair for form in forms for pair in form.fields.items()):
        try:
            row[id] = field.value()
            field.complain("")
        except BadCell as bad:
            is_whole = False
            field.complain(bad.cause if field.text() or not field.editor.hasFocus() else "")
    return row if is_whole else None


def input_panel(width: int, fields: list[Part], *below: Part) -> QWidget:
    """The fields scroll; what is below them stays in view."""
    content = column(*fields, None)
    content.setContentsMargins(0, 0, 6, 0)
    area = scrolling(holder(content))
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    panel = card((area, 1), *below)
    panel.setFixedWidth(width)
    return panel
