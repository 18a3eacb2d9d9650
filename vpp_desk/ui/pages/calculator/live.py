"""What the calculator's views share: they work their figures out again as the user types."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from vpp_desk.core.cells import BadCell
from vpp_desk.core.columns import Row
from vpp_desk.ui.kit.form import Form
from vpp_desk.ui.kit.widgets import STRETCH, Part, card, column, holder, scrolling


def typed(*forms: Form) -> Row | None:
    """Returns the forms' values, or None while one is wrong. A blank field is not marked while it is being retyped."""
    row = {}
    is_whole = True
    fields = [field for form in forms for field in form.fields.values()]
    for field in fields:
        try:
            row[field.column.id] = field.value()
            field.complain("")
        except BadCell as bad:
            is_whole = False
            field.complain(bad.cause if field.text() or not field.editor.hasFocus() else "")
    return row if is_whole else None


def input_panel(width: int, fields: list[Part], *below: Part) -> QWidget:
    """The fields scroll; what is below them stays in view."""
    content = column(*fields, STRETCH)
    content.setContentsMargins(0, 0, 6, 0)
    area = scrolling(holder(content))
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    panel = card((area, 1), *below)
    panel.setFixedWidth(width)
    return panel
